// How far every load may rise or fall together, with the settings left as they are, before a limit breaks.
import { excessInPu } from '../../diagnostics/limit-violated.js';
import type { Evaluator } from '../core/evaluator.js';
import { overshootsOf } from '../core/limits.js';
import { violationsOf } from '../core/report.js';
import type { Period } from '../core/result.js';
import type { Schedule } from './changes.js';
import type { LoadRange, LoadRangeEnd } from './types.js';

/** All in per cent of the stated load. */
const STATED = 100;
export const MOST_LOAD = 300;
const LONGEST_STRIDE = 32;

/** A power flow for each period and each end, and about so many more to find the ends. */
export function flowsForLoadRange(periods: number): number {
  return 2 * periods + 30;
}

/** Undefined if it is stopped. `periods` are the power flows of the schedule. */
export function loadRangeOf(
  evaluator: Evaluator,
  schedule: Schedule,
  periods: readonly Period[],
  shouldStop: () => boolean,
): LoadRange | undefined {
  const failureAt = (t: number, percent: number): LoadRangeEnd['beyond'] => {
    const { flow } = evaluator;
    const limits = evaluator.limitsAt(t);
    if (!flow.solve(t, schedule[t], percent / STATED)) return { period: t + 1, violation: null };
    const violations = violationsOf(flow, limits, overshootsOf(flow, limits, flow.readings));
    if (violations.length === 0) return null;
    return { period: t + 1, violation: violations.reduce((a, b) => (excessInPu(b) > excessInPu(a) ? b : a)) };
  };
  /** The first period sets an end, and one power flow there clears most of the others. */
  const endToward = (furthest: number, order: readonly number[]): LoadRangeEnd | undefined => {
    let end: LoadRangeEnd = { percent: furthest, beyond: null };
    for (const t of order) {
      if (shouldStop()) return undefined;
      if (end.percent === STATED) break;
      if (t !== order[0] && !failureAt(t, end.percent)) continue;
      end = firstFailure(end.percent, (percent) => (shouldStop() ? null : failureAt(t, percent))) ?? end;
    }
    return shouldStop() ? undefined : end;
  };
  const lightestFirst = [...periods.keys()].sort((a, b) => periods[a].demandKw - periods[b].demandKw);
  const low = endToward(0, lightestFirst);
  const high = low && endToward(MOST_LOAD, lightestFirst.toReversed());
  return low && high && { low, high };
}

/** Strides out from the stated load, and bisects the stride that fails. Undefined if none does. */
function firstFailure(
  furthest: number,
  failureAt: (percent: number) => LoadRangeEnd['beyond'],
): LoadRangeEnd | undefined {
  const [way, reach] = [Math.sign(furthest - STATED), Math.abs(furthest - STATED)];
  let [holds, fails] = [0, Infinity];
  let beyond: LoadRangeEnd['beyond'] = null;
  while (holds < reach && holds + 1 < fails) {
    const tried: number = beyond ? (holds + fails) >> 1 : Math.min(reach, holds + Math.min(holds + 1, LONGEST_STRIDE));
    const failure = failureAt(STATED + way * tried);
    if (failure) [fails, beyond] = [tried, failure];
    else holds = tried;
  }
  return beyond ? { percent: STATED + way * holds, beyond } : undefined;
}
