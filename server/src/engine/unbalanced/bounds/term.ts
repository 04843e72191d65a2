// A nonlinear part of the circuit's equations, as a linear part and a bounded remainder: (4) of docs/theory/enclosure.md.
import type { Box, Coordinates } from './box.js';
import type { Probe } from './channels.js';
import type { LinearSystem } from './linear-system.js';

/** Each term keeps so many numbers for the range of its input. */
export const RANGE = 4;

/** A complex number lies in a rectangle. One pair of its sides points along `re` + j `im`, which has the size 1. */
export interface Rectangle {
  re: number;
  im: number;
  /** Half of each side. */
  along: number;
  across: number;
}

/** Where a probe's value lies: in a rectangle that points away from zero, widened all round by `error`. */
export interface Extent extends Rectangle {
  /** The size of the rectangle's middle. */
  size: number;
  error: number;
}

/** What a term writes its linear part into. */
export interface Linearization {
  box: Box;
  coordinates: Coordinates;
  system: LinearSystem;
  fed: Float64Array;
  ranges: Float64Array;
}

export interface Term {
  /** What it depends on, and where it enters the equations. */
  readonly input: Probe;
  readonly output: Probe;
  /** The settings that multiply its input. */
  readonly settings: readonly number[];
  /** After `linearize`: the remainder lies in this rectangle around zero, and within `radius` of zero. */
  readonly remainder: Rectangle;
  radius: number;
  /** `at` is where its range stands in the ranges. */
  linearize(into: Linearization, at: number): void;
  /** Cuts its range to an extent of its input. False if nothing is left. */
  narrow(ranges: Float64Array, at: number, extent: Extent): boolean;
}
