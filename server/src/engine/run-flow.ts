// The AC power flow of any feeder, at settings under the user's names.
import { controlsHunt } from '../diagnostics/controls-hunt.js';
import { flowUnsolved } from '../diagnostics/flow-unsolved.js';
import { limitsAllowed } from '../diagnostics/limit-allowed.js';
import { limitsViolated } from '../diagnostics/limit-violated.js';
import { scheduleViolated } from '../diagnostics/schedule-violated.js';
import type { Feeder } from '../network/feeder.js';
import { ControlRun } from './controls/run.js';
import { ControlSimulator } from './controls/simulator.js';
import type { Evaluator } from './core/evaluator.js';
import { branchFlowsOf, periodReporter } from './core/report.js';
import type { FlowPeriod, FlowResult, Settings } from './core/result.js';
import { withVoltagesHeld, type Setpoint } from './core/setpoint.js';
import { withSettings } from './core/settings.js';
import { evaluatorOf } from './evaluator-of.js';

export { SettingError } from './core/settings.js';

/**
 * The power flow of one period, counted from 0. A period without a solution gives undefined. A battery's `storedKwh` is
 * right only if each period is asked for once, in order.
 */
export type PeriodFlows = (period: number, settings?: Settings | 'today') => FlowPeriod | undefined;

/**
 * AC power flow in every period, at one set of settings for all of them or at one for each. With `controls`, those are
 * where the controls begin.
 */
export function runFlow(feeder: Feeder, settings: Settings | Settings[] = {}, controls = false): FlowResult {
  const evaluator = evaluatorOf(feeder);
  const flowAt = flowReporter(evaluator);
  const givenIn = (t: number): Setpoint => presentWith(evaluator, t, Array.isArray(settings) ? settings[t] : settings);
  const run = controls ? new ControlRun(new ControlSimulator(evaluator.flow), givenIn) : undefined;
  const periods: FlowPeriod[] = [];
  for (let t = 0; t < feeder.horizon.periods; t++) {
    const period = flowAt(t, run?.at(t) ?? givenIn(t));
    if (!period) return { periods: [], diagnostics: [flowUnsolved(feeder, t)] };
    periods.push(period);
  }
  return {
    periods,
    ...(controls && { controlsRan: true }),
    diagnostics: [
      ...controlsHunt(feeder, run?.hunts ?? []),
      ...limitsViolated(feeder, periods, 'warning'),
      ...scheduleViolated(feeder, periods),
      ...limitsAllowed(feeder, periods),
    ],
  };
}

/**
 * Prepares the feeder once, for many power flows of single periods. `today` is where a solve found its controls to rest,
 * which saves running them through all the periods before the one that is asked for.
 */
export function periodFlows(feeder: Feeder, today?: readonly Settings[]): PeriodFlows {
  let evaluator = evaluatorOf(feeder);
  if (today && feeder.allowExistingViolations) {
    evaluator = evaluator.under({ feeder, tolerates: today.map((settings, t) => presentWith(evaluator, t, settings)) });
  }
  const flowAt = flowReporter(evaluator);
  return (period, settings) =>
    flowAt(
      period,
      settings === 'today' && !today
        ? evaluator.today(period)
        : presentWith(evaluator, period, settings === 'today' ? today?.[period] : settings),
    );
}

/** As the feeder runs without us. */
export function todayFlows(feeder: Feeder): (period: number) => FlowPeriod | undefined {
  const flowIn = periodFlows(feeder);
  return (period) => flowIn(period, 'today');
}

function presentWith(evaluator: Evaluator, period: number, settings: Settings = {}): Setpoint {
  const { devices } = evaluator;
  return withSettings(devices, withVoltagesHeld(devices, evaluator.present(period)), settings);
}

function flowReporter(evaluator: Evaluator): (period: number, setpoint: Setpoint) => FlowPeriod | undefined {
  const report = periodReporter(evaluator);
  return (period, setpoint) =>
    evaluator.evaluate(period, setpoint) ? { ...report(setpoint), branches: branchFlowsOf(evaluator.flow) } : undefined;
}
