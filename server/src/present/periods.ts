import { periodFlows } from '../engine/run-flow.js';
import type { FlowPeriod } from '../engine/core/result.js';
import { periodsShown } from './digest.js';
import type { Report } from './report.js';

/** The periods of the answer, or of the nearest settings, in full, one at a time, by AC power flow at its settings. */
export function* fullPeriods({ feeder, result }: Report): Generator<FlowPeriod> {
  const periods = periodsShown(result);
  if (periods.length === 0) return;
  const flowIn = periodFlows(feeder, result.controlled?.periods);
  for (const [index, settings] of periods.entries()) {
    const period = flowIn(index, settings);
    if (!period) throw new Error(`The power flow has no solution in period ${index + 1}.`);
    yield period;
  }
}
