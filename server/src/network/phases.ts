// The phases of an unbalanced feeder. Every field that speaks of them is optional, and the defaults make three equal,
// uncoupled phases. Powers and sizes are totals over an element's phases. A base voltage is always √3 times the voltage
// to neutral, even where there is one phase: 12.47 kV on a 7.2 kV lateral, and 208 V behind a 120/240 V transformer.

export const SYSTEMS = ['balanced', 'single-phase', 'unbalanced'] as const;
export type System = (typeof SYSTEMS)[number];

export const PHASES = ['a', 'b', 'c'] as const;
export type Phase = (typeof PHASES)[number];

/** One to three different letters of `abc`. Their order is that of a matrix's rows, or a coil's polarity. */
export type Phases = string;

/** Wye is from each phase to ground. Delta is between the phases: once for two, and three times for three. */
export type Connection = 'wye' | 'delta';

/**
 * A symmetric matrix, as its lower triangle by rows (1, 3, 6 or 10 numbers), or sequence values, which suit any number of
 * phases: (2 × positive + zero) / 3 on the diagonal and (zero − positive) / 3 off it. `zero` defaults to `positive`.
 */
export type PhaseMatrix = number[] | { positive: number; zero?: number };

export interface Winding {
  /** The neutral of `ungrounded` floats. Only a secondary can be `center-tap`: legs in antiphase about a grounded middle. */
  connection: Connection | 'ungrounded' | 'center-tap';
  /** Between the neutral of a `wye` and ground. Default 0. */
  rGroundOhm?: number;
  xGroundOhm?: number;
}

/** The device's power is shared equally among its legs. */
export interface DevicePhases {
  /** By default, all that its bus has. */
  phases?: Phases;
  /** Default `wye`. */
  connection?: Connection;
}

/** The key of a phase's voltage in a result. */
export function nodeName(bus: string, phase: string): string {
  return `${bus}.${phase}`;
}

/** The number of phases that a matrix is for. Sequence values suit any. */
export function orderOf(matrix: PhaseMatrix): number | undefined {
  return Array.isArray(matrix) ? (Math.sqrt(8 * matrix.length + 1) - 1) / 2 : undefined;
}

export function entryOf(matrix: PhaseMatrix, row: number, column: number): number {
  if (Array.isArray(matrix)) {
    const lower = Math.max(row, column);
    return matrix[(lower * (lower + 1)) / 2 + Math.min(row, column)];
  }
  const { positive, zero = positive } = matrix;
  return (zero - positive) / 3 + (row === column ? positive : 0);
}

/** The mean of the diagonal, less the mean of the rest. */
export function positiveSequenceOf(matrix: PhaseMatrix): number {
  if (!Array.isArray(matrix)) return matrix.positive;
  const order = orderOf(matrix) ?? 1;
  let diagonal = 0;
  for (let i = 0; i < order; i++) diagonal += entryOf(matrix, i, i);
  const mutual = matrix.reduce((sum, value) => sum + value, 0) - diagonal;
  return diagonal / order - (order > 1 ? mutual / (matrix.length - order) : 0);
}
