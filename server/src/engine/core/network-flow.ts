// What the rest of the engine asks of an AC power flow. The balanced and the unbalanced one each implement it.
import type { Branch, VoltageLimit } from '../../network/feeder.js';
import type { Phase } from '../../network/phases.js';
import type { Devices } from './controls.js';
import type { Meters } from './meters.js';
import type { Totals } from './objective.js';
import type { BranchFlow } from './result.js';
import type { Setpoint } from './setpoint.js';

/** Where a voltage is reported and limited: a bus, or one phase of it. */
export interface Point {
  /** `BUS`, or `BUS.a` */
  name: string;
  bus: string;
  phase?: Phase;
  limit?: VoltageLimit;
}

/** The totals and the readings hold the latest solution, and mean nothing after a solve that failed. */
export interface NetworkFlow extends Readonly<Totals> {
  readonly devices: Devices;
  readonly busCount: number;
  readonly points: readonly Point[];
  /** The branch of each loading. One with several phases or edges has several, side by side. */
  readonly ratedBranches: readonly Branch[];
  /** Each point's voltage in pu, then each loading as a share of its rating, then one for each of the devices' exchanges. */
  readonly readings: Float64Array;
  /** The reactive power that each inverter gives: its setting, or what holds its voltage. */
  readonly vars: Float64Array;
  /** The voltages, in pu, within which a point without a limit is sought. */
  readonly freeVoltage: { low: number; high: number };
  /** What its loops add to a solve at new settings, as so many more points. */
  readonly loopWork?: number;
  /** What controls sense. */
  readonly meters: Meters;
  /**
   * From no load, so that the result does not depend on what was asked before. False if it finds no solution.
   * `loadScale` multiplies the power of every load, except those that generate.
   */
  solve(period: number, setpoint: Setpoint, loadScale?: number): boolean;
  /** From the latest solution, which is quicker. */
  solveNearby(period: number, setpoint: Setpoint): boolean;
  /** Without their loadings. */
  branchFlows(): [Branch, BranchFlow][];
  unbalance?(): Record<string, number>;
}

/** What one solve costs, counted in voltages. */
export function workOf({ points, loopWork = 0 }: NetworkFlow): number {
  return points.length + loopWork;
}
