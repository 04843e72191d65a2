// The likely columns of a table without a header, from the shape of its numbers.
import { numberOf, type Row } from '../table.js';

/** Loads in kW are larger than impedances in ohms by far more than this. */
const LOAD_TO_IMPEDANCE = 5;

/** The `busdata` of courses on power flow: a number, a type, a voltage and its angle, four powers, and limits on Q. */
const TEXTBOOK_BUSES = [
  { loadType: 0, names: 'bus,-,vm,-,p,q,pg,qg,-,-,-'.split(',') },
  { loadType: 3, names: 'bus,-,vm,-,pg,qg,p,q,-,-'.split(',') },
];

type Values = number[];

const isWhole = (values: Values): boolean => values.every((value) => Number.isInteger(value) && value >= 0);
const isIdle = (values: Values): boolean => values.every((value) => value === values[0]) && [0, 1].includes(values[0]);
const sizeOf = (columns: Values[]): number => columns.flat().reduce((sum, value) => sum + Math.abs(value), 0);

/** Undefined unless the numbers fit one of the usual layouts, and only one. */
export function guessColumns(rows: readonly Row[], width: number, kind?: 'branches' | 'buses'): string[] | undefined {
  const columns = Array.from({ length: width }, (_, at) => rows.map(({ cells }) => numberOf(cells[at] ?? '')));
  if (columns.some((values) => values.some(Number.isNaN))) return undefined;
  const textbook = kind !== 'branches' && asTextbookBuses(columns);
  if (textbook) return textbook;
  if (kind === 'buses' || width === 3) {
    const isLoads =
      kind !== 'branches' && width >= 3 && isWhole(columns[0]) && new Set(columns[0]).size === rows.length;
    const rest = columns.slice(3);
    // A second column of 0 to 3 alone may be the buses' types.
    const mayBeTypes = rest.length > 0 && isWhole(columns[1]) && columns[1].every((value) => value <= 3);
    return isLoads && !mayBeTypes && sizeOf(rest) === 0 ? ['bus', 'p', 'q', ...rest.map(() => '-')] : undefined;
  }
  const isNumbered = isWhole(columns[0]) && columns[0].every((value, at) => value === columns[0][0] + at);
  const fitting = [asBranches(columns), isNumbered && asBranches(columns.slice(1), 'no')].filter((names) =>
    Array.isArray(names),
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** Only with one slack bus and no bus that holds its voltage, since a table cannot carry one. */
function asTextbookBuses(columns: Values[]): string[] | undefined {
  const layout = TEXTBOOK_BUSES.find(({ names }) => names.length === columns.length);
  const [, types, voltages] = columns;
  if (!layout || !voltages.every((voltage) => Math.abs(voltage - 1) < 0.2)) return undefined;
  const others = types.filter((type) => type !== layout.loadType);
  return others.length === 1 && others[0] === 1 && sizeOf(columns.slice(10)) === 0 ? layout.names : undefined;
}

function asBranches(columns: Values[], ...before: string[]): string[] | undefined {
  const [from, to, r, x, ...rest] = columns;
  if (columns.length < 4 || !isWhole(from) || !isWhole(to) || from.some((bus, at) => bus === to[at])) return undefined;
  // Whole numbers in the place of R are more likely buses or loads, if other columns follow.
  if (rest.length > 0 && isWhole(r)) return undefined;
  const hasLoads =
    rest.length >= 2 && !isIdle(rest[0]) && sizeOf(rest.slice(0, 2)) > LOAD_TO_IMPEDANCE * sizeOf([r, x]);
  const others = rest.slice(hasLoads ? 2 : 0);
  if (!others.every(isIdle)) return undefined;
  return [...before, 'from', 'to', 'r', 'x', ...(hasLoads ? ['p', 'q'] : []), ...others.map(() => '-')];
}
