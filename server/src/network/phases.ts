// What an unbalanced feeder says beyond a balanced one. Every field is optional, and the defaults make three equal,
// uncoupled phases. Powers and sizes are totals over an element's phases. A base voltage is always √3 times the voltage
// to neutral, even where there is one phase: 12.47 kV on a 7.2 kV lateral, and 208 V behind a 120/240 V transformer.
import type { Element, Rating, Zip } from './feeder.js';

export const PHASES = ['a', 'b', 'c'] as const;
export type Phase = (typeof PHASES)[number];

/** One to three different letters of `abc`. Their order is that of a matrix's rows, or a coil's polarity. */
export type Phases = string;

/** Wye is from each phase to ground. Delta is between the phases: once for two, and three times for three. */
export type Connection = 'wye' | 'delta';

export interface SourcePhases {
  /** Default `abc`. */
  phases?: Phases;
  /** The zero-sequence impedance. Each defaults to the positive-sequence value. */
  r0Ohm?: number;
  x0Ohm?: number;
}

/**
 * A symmetric matrix, as its lower triangle by rows (1, 3 or 6 numbers), or sequence values, which suit any number of
 * phases: (2 × positive + zero) / 3 on the diagonal and (zero − positive) / 3 off it. `zero` defaults to `positive`.
 */
export type PhaseMatrix = number[] | { positive: number; zero?: number };

/** A type of line. Its neutral is grounded throughout, and already folded into the values. */
export interface Conductor extends Element {
  rOhmPerKm: PhaseMatrix;
  xOhmPerKm: PhaseMatrix;
  /** The charging: the capacitance times 2π times the frequency. */
  bSiemensPerKm?: PhaseMatrix;
  /** Only for writing: a line that takes it has it as its own `rating`. */
  rating?: Rating;
}

export interface BranchPhases {
  /** At `from`. Default `abc`. */
  phases?: Phases;
  /** At `to`, where they are not the same. For a transformer's default, see `coilsOf`. */
  toPhases?: Phases;
}

/** The line's own `rOhm`, `xOhm` and `bSiemens` are positive-sequence values. */
export interface LinePhases extends BranchPhases {
  /** The whole line's zero-sequence values. Each defaults to the positive-sequence value. */
  r0Ohm?: number;
  x0Ohm?: number;
  b0Siemens?: number;
  /**
   * Names one of the feeder's `conductors`, and needs `lengthKm`. The power flow then ignores `rOhm` and `xOhm`, which
   * hold its positive-sequence values for display. The line's own `bSiemens`, if any, replaces the conductor's charging.
   */
  conductor?: string;
}

/** One tap moves all of an LTC's phases. For a tap on each phase, put single-phase LTCs side by side. */
export interface LtcPhases {
  /** Default `abc`. */
  phases?: Phases;
  /**
   * A `delta` unit has two phases. It regulates the voltage between them, and the second passes straight through.
   * Units on `ab` and `cb` make an open delta.
   */
  connection?: Connection;
}

export interface Winding {
  /** The neutral of `ungrounded` floats. Only a secondary can be `center-tap`: legs in antiphase about a grounded middle. */
  connection: Connection | 'ungrounded' | 'center-tap';
  /** Between the neutral of a `wye` and ground. Default 0. */
  rGroundOhm?: number;
  xGroundOhm?: number;
}

/**
 * A transformer with one coil on each side is a single-phase unit, and its `primaryKv` and `secondaryKv` are across the
 * coils (240 V for a center tap). Otherwise they are line to line. Units side by side make a bank: `a` to `ab` and
 * `b` to `bc` are an open wye–open delta.
 */
export interface TransformerPhases extends BranchPhases {
  /** The primary and the secondary. Default wye and wye. */
  windings?: [Winding, Winding];
  /** Between wye and delta, the lower voltage leads the higher by 30° (Dy11). By default it lags (Dy1, as in ANSI). */
  leads?: boolean;
  /** Puts the core's draw across the secondary, or the first leg of a center tap, as OpenDSS does. */
  coreAtSecondary?: boolean;
  /**
   * A center tap's `rPu` and `xPu` are with the whole secondary loaded. These are with each leg loaded alone, per unit on
   * the whole size. The defaults are those of an interlaced winding: 1.5 × `rPu` and 1.2 × `xPu`.
   */
  legRPu?: [number, number];
  legXPu?: [number, number];
}

/** The device's power is shared equally among its legs. */
export interface DevicePhases {
  /** By default, all that its bus has. */
  phases?: Phases;
  /** Default `wye`. */
  connection?: Connection;
}

export interface LoadBehaviour {
  /**
   * The voltage that is 1 pu to the load; by default its bus's base. It is across the load where that has one leg, and
   * otherwise line to line. A capacitor's `ratedKv` is meant in the same way.
   */
  ratedKv?: number;
  /** The shares for the reactive power, where they are not `zip`. */
  zipQ?: Zip;
  /** In place of `zip`: P and Q go with these powers of the voltage. At the edges of `band` they jump to rated power. */
  exponents?: [p: number, q: number];
  /** Without it, the load keeps its model at every voltage. */
  band?: LoadBand;
  /** Makes it a generator of constant kW, whose vars are not `qKvar` but those that hold its voltage. */
  holds?: HeldVoltage;
}

/** The mean voltage across the legs, per unit of the rated one, is held as nearly as the range of vars drawn allows. */
export interface HeldVoltage {
  voltagePu: number;
  lowKvar: number;
  highKvar: number;
}

/**
 * Above `highPu` the load is the impedance that it has there. Below `floorPu` it is its rated impedance. From `floorPu`
 * to `lowPu` its current is linear in the voltage. These are OpenDSS's vmaxpu, vlowpu and vminpu.
 */
export interface LoadBand {
  lowPu: number;
  highPu: number;
  /** Default `DEFAULT_FLOOR_PU`. With 0, the load is one impedance all the way below `lowPu`. */
  floorPu?: number;
}

export const DEFAULT_FLOOR_PU = 0.5;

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
