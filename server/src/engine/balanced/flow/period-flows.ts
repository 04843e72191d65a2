import { buildTree } from '../build-tree.js';
import type { Feeder } from '../../../network/feeder.js';
import type { FlowPeriod, Settings } from '../../core/result.js';
import { snapshotsOf } from '../snapshot.js';
import { PowerFlow } from './power-flow.js';
import { branchFlows, periodReporter } from './report.js';
import { setpointOf } from './settings.js';

/**
 * The power flow of one period, counted from 0. A period without a solution gives undefined. A battery's `storedKwh` is
 * right only if each period is asked for once, in order.
 */
export type PeriodFlows = (period: number, settings?: Settings) => FlowPeriod | undefined;

export function balancedPeriodFlows(feeder: Feeder): PeriodFlows {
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
