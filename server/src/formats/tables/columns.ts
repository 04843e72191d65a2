// Whether a row is a header, of which tables, and what each of their columns holds.
import { shown } from '../import/log.js';
import { isNumber, type Row } from '../table.js';
import { partsOf } from './complex.js';
import { CAPACITORS, GENERATION, headingOf, RESULTS, wordsOf, type Heading, type Role } from './headers.js';

export interface Column extends Heading {
  index: number;
  header: string;
  /** Where one cell holds two values: its own, or undefined if the cell has not the form of `example`. */
  part?: { of: (cell: string) => string | undefined; example: string };
  /** It repeats another column in other units. */
  isSpare?: boolean;
}

export interface Layout {
  kind: 'branches' | 'conductors' | 'buses';
  columns: Column[];
}

const NUMBERED_ENDS = /^\(?(\d+)\s*(?:[-−–—→,]|->|to)\s*(\d+)\)?$/;
const NAMED_ENDS = /^([^\s−–—→>-]+)\s*(?:[-−–—→]|->)\s*([^\s−–—→>-]+)$/;
const MOST_COLUMNS = 200;
/** Headers that name a branch's ends only as a pair. Alone, each means something else. */
const PAIRS_OF_ENDS = ['sn rn', 'nl nr', 'n1 n2', 'u v', 'ns nr', 'fb tb'].map((pair) => pair.split(' '));
const MEASURES: Role[] = ['r', 'x', 'z', 'p', 'q', 's'];

/** A number rules a row out, unless the row is plainly a header, with a column named after a year or a case. */
function mayBeHeader({ cells }: Row): boolean {
  const numbers = cells.filter(isNumber).length;
  if (numbers === 0) return true;
  const words = cells.filter((cell) => cell && !isNumber(cell));
  // Most rows of values stop here, since their names have digits.
  if (words.filter((cell) => !/\d/.test(cell)).length < 3) return false;
  const roles = new Set(words.flatMap((cell) => headingOf(cell).role ?? []));
  return roles.size >= 3 && MEASURES.filter((role) => roles.has(role)).length >= 2;
}

/** Several where tables stand side by side, and none unless the row is a header. */
export function layoutsOf(row: Row, above: Row | undefined, below: readonly Row[]): Layout[] {
  if (!mayBeHeader(row)) return [];
  const columns = columnsOf(row, above);
  // A long table is printed in halves, each of which begins with the same header.
  const opening = columns.find(({ header }) => header);
  const starts = columns.filter(({ header }) => header === opening?.header).map(({ index }) => index);
  if (starts.length > 1 && starts.length < MOST_COLUMNS) {
    const parts = starts.flatMap((start, at) => layoutOf(columns.slice(start, starts.at(at + 1)), below) ?? []);
    if (parts.length === starts.length) return parts;
  }
  const whole = layoutOf(columns, below);
  return whole ? [whole] : [];
}

/** For a row that has the words of a header, but not all that one needs. */
export function faultOfHeader(row: Row): string | undefined {
  if (!mayBeHeader(row)) return undefined;
  const columns = columnsOf(row, undefined).filter(({ header }) => header);
  const roles = columns.flatMap(({ role }) => (role && role !== 'skip' ? role : []));
  // "Bus 1" and "Source" may well be values.
  if (roles.length < 2 || roles.every((role) => role === 'bus' || role === 'from')) return undefined;
  const unknown = columns.filter(({ role }) => !role).slice(0, 5);
  const which = unknown.length > 0 ? ` Not understood: ${unknown.map(({ header }) => shown(header)).join(', ')}.` : '';
  return `This header lacks a column. Branches need From, To, R and X, and loads need Bus, P and Q.${which}`;
}

function columnsOf({ cells }: Row, above: Row | undefined): Column[] {
  // Printed tables often have two rows of header, with a cell that spans both rows, or P and Q.
  const uppers = above && above.cells.filter(Boolean).length > 1 && !above.cells.some(isNumber) ? above.cells : [];
  return cells.map((own, index): Column => {
    const alone = headingOf(own);
    const upper = uppers.at(index) || (alone.role === 'q' && uppers[index - 1]) || '';
    const header = `${upper} ${own}`.trim();
    if (!upper) return { ...alone, index, header };
    const [joint, words] = [headingOf(header), wordsOf(upper)];
    if ([GENERATION, CAPACITORS, RESULTS].some((kind) => kind.test(words))) return { ...joint, index, header };
    if (headingOf(upper).role === 'unsupported') return { role: 'unsupported', index, header: upper };
    if (alone.role === 'q' && joint.role !== 'unsupported') return { ...alone, index, header: own };
    return joint.role ? { ...joint, index, header } : { ...alone, index, header: own };
  });
}

