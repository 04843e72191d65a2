// The AC power flow of any feeder. Only here is it decided which of the two power flows that takes.
import { flowUnsolved } from '../diagnostics/flow-unsolved.js';
import { limitsViolated } from '../diagnostics/limit-violated.js';
import { scheduleViolated } from '../diagnostics/schedule-violated.js';
import { balancedPeriodFlows, type PeriodFlows } from './balanced/flow/period-flows.js';
import type { Feeder } from '../network/feeder.js';
import type { FlowPeriod, FlowResult, Settings } from './core/result.js';
import { unbalancedPeriodFlows } from './unbalanced/flow/period-flows.js';

export { SettingError } from './balanced/flow/settings.js';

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
    diagnostics: [...limitsViolated(feeder, periods, 'warning'), ...scheduleViolated(feeder, periods)],
  };
}

/** Prepares the feeder once, for many power flows of single periods. */
export function periodFlows(feeder: Feeder): PeriodFlows {
  return feeder.system === 'unbalanced' ? unbalancedPeriodFlows(feeder) : balancedPeriodFlows(feeder);
}
