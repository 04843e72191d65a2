import type { Devices } from './controls.js';
import { Evaluator } from './evaluator.js';
import { costOfMoves, costOfPeak, hasLinks, keepsLinks } from './schedule.js';
import type { Setpoint } from './setpoint.js';

/** What some periods' settings come to under AC power flow. */
export interface Assessment {
  /** What the problem minimises. It includes the moves and the peak only for a whole horizon. */
  cost: number;
  /** Summed over the periods, in per unit. */
  losses: number;
  /** Costs closer than this count as equal. */
  resolution: number;
}

/** For the periods from `first` on. Undefined if they break a limit. The links are judged only for a whole horizon. */
export function assess(evaluator: Evaluator, schedule: readonly Setpoint[], first = 0): Assessment | undefined {
  const { devices, flow } = evaluator;
  const isWhole = schedule.length === devices.feeder.horizon.periods;
  if (isWhole && !keepsLinks(devices, schedule)) return undefined;
  const assessment = { cost: isWhole ? costOfMoves(devices, schedule) : 0, losses: 0, resolution: 0 };
  const demands: number[] = [];
  for (const [t, setpoint] of schedule.entries()) {
    if (!evaluator.evaluate(first + t, setpoint) || !evaluator.meetsLimits) return undefined;
    assessment.cost += evaluator.cost;
    assessment.losses += flow.losses;
    demands.push(flow.demand);
    assessment.resolution += evaluator.costsAt(first + t).resolution;
  }
  if (isWhole) assessment.cost += costOfPeak(devices, demands);
  return assessment;
}

/** The runs of periods that can be judged apart: each period, or the whole horizon if links tie them. */
export function independentSpans(devices: Devices): [first: number, end: number][] {
  const { periods } = devices.feeder.horizon;
  return hasLinks(devices) ? [[0, periods]] : Array.from({ length: periods }, (_, t) => [t, t + 1]);
}