function layoutOf(stated: readonly Column[], below: readonly Row[]): Layout | undefined {
  const columns = stated.flatMap((column) => splitComplex({ ...column }, stated, below));
  const find = (...roles: Role[]): Column | undefined => columns.find(({ role }) => role && roles.includes(role));
  markSpares(columns);
  const label = find('conductor') ?? find('type');
  const isOfLines = find('r', 'x') ?? (find('length') && label);
  if (isOfLines) nameEnds(columns);
  if (isOfLines && find('from') && find('to')) {
    if (label && !find('r', 'x')) label.role = 'conductor';
    return { kind: 'branches', columns };
  }
  if (find('from', 'to')) return undefined;
  if (find('bus')) {
    // A column of numbers that is not understood may be the loads.
    const isDoubtful = ({ role, header, index }: Column): boolean =>
      !role && !/^(|y|lat\w*|lon\w*|zone|area)$/i.test(header) && below.some(({ cells }) => isNumber(cells[index]));
    const describesBuses = find('baseKv', 'type', 'vMin', 'vMax') && !columns.some(isDoubtful);
    return find('p', 'q', 's', 'pg', 'capacitor') || describesBuses ? { kind: 'buses', columns } : undefined;
  }
  if (!isOfLines) return undefined;
  const pair = find('ends') ?? find('name');
  // Names such as L-1 are no pairs, so only a header that says so allows other buses than numbers.
  if (pair && (pair.role === 'ends' || below.some(({ cells }) => NUMBERED_ENDS.test(cells[pair.index] ?? '')))) {
    if (label && !find('r', 'x')) label.role = 'conductor';
    return { kind: 'branches', columns: columns.flatMap((it) => (it === pair ? endsOf(pair) : it)) };
  }
  const code = label ?? (find('r')?.unit?.includes('/') ? pair : undefined);
  if (!code || find('length')) return undefined;
  code.role = 'conductor';
  return { kind: 'conductors', columns };
}

function endsOf(pair: Column): Column[] {
  return (['from', 'to'] as const).map((role, at) => {
    const of = (cell: string): string | undefined =>
      (NUMBERED_ENDS.exec(cell) ?? (pair.role === 'ends' ? NAMED_ENDS.exec(cell) : null))?.[at + 1];
    return { ...pair, role, part: { of, example: '1-2' } };
  });
}

/** Plain buses are a branch's ends, as in "bus, parent" or "bus i, bus j". */
function nameEnds(columns: readonly Column[]): void {
  for (const pair of columns.some(({ role }) => role === 'from' || role === 'to') ? [] : PAIRS_OF_ENDS) {
    const [from, to] = pair.map((name) => columns.find(({ header }) => wordsOf(header) === name));
    if (from && to) [from.role, to.role] = ['from', 'to'];
  }
  const lacking = (['from', 'to'] as const).filter((end) => !columns.some(({ role }) => role === end));
  const plain = columns.filter(({ role }) => role === 'bus');
  if (plain.length < lacking.length) return;
  const ends = plain.slice(0, lacking.length).sort((a, b) => wordsOf(a.header).localeCompare(wordsOf(b.header), 'en'));
  for (const [at, column] of ends.entries()) column.role = lacking[at];
}

/** Z holds R and X, and S may hold P and Q. */
function splitComplex(column: Column, all: readonly Column[], below: readonly Row[]): Column[] {
  const roles: Role[] = column.role === 'z' ? ['r', 'x'] : column.role === 's' || column.role === 'p' ? ['p', 'q'] : [];
  if (roles.length === 0 || all.some(({ role, index }) => role === roles[0] && index !== column.index)) return [column];
  if (!below.some(({ cells }) => partsOf(cells[column.index] ?? ''))) return [column];
  return roles.map((role, at) => {
    const of = (cell: string): string | undefined => (isNumber(cell) ? [cell, '0'] : partsOf(cell))?.[at];
    return { ...column, role, part: { of, example: '2+j4' } };
  });
}

/** Of R in ohms, in ohms per km, with no unit and per unit, the first that the table has is read. */
function markSpares(columns: readonly Column[]): void {
  const rank = ({ unit = '' }: Column): number =>
    unit === 'pu' || unit === '%' ? 3 : !unit ? 2 : unit.includes('/') ? 1 : 0;
  for (const role of ['r', 'x', 'b', 'p', 'q']) {
    const all = columns.filter((column) => column.role === role);
    // Beside ohms or kW, a column with no unit may be anything.
    const rivals = all.some((column) => rank(column) < 2) ? all.filter(({ unit }) => unit) : all;
    const best = rivals.reduce((least, column) => Math.min(least, rank(column)), Infinity);
    for (const column of rivals) if (rank(column) > best) Object.assign(column, { role: undefined, isSpare: true });
  }
}
