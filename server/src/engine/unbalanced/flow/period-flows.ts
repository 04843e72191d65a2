import type { PeriodFlows } from '../../balanced/flow/period-flows.js';
import type { Feeder } from '../../../network/feeder.js';
import { buildCircuit } from './build-circuit.js';
import { Evaluator } from './evaluator.js';
import { branchFlows, periodReporter } from './report.js';
import { setpointOf } from './settings.js';

export function unbalancedPeriodFlows(feeder: Feeder): PeriodFlows {
  const circuit = buildCircuit(feeder);
  const evaluator = new Evaluator(circuit);
  const report = periodReporter(circuit);
  return (period, settings = {}) => {
    const setpoint = setpointOf(circuit, period, settings);
    if (!evaluator.evaluate(period, setpoint)) return undefined;
    return { ...report(evaluator, setpoint), branches: branchFlows(evaluator) };
  };
}
