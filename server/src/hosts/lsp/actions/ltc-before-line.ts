// An LTC has no matrices, so on an unbalanced feeder the line stays, and is fed from a new bus behind the LTC.
import type { Line as Statement } from '../../../language/syntax/lines.js';
import { readName, writeName } from '../../../language/syntax/text.js';
import { USUAL_TAPS } from '../../../language/vocabulary/statements.js';
import { traceSupply } from '../../../network/supply.js';
import { rangeOfTokens } from '../ranges.js';
import type { Reading } from '../reading.js';
import type { Source } from '../workspace/source.js';
import { freeName, isBroken } from './line-to-ltc.js';
import type { Fix } from './quick-fixes.js';

/** One ganged LTC, or one for each phase. None for a line that has an error or no supply. */
export function ltcsBeforeLine(
  statement: Statement,
  source: Source,
  reading: Reading,
  isTaken: (name: string) => boolean,
): Fix[] {
  if (isBroken(statement, reading)) return [];
  const { tokens } = statement;
  const name = readName(tokens[1].text);
  const { buses } = traceSupply((reading.study ?? reading).draft);
  const fed = buses.find(({ feeds }) => feeds.some((feed) => feed.name === name));
  const line = fed?.feeds.find((feed) => feed.name === name);
  if (!fed || line?.kind !== 'line') return [];

  const isForward = fed.name === line.to;
  const near = tokens[isForward ? 2 : 4];
  const phases = (isForward ? undefined : line.toPhases) ?? line.phases ?? 'abc';
  const bus = writeName(freeName(`${name}_in`, isTaken));
  const ltc = (suffix: string, own: string): string =>
    `ltc ${writeName(freeName(`${name}_${suffix}`, isTaken))} ${near.text} -> ${bus}${own === 'abc' ? '' : ` phases=${own}`} ${USUAL_TAPS}`;
  const { start } = rangeOfTokens(tokens[0]);
  const fix = (what: string, ltcs: string[]): Fix => {
    const edits = [
      { range: { start, end: start }, newText: ltcs.map((text) => text + source.lineEnding).join('') },
      { range: rangeOfTokens(near), newText: bus },
    ];
    return {
      title: `Put ${what} before line ${writeName(name)}`,
      edit: { changes: { [source.uri.toString()]: edits } },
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
