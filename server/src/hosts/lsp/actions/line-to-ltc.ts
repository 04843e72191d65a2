// Puts a tap changer at the sending end of a line. At tap 0 the feeder's voltages and flows stay what they were.
import type { LangiumDocument } from 'langium';
import { tidy } from '../../../diagnostics/phrases.js';
import type { Branch } from '../../../language/generated/ast.js';
import { cstOf } from '../../../language/syntax/places.js';
import { readName, writeName } from '../../../language/syntax/text.js';
import { propertySpec, USUAL_TAPS } from '../../../language/vocabulary/statements.js';
import type { Line } from '../../../network/feeder.js';
import { reachBuses } from '../../../network/topology.js';
import type { Reading } from '../reading.js';
import { lineEndingOf } from '../text-edits.js';
import { commentsOf } from '../words.js';
import type { Fix } from './quick-fixes.js';

/** Undefined for a line that has an error or no supply. */
export function lineToLtc(
  statement: Branch,
  document: LangiumDocument,
  reading: Reading,
  isTaken: (name: string) => boolean,
): Fix | undefined {
  if (!isSound(statement, reading)) return undefined;
  const name = readName(statement.name);
  const fed = reachBuses((reading.study ?? reading).draft).find(({ branch }) => branch?.name === name);
  const line = fed?.branch;
  if (!fed || line?.kind !== 'line') return undefined;

  const ends = fed.name === line.to ? [statement.from, statement.to] : [statement.to, statement.from];
  const shunt = chargingOf(line, fed.baseKv);
  const properties = propertiesOf(statement, line);
  // An error on another line, such as its conductor's, may have left a value unknown.
  if (Number.isNaN(line.rOhm + line.xOhm + (line.bSiemens ?? 0) + (line.rating?.value ?? 0) + fed.baseKv))
    return undefined;
  const syntax = cstOf(statement);
  const { start } = syntax.range;
  const comments = commentsOf(document).filter(
    ({ offset, range }) => offset > syntax.offset && range.end.line === start.line,
  );
  const ltc = [`ltc ${statement.name} ${ends[0]} -> ${ends[1]}`, properties, ...comments.map(({ text }) => text)];
  const shunts = (shunt === '' ? [] : ends).map(
    (end, index) =>
      `shunt ${writeName(freeName(`${name}_${index === 0 ? 'near' : 'far'}`, isTaken))} at ${end} ${shunt}`,
  );
  const last = [syntax, ...comments].reduce((a, b) => (b.end > a.end ? b : a));
  const newText = [ltc.join(' '), ...shunts].join(lineEndingOf(document));
  const changes = { [document.uri.toString()]: [{ range: { start, end: last.range.end }, newText }] };
  return { title: `Turn line ${writeName(name)} into an LTC`, edit: { changes } };
}

type SoundBranch = Branch & Required<Pick<Branch, 'name' | 'from' | 'to'>>;

export function isSound(branch: Branch, { diagnostics, path }: Reading): branch is SoundBranch {
  const row = cstOf(branch).range.start.line + 1;
  return (
    ![branch.name, branch.from, branch.to].includes(undefined) &&
    !diagnostics.some(({ severity, file, line }) => severity === 'error' && file === path && line === row)
  );
}

/** What an LTC can take as it was typed stays so. What came from a conductor or a length is written out. */
function propertiesOf({ properties }: Branch, line: Line): string {
  const typed = new Map<string, string>();
  for (const property of properties) {
    const key = property.key.toLowerCase();
    if (propertySpec('ltc', key)) typed.set(key, cstOf(property).text);
  }
  // A slash is that of a unit per length, or begins a comment.
  for (const [key, text] of typed) if (text.includes('/')) typed.delete(key);
  const {
    r = `r=${tidy(line.rOhm)} ohm`,
    x = `x=${tidy(line.xOhm)} ohm`,
    rating,
    ...others
  } = Object.fromEntries(typed);
  const limit = rating ?? (line.rating && `rating=${tidy(line.rating.value)} ${line.rating.unit}`);
  return [r, x, USUAL_TAPS, limit, ...Object.values(others)].filter(Boolean).join(' ');
}

/** An LTC has no charging or leakage, so each half becomes a shunt. Empty where the line has none. */
function chargingOf({ bSiemens = 0, gSiemens = 0 }: Line, baseKv: number): string {
  const halfKva = (siemens: number): number => tidy(500 * siemens * baseKv ** 2);
  return [gSiemens !== 0 && `p=${halfKva(gSiemens)} kW`, bSiemens !== 0 && `q=${halfKva(-bSiemens)} kvar`]
    .filter(Boolean)
    .join(' ');
}

export function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let count = 2; isTaken(name); count++) name = `${wanted}${count}`;
  return name;
}
