// The readings that have a limit, all on the scale of voltages, and each a smooth function of the newcomer's size.
// A loading is squared, since the size of a current has a corner where the flow turns round. The voltage step comes last.
import { limitsAllowing, PU_PER_RATING, type Limits } from '../core/limits.js';
import type { NetworkFlow } from '../core/network-flow.js';
import { HOSTING_TOLERANCE, LIMIT_TOLERANCE } from '../core/tolerances.js';

export class Gauges {
  /** The reading of each gauge but the step's. */
  readonly readings: Int32Array;
  readonly count: number;
  private readonly firstLoading: number;
  private readonly endOfLoadings: number;

  constructor(
    flow: NetworkFlow,
    written: Limits,
    private readonly stepPu: number | undefined,
  ) {
    this.readings = Int32Array.from(flow.readings.keys()).filter((i) => written.high[i] < Infinity);
    this.count = this.readings.length + (stepPu === undefined ? 0 : 1);
    this.firstLoading = flow.points.length;
    this.endOfLoadings = flow.points.length + flow.ratedBranches.length;
  }

  /** The step is left at 0. */
  read(values: Float64Array): Float64Array {
    const { readings, firstLoading, endOfLoadings } = this;
    const gauges = new Float64Array(this.count);
    for (let g = 0; g < readings.length; g++) {
      const i = readings[g];
      const value = values[i];
      gauges[g] = i < firstLoading ? value : PU_PER_RATING * (i < endOfLoadings ? (value * value) / 2 : value);
    }
    return gauges;
  }

  rangesWithin(limits: Limits): Limits {
    const low = this.read(limits.low.map((end) => end * Math.sqrt(1 - LIMIT_TOLERANCE)));
    const high = this.read(limits.high.map((end) => end * Math.sqrt(1 + LIMIT_TOLERANCE)));
    for (let g = 0; g < this.count; g++) if (!(this.readings[g] < this.firstLoading)) low[g] = -Infinity;
    if (this.stepPu !== undefined) high[this.count - 1] = this.stepPu;
    return { low, high };
  }
}

/** The gauge that is farthest outside its range, or -1. */
export function worstGauge({ low, high }: Limits, gauges: Float64Array): number {
  let [worst, most] = [-1, 0];
  for (let g = 0; g < gauges.length; g++) {
    const excess = Math.max(gauges[g] - high[g], low[g] - gauges[g]);
    if (excess <= most) continue;
    worst = g;
    most = excess;
  }
  return worst;
}

/** Whether the power flow's error could decide if these gauges keep their ranges. */
export function isClose({ low, high }: Limits, gauges: Float64Array): boolean {
  let most = -Infinity;
  for (let g = 0; g < gauges.length; g++) most = Math.max(most, gauges[g] - high[g], low[g] - gauges[g]);
  return Math.abs(most) < HOSTING_TOLERANCE.close;
}

/** Each side that the latest solution breaks moves to its value there, and on by the share that it may worsen. */
export function limitsAllowingToday(flow: NetworkFlow, written: Limits, worsening: number): Limits {
  const moved = limitsAllowing(flow, written, flow.readings);
  if (moved === written) return written;
  const share = worsening + HOSTING_TOLERANCE.unchanged;
  return {
    low: moved.low.map((end, i) => (end === written.low[i] ? end : end * (1 - share))),
    high: moved.high.map((end, i) => (end === written.high[i] ? end : end * (1 + share))),
  };
}
