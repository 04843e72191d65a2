// Puts a tap changer at the sending end of a line. At tap 0 the feeder's voltages and flows stay what they were.
import { endOf, type Line as Statement } from '../../../language/syntax/lines.js';
import { readName, writeName } from '../../../language/syntax/text.js';
import { wordsOf } from '../../../language/syntax/words.js';
import { propertySpec, USUAL_TAPS } from '../../../language/vocabulary/statements.js';
import type { Line } from '../../../network/feeder.js';
import { reachBuses } from '../../../network/topology.js';
import { rangeOfTokens } from '../ranges.js';
import type { Reading } from '../reading.js';
import type { Source } from '../workspace/source.js';
import type { Fix } from './quick-fixes.js';

/** The usual step-voltage regulator: ±10 % in 32 steps. */

/** Undefined for a line that has an error or no supply. */
export function lineToLtc(
  statement: Statement,
  source: Source,
  reading: Reading,
  isTaken: (name: string) => boolean,
): Fix | undefined {
  const { tokens } = statement;
  const row = tokens[0].line;
  if (isBroken(statement, reading)) return undefined;
  const name = readName(tokens[1].text);
  const fed = reachBuses((reading.study ?? reading).draft).find(({ branch }) => branch?.name === name);
  const line = fed?.branch;
  if (!fed || line?.kind !== 'line') return undefined;

  const ends = fed.name === line.to ? [tokens[2], tokens[4]] : [tokens[4], tokens[2]];
  const shunt = chargingOf(line, fed.baseKv);
  const properties = propertiesOf(statement, source, line);
  // An error on another line, such as its conductor's, may have left a value unknown.
  if (Number.isNaN(line.rOhm + line.xOhm + (line.bSiemens ?? 0) + (line.rating?.value ?? 0) + fed.baseKv))
    return undefined;
  const comments = source.comments.filter(
    (comment) => comment.line === row && comment.offset > tokens[0].offset && !/[\r\n]/.test(comment.text),
  );
  const ltc = [
    `ltc ${tokens[1].text} ${ends[0].text} -> ${ends[1].text}`,
    properties,
    ...comments.map(({ text }) => text),
  ];
  const shunts = (shunt === '' ? [] : ends).map(
    (end, index) =>
      `shunt ${writeName(freeName(`${name}_${index === 0 ? 'near' : 'far'}`, isTaken))} at ${end.text} ${shunt}`,
  );
  const last = [tokens[tokens.length - 1], ...comments].reduce((a, b) => (b.offset > a.offset ? b : a));
  const edit = { range: rangeOfTokens(tokens[0], last), newText: [ltc.join(' '), ...shunts].join(source.lineEnding) };
  return { title: `Turn line ${writeName(name)} into an LTC`, edit: { changes: { [source.uri.toString()]: [edit] } } };
}

export function isBroken({ tokens }: Statement, { diagnostics, path }: Reading): boolean {
  const row = tokens[0].line + 1;
  return (
    tokens.length < 5 ||
    diagnostics.some(({ severity, file, line }) => severity === 'error' && file === path && line === row)
  );
}

/** What an LTC can take as it was typed stays so. What came from a conductor or a length is written out. */
function propertiesOf(statement: Statement, source: Source, line: Line): string {
  const typed = new Map<string, string>();
  let start = 0;
  for (const { token, role, property } of wordsOf(statement)) {
    if (!property || !propertySpec('ltc', property.key)) continue;
    if (role === 'property') start = token.offset;
    typed.set(property.key, source.text.slice(start, endOf(token)));
  }
  // A slash is that of a unit per length, or begins a comment.
  for (const [key, text] of typed) if (text.includes('/')) typed.delete(key);
  const {
    r = `r=${digits(line.rOhm)} ohm`,
    x = `x=${digits(line.xOhm)} ohm`,
    rating,
    ...others
  } = Object.fromEntries(typed);
  const limit = rating ?? (line.rating && `rating=${digits(line.rating.value)} ${line.rating.unit}`);
  return [r, x, USUAL_TAPS, limit, ...Object.values(others)].filter(Boolean).join(' ');
}

/** An LTC has no charging or leakage, so each half becomes a shunt. Empty where the line has none. */
function chargingOf({ bSiemens = 0, gSiemens = 0 }: Line, baseKv: number): string {
  const halfKva = (siemens: number): number => digits(500 * siemens * baseKv ** 2);
  return [gSiemens !== 0 && `p=${halfKva(gSiemens)} kW`, bSiemens !== 0 && `q=${halfKva(-bSiemens)} kvar`]
    .filter(Boolean)
    .join(' ');
}

export function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let count = 2; isTaken(name); count++) name = `${wanted}${count}`;
  return name;
}

function digits(value: number): number {
  return Number(value.toPrecision(10));
}
