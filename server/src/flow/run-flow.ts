import { flowUnsolved } from '../findings/flow-unsolved.js';
import { limitsViolated } from '../findings/limit-violated.js';
import { buildTree } from '../network/build-tree.js';
import type { Feeder } from '../network/feeder.js';
import type { FlowPeriod, FlowResult, Settings } from '../network/result.js';
import { snapshotsOf } from '../network/snapshot.js';
import { PowerFlow } from './power-flow.js';
import { branchFlows, periodReporter } from './report.js';
import { setpointOf } from './settings.js';

export { SettingError } from './settings.js';

/** AC power flow in every period, at one set of settings for all of them or at one for each. */
export function runFlow(feeder: Feeder, settings: Settings | Settings[] = {}): FlowResult {
  const flowIn = periodFlows(feeder);
  const periods: FlowPeriod[] = [];
  for (let t = 0; t < feeder.horizon.periods; t++) {
    const period = flowIn(t, Array.isArray(settings) ? settings[t] : settings);
    if (!period) return { periods: [], diagnostics: [flowUnsolved(feeder, t)] };
    periods.push(period);
  }
  return { periods, diagnostics: limitsViolated(feeder, periods, 'warning') };
}

/**
 * Prepares the feeder once, for many power flows of single periods, counted from 0. A period without a solution gives
 * undefined. A battery's `storedKwh` is right only if each period is asked for once, in order.
 */
export function periodFlows(feeder: Feeder): (period: number, settings?: Settings) => FlowPeriod | undefined {
  const tree = buildTree(feeder);
  const snapshotAt = snapshotsOf(tree);
  const flow = new PowerFlow(tree);
  const report = periodReporter(tree);
  return (period, settings = {}) => {
    const snapshot = snapshotAt(period);
    const setpoint = setpointOf(snapshot, settings);
    return flow.solve(snapshot, setpoint) ? { ...report(flow, setpoint), branches: branchFlows(flow) } : undefined;
  };
}
