// An LTC has no matrices, so on an unbalanced feeder the line stays, and is fed from a new bus behind the LTC.
import type { LangiumDocument } from 'langium';
import type { Branch } from '../../../language/generated/ast.js';
import { readName, writeName } from '../../../language/syntax/text.js';
import { USUAL_TAPS } from '../../../language/vocabulary/statements.js';
import { traceSupply } from '../../../network/supply.js';
import type { Reading } from '../reading.js';
import { insertion, lineEndingOf, rangeOfParts } from '../text-edits.js';
import { freeName, isSound } from './line-to-ltc.js';
import type { Fix } from './quick-fixes.js';

/** One ganged LTC, or one for each phase. None for a line that has an error or no supply. */
export function ltcsBeforeLine(
  statement: Branch,
  document: LangiumDocument,
  reading: Reading,
  isTaken: (name: string) => boolean,
): Fix[] {
  if (!isSound(statement, reading)) return [];
  const name = readName(statement.name);
  const { buses } = traceSupply((reading.study ?? reading).draft);
  const fed = buses.find(({ feeds }) => feeds.some((feed) => feed.name === name));
  const line = fed?.feeds.find((feed) => feed.name === name);
  // An LTC would cut a neutral wire.
  if (!fed || line?.kind !== 'line' || line.neutral) return [];

  const isForward = fed.name === line.to;
  const near = isForward ? 'from' : 'to';
  const phases = (isForward ? undefined : line.toPhases) ?? line.phases ?? 'abc';
  const bus = writeName(freeName(`${name}_in`, isTaken));
  const ltc = (suffix: string, own: string): string =>
    `ltc ${writeName(freeName(`${name}_${suffix}`, isTaken))} ${statement[near]} -> ${bus}${own === 'abc' ? '' : ` phases=${own}`} ${USUAL_TAPS}`;
  const { start } = rangeOfParts(statement, 'keyword');
  const fix = (what: string, ltcs: string[]): Fix => {
    const edits = [
      insertion(start, ltcs.map((text) => text + lineEndingOf(document)).join('')),
      { range: rangeOfParts(statement, near), newText: bus },
    ];
    return {
      title: `Put ${what} before line ${writeName(name)}`,
      edit: { changes: { [document.uri.toString()]: edits } },
    };
  };
  const ganged = fix('an LTC', [ltc('ltc', phases)]);
  // Regulators from each phase to ground need a ground.
  if (phases.length === 1 || fed.ungrounded !== undefined) return [ganged];
  return [
    ganged,
    fix(
      'an LTC on each phase',
      [...phases].map((phase) => ltc(phase, phase)),
    ),
  ];
}
