import { zeroedColumns } from '../../core/numbers.js';
import type { Tree } from '../tree.js';

/** A power flow, its settings as real numbers, and the multipliers of its equations. It also holds a step between two. */
export class PrimalDual {
  /** Squared voltages, the power that arrives at each node over its edge, and the edge's squared current. */
  readonly v: Float64Array;
  readonly p: Float64Array;
  readonly q: Float64Array;
  readonly l: Float64Array;
  /** What a little more load at each node would cost, and a little more squared voltage after its edge's ratio. */
  readonly pDual: Float64Array;
  readonly qDual: Float64Array;
  readonly wDual: Float64Array;
  /** By control, its squared ratio or its susceptance. Then by adjustable source, its squared voltage. */
  readonly values: Float64Array;
  /** By inverter. */
  readonly pGiven: Float64Array;
  readonly qGiven: Float64Array;

  constructor(readonly tree: Tree) {
    const { size, controls, inverters } = tree;
    [this.v, this.p, this.q, this.l, this.pDual, this.qDual, this.wDual] = zeroedColumns(7, size);
    this.values = new Float64Array(controls.length + tree.adjustableSources.length);
    [this.pGiven, this.qGiven] = zeroedColumns(2, inverters.length);
  }

  /** Takes one share of a step in the flows and the settings, and another in the multipliers. */
  advance(step: PrimalDual, primal: number, dual: number): void {
    for (const key of ['v', 'p', 'q', 'values', 'pGiven', 'qGiven'] as const) addScaled(this[key], primal, step[key]);
    for (const key of ['pDual', 'qDual', 'wDual'] as const) addScaled(this[key], dual, step[key]);
    this.updateCurrents();
  }

  updateCurrents(): void {
    const { v, p, q, l } = this;
    for (let j = 0; j < l.length; j++) l[j] = (p[j] * p[j] + q[j] * q[j]) / v[j];
  }
}

function addScaled(sum: Float64Array, factor: number, terms: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * terms[i];
}
