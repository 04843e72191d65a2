// The limits on a power flow's readings, and how far a solution is outside them.
import type { NetworkFlow } from './network-flow.js';
import { LIMIT_TOLERANCE } from './tolerances.js';

/** An overload by a whole rating counts as much as this many pu outside a voltage limit. */
export const PU_PER_RATING = 0.1;

/** The range of each reading. */
export interface Limits {
  low: Float64Array;
  high: Float64Array;
}

/** A reading that is outside its limit. */
export interface Overshoot {
  reading: number;
  side: keyof Limits;
  /** In pu. */
  excess: number;
}

type Layout = Pick<NetworkFlow, 'points' | 'ratedBranches' | 'readings' | 'freeVoltage'>;

export function writtenLimits({ points, readings, freeVoltage }: Layout): Limits {
  const size = readings.length;
  const limits = { low: new Float64Array(size).fill(-Infinity), high: new Float64Array(size).fill(1) };
  points.forEach(({ limit }, i) => {
    limits.low[i] = limit?.lowPu ?? freeVoltage.low;
    limits.high[i] = limit?.highPu ?? freeVoltage.high;
  });
  return limits;
}

/** Only the range in which voltages are sought. */
export function droppedLimits({ points, freeVoltage }: Layout, { low, high }: Limits): Limits {
  return {
    low: low.map((end) => Math.min(end, freeVoltage.low)),
    high: high.map((end, i) => (i < points.length ? Math.max(end, freeVoltage.high) : Infinity)),
  };
}

/** Each side that the readings break moves to their value. A branch's rating moves as a whole, to its fullest phase. */
export function limitsAllowing(layout: Layout, limits: Limits, readings: Float64Array): Limits {
  if (meetsLimits(limits, readings)) return limits;
  const moved = { low: limits.low.slice(), high: limits.high.slice() };
  for (const { reading, side } of overshootsOf(layout, limits, readings)) {
    moved[side].fill(readings[reading], ...readingsOfOwner(layout, reading));
  }
  return moved;
}

export function meetsLimits(limits: Limits, readings: Float64Array): boolean {
  for (let i = 0; i < readings.length; i++) if (brokenSide(limits, readings, i)) return false;
  return true;
}

/** One for each point that is outside its limit, and one for each overloaded branch, at its fullest phase. */
export function overshootsOf(layout: Layout, limits: Limits, readings: Float64Array): Overshoot[] {
  const overshoots: Overshoot[] = [];
  for (let reading = 0; reading < readings.length; reading++) {
    const side = brokenSide(limits, readings, reading);
    if (!side) continue;
    const excess = puPerUnitOf(layout, reading) * Math.abs(readings[reading] - limits[side][reading]);
    const last = overshoots.at(-1);
    if (!last || last.reading < readingsOfOwner(layout, reading)[0]) overshoots.push({ reading, side, excess });
    else if (excess > last.excess) Object.assign(last, { reading, excess });
  }
  return overshoots;
}

export function worstExcess(layout: Layout, limits: Limits, readings: Float64Array): number {
  return overshootsOf(layout, limits, readings).reduce((most, { excess }) => Math.max(most, excess), 0);
}

/** The sum of the excesses over the limits that the user has stated. */
export function totalExcess(layout: Layout, limits: Limits, readings: Float64Array): number {
  return statedOnly(layout, overshootsOf(layout, limits, readings)).reduce((sum, { excess }) => sum + excess, 0);
}

/** Leaves out the points that have no limit, and are only outside the range in which voltages are sought. */
export function statedOnly({ points }: Layout, overshoots: readonly Overshoot[]): Overshoot[] {
  return overshoots.filter(({ reading }) => reading >= points.length || points[reading].limit);
}

/** What puts a reading on the scale of voltages. */
export function puPerUnitOf({ points }: Layout, reading: number): number {
  return reading < points.length ? 1 : PU_PER_RATING;
}

/** The run of readings that belong to the same point or branch as this one. */
export function readingsOfOwner({ points, ratedBranches }: Layout, reading: number): [start: number, end: number] {
  const branch = reading < points.length ? undefined : ratedBranches[reading - points.length];
  let [start, end] = [reading, reading + 1];
  while (branch && start > points.length && ratedBranches[start - 1 - points.length] === branch) start--;
  while (branch && ratedBranches[end - points.length] === branch) end++;
  return [start, end];
}

const [BELOW, ABOVE] = [Math.sqrt(1 - LIMIT_TOLERANCE), Math.sqrt(1 + LIMIT_TOLERANCE)];

function brokenSide({ low, high }: Limits, readings: Float64Array, i: number): keyof Limits | undefined {
  return readings[i] < BELOW * low[i] ? 'low' : readings[i] > ABOVE * high[i] ? 'high' : undefined;
}
