// The Lagrangian as a quadratic form in the unknowns and in what the devices feed in: (26) of docs/theory/enclosure.md.
import { complex, type Complex } from '../../flow/complex.js';
import type { Probe } from '../channels.js';
import type { Square } from '../gauges.js';

/** A current or a voltage d that enters the equations at `output`. It adds stiffness × |d|² + 2 Re(conj(d) × price). */
export interface Feed {
  output: Probe;
  stiffness: number;
  price: Probe;
  /** d at the operating point. */
  value: Complex;
}

export interface Form {
  constant: number;
  squares: Square[];
  feeds: Feed[];
}

/** A solution of the power flow, at which the multipliers are chosen to make the Lagrangian stationary. */
export interface OperatingPoint {
  settings: Float64Array;
  unknowns: Float64Array;
  cost: number;
}

/** Devices that share their settings, and so their part of the Lagrangian. */
export interface Device {
  /**
   * Adds a part that is never positive at a solution in the box. `gains` is what the rest of the form gains for each unit
   * fed in. `slopes` gains what the whole does for each unit of a setting.
   */
  addTo(form: Form, gains: Float64Array, slopes: Float64Array): void;
}

export function valueOf(probe: Probe, vector: Float64Array): Complex {
  let x = 0;
  let y = 0;
  for (const { plus, minus, re, im } of probe) {
    const a = vector[2 * plus] - vector[2 * minus];
    const b = vector[2 * plus + 1] - vector[2 * minus + 1];
    x += re * a - im * b;
    y += re * b + im * a;
  }
  return complex(x, y);
}

export function squaredSize({ re, im }: Complex): number {
  return re * re + im * im;
}

export function conjugate({ re, im }: Complex): Complex {
  return complex(re, -im);
}
