import { flowUnsolved } from '../findings/flow-unsolved.js';
import { limitsViolated } from '../findings/limit-violated.js';
import type { Feeder } from '../network/feeder.js';
import type { FlowPeriod, FlowResult, Settings } from '../network/result.js';
import { buildCircuit } from './build-circuit.js';
import { Evaluator } from './evaluator.js';
import { branchFlows, periodReporter } from './report.js';
import { setpointOf } from './settings.js';

/** `runFlow` for an unbalanced feeder. */
export function runUnbalancedFlow(feeder: Feeder, settings: Settings | Settings[] = {}): FlowResult {
  const flowIn = unbalancedPeriodFlows(feeder);
  const periods: FlowPeriod[] = [];
  while (periods.length < feeder.horizon.periods) {
    const period = flowIn(periods.length, Array.isArray(settings) ? settings[periods.length] : settings);
    if (!period) return { periods: [], diagnostics: [flowUnsolved(feeder, periods.length)] };
    periods.push(period);
  }
  return { periods, diagnostics: limitsViolated(feeder, periods, 'warning') };
}

/** `periodFlows` for an unbalanced feeder. */
export function unbalancedPeriodFlows(feeder: Feeder): (period: number, settings?: Settings) => FlowPeriod | undefined {
  const circuit = buildCircuit(feeder);
  const evaluator = new Evaluator(circuit);
  const report = periodReporter(circuit);
  return (period, settings = {}) => {
    const setpoint = setpointOf(circuit, period, settings);
    if (!evaluator.evaluate(period, setpoint)) return undefined;
    return { ...report(evaluator, setpoint), branches: branchFlows(evaluator) };
  };
}
