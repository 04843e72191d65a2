// The conductors of an unbalanced feeder, and the lines that use them.
import type { Line } from '../../network/feeder.js';
import { entryOf, orderOf, positiveSequenceOf, type Conductor, type PhaseMatrix } from '../../network/phases.js';
import { quote } from '../problems.js';
import { ratingOf } from './branches.js';
import type { Entry } from './entry.js';

const REFUSED: PhaseMatrix = { positive: NaN };
/** The size of a full matrix, by the count of its numbers. */
const SQUARES = new Map([
  [4, 2],
  [9, 3],
]);

export function buildConductor(entry: Entry, hertz: number): Conductor {
  const charging = entry.has('c') ? 'c' : 'b';
  const [r, x] = [matrixOf(entry, 'r'), matrixOf(entry, 'x')];
  const b = entry.has(charging) ? matrixOf(entry, charging, charging === 'c' ? 2 * Math.PI * hertz : 1) : undefined;
  const orders = Object.entries({ r, x, [charging]: b ?? REFUSED }).flatMap(([key, matrix]) =>
    Array.isArray(matrix) ? [{ key, order: orderOf(matrix) }] : [],
  );
  const odd = orders.find(({ order }) => order !== orders[0].order);
  if (odd) {
    const message = `${quote(odd.key)} is for ${phaseCount(odd.order)}, but ${quote(orders[0].key)} is for ${orders[0].order}.`;
    entry.report('matrix-size', odd.key, message);
  }
  if (Array.isArray(r)) checkResistances(entry, r);
  return { name: entry.name(), rOhmPerKm: r, xOhmPerKm: x, bSiemensPerKm: b, rating: ratingOf(entry) };
}

function phaseCount(count = 0): string {
  return count === 1 ? '1 phase' : `${count} phases`;
}

function matrixOf(entry: Entry, key: string, factor = 1): PhaseMatrix {
  const value = entry.value(key);
  const zero = entry.optional(`${key}0`);
  if (!value?.syntax.list)
    return { positive: entry.number(key) * factor, ...(zero !== undefined && { zero: zero * factor }) };
  if (zero !== undefined) {
    entry.report('property-conflict', `${key}0`, `${quote(key)} is a matrix, which already holds the zero sequence.`);
  }
  const triangle = value.list && triangleOf(entry, key, value.list);
  return triangle?.map((number) => number * factor) ?? REFUSED;
}

function triangleOf(entry: Entry, key: string, numbers: number[]): number[] | undefined {
  if ([1, 3, 6].includes(numbers.length)) return numbers;
  const order = SQUARES.get(numbers.length);
  if (order === undefined) {
    const message = `${quote(key)} has ${numbers.length} numbers. A matrix is its lower triangle, row by row: 1, 3 or 6 numbers for 1, 2 or 3 phases.`;
    entry.report('matrix-size', key, message);
    return undefined;
  }
  const mirrored = (i: number): number => numbers[(i % order) * order + Math.floor(i / order)];
  if (numbers.some((number, i) => Math.abs(number - mirrored(i)) > 0)) {
    entry.report('value-invalid', key, `The matrix ${quote(key)} must be symmetric.`);
  }
  return numbers.filter((_, i) => i % order <= Math.floor(i / order));
}

function checkResistances(entry: Entry, r: number[]): void {
  const selves = Array.from({ length: orderOf(r) ?? 0 }, (_, i) => entryOf(r, i, i));
  const mutuals = selves.flatMap((_, row) => selves.slice(0, row).map((_, column) => entryOf(r, row, column)));
  if (Math.min(...selves) < 0) {
    entry.report('value-out-of-range', 'r', "The diagonal of 'r' may not be negative.");
  } else if (Math.max(...mutuals) > Math.min(...selves)) {
    const message = "A mutual resistance is above a phase's own. The order is the lower triangle: aa, ba bb, ca cb cc.";
    entry.report('value-suspicious', 'r', message);
  }
}

/** The line keeps its conductor by name, and holds the positive-sequence values for display. */
export function withConductor(entry: Entry, line: Line, conductor: Conductor | undefined): Line {
  if (!conductor) return line;
  const { name, rOhmPerKm, xOhmPerKm, bSiemensPerKm = REFUSED } = conductor;
  const order = orderOf(rOhmPerKm) ?? orderOf(xOhmPerKm) ?? orderOf(bSiemensPerKm);
  const { phases = 'abc', lengthKm = NaN } = line;
  if (order !== undefined && order !== phases.length && entry.has('phases') === (line.phases !== undefined)) {
    const has = line.phases
      ? `has ${phases.length}`
      : `has all 3 unless it says which, as in phases=${'abc'.slice(0, order)}`;
    const message = `Conductor ${quote(name)} is for ${phaseCount(order)}, but this line ${has}.`;
    entry.report('matrix-size', line.phases ? 'phases' : 'conductor', message);
  }
  return {
    ...line,
    conductor: name,
    rOhm: positiveSequenceOf(rOhmPerKm) * lengthKm,
    xOhm: positiveSequenceOf(xOhmPerKm) * lengthKm,
    bSiemens: entry.has('b') ? line.bSiemens : undefined,
  };
}
