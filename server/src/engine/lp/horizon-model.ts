import type { Devices } from '../core/controls.js';
import type { Model } from './model.js';

/** `exact` has a binary for each position of a tap or capacitor; `relaxed` has the paper's McCormick envelopes. */
export type ModelKind = 'exact' | 'relaxed';

/** The whole horizon as one model, for other solvers. */
export interface HorizonModel {
  devices: Devices;
  /** Those of the buses and the branches. */
  names: readonly string[];
  /** `circuit` has the AC equations themselves, phase by phase. It is not convex. */
  kind: ModelKind | 'circuit';
  model: Model;
  /** The variables of each period's settings. */
  periods: Record<'position' | 'pGiven' | 'qGiven' | 'source', Int32Array>[];
  /** The periods, counted from 0, in which it is proven that no setting meets the limits. */
  infeasiblePeriods: number[];
  /** The largest share of its power by which the model misjudges a load whose law is not quadratic. */
  lawError?: number;
}
