// The AC power flow of any feeder, at settings under the user's names.
import { flowUnsolved } from '../diagnostics/flow-unsolved.js';
import { limitsAllowed } from '../diagnostics/limit-allowed.js';
import { limitsViolated } from '../diagnostics/limit-violated.js';
import { scheduleViolated } from '../diagnostics/schedule-violated.js';
import type { Feeder } from '../network/feeder.js';
import { branchFlowsOf, periodReporter } from './core/report.js';
import type { FlowPeriod, FlowResult, Settings } from './core/result.js';
import { presentSetpoint } from './core/setpoint.js';
import { withSettings } from './core/settings.js';
import { evaluatorOf } from './evaluator-of.js';

export { SettingError } from './core/settings.js';

/**
 * The power flow of one period, counted from 0. A period without a solution gives undefined. A battery's `storedKwh` is
 * right only if each period is asked for once, in order.
 */
export type PeriodFlows = (period: number, settings?: Settings) => FlowPeriod | undefined;

/** AC power flow in every period, at one set of settings for all of them or at one for each. */
export function runFlow(feeder: Feeder, settings: Settings | Settings[] = {}): FlowResult {
  const flowIn = periodFlows(feeder);
  const periods: FlowPeriod[] = [];
  for (let t = 0; t < feeder.horizon.periods; t++) {
    const period = flowIn(t, Array.isArray(settings) ? settings[t] : settings);
    if (!period) return { periods: [], diagnostics: [flowUnsolved(feeder, t)] };
    periods.push(period);
  }
  return {
    periods,
    diagnostics: [
      ...limitsViolated(feeder, periods, 'warning'),
      ...scheduleViolated(feeder, periods),
      ...limitsAllowed(feeder, periods),
    ],
  };
}

/** Prepares the feeder once, for many power flows of single periods. */
export function periodFlows(feeder: Feeder): PeriodFlows {
  const evaluator = evaluatorOf(feeder);
  const { devices, flow } = evaluator;
  const report = periodReporter(evaluator);
  return (period, settings = {}) => {
    const setpoint = withSettings(devices, presentSetpoint(devices, evaluator.rangesAt(period)), settings);
    return evaluator.evaluate(period, setpoint) ? { ...report(setpoint), branches: branchFlowsOf(flow) } : undefined;
  };
}
