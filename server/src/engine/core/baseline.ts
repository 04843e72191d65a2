// The whole horizon as the feeder runs today.
import type { Evaluator } from './evaluator.js';
import type { Present } from './result.js';
import type { Setpoint } from './setpoint.js';
import { presentKeepsStores } from './stores.js';

export interface Baseline {
  schedule: Setpoint[];
  /** By period. One whose power flow has no solution meets none. */
  meetsLimits: boolean[];
  /** Null if the power flow of some period has no solution. */
  summary: Present | null;
}

/** Undefined if it is stopped. The first period is always solved. */
export function runToday(evaluator: Evaluator, shouldStop: () => boolean): Baseline | undefined {
  const { feeder, baseKva } = evaluator.devices;
  const { periods, hours } = feeder.horizon;
  const summary = { objective: 0, lossesKwh: 0, meetsLimits: presentKeepsStores(feeder) };
  const baseline: Baseline = { schedule: [], meetsLimits: [], summary };
  for (let t = 0; t < periods; t++) {
    if (t > 0 && shouldStop()) return undefined;
    baseline.schedule.push(evaluator.today(t));
    const isSolved = evaluator.evaluate(t, baseline.schedule[t]);
    baseline.meetsLimits.push(isSolved && evaluator.meetsLimits);
    if (!isSolved) baseline.summary = null;
    summary.objective += evaluator.objective;
    summary.lossesKwh += evaluator.flow.losses * baseKva * hours;
    summary.meetsLimits &&= baseline.meetsLimits[t];
  }
  return baseline;
}
