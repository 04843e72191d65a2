// The schedule of `solve`: every tap, bank and inverter set from afar in every period. No local control can do better.
import { tapChangerOf, type Branch, type Feeder } from '../../network/feeder.js';
import type { Evaluator } from '../core/evaluator.js';
import type { Job } from '../core/job.js';
import { withSettings } from '../core/settings.js';
import { presentKeepsStores } from '../core/stores.js';
import { solveFeeder } from '../solve.js';
import { operationOf } from './operation.js';
import type { Operation, TuneResult } from './result.js';

export interface Ideal {
  operation: TuneResult['ideal'];
  /** Whether it is proven that no positions at all keep the limits. */
  isImpossible: boolean;
}

/** The controls' own schedule is one that could be set from afar, so it stands in where the solve finds none as good. */
export async function findIdeal(evaluator: Evaluator, job: Job, tuned: Operation | null): Promise<Ideal> {
  const { devices } = evaluator;
  const solved = await solveFeeder(withControlledFreed(devices.feeder), job.options);
  // The solve must keep each battery's store. The controls leave that to the file.
  const coversControls = presentKeepsStores(devices.feeder);
  const schedule = solved.periods.map((period, t) => withSettings(devices, evaluator.present(t), period));
  const found = solved.status === 'optimal' || solved.status === 'feasible' ? operationOf(evaluator, schedule) : null;
  // One that was cut short would understate what remote control is worth.
  if (solved.status !== 'optimal' && solved.status !== 'infeasible' && job.effort.isInterrupted()) {
    return { operation: null, isImpossible: false };
  }
  const best = coversControls && tuned?.meetsLimits && !(found && found.objective <= tuned.objective) ? tuned : found;
  return {
    // The verdict has judged the limits already, on the settings before they were put in kW and back.
    operation: best && { ...best, meetsLimits: true, bound: coversControls ? solved.bound : null },
    isImpossible: coversControls && solved.status === 'infeasible' && !best,
  };
}

/** A control moves its device even if that is fixed. */
function withControlledFreed(feeder: Feeder): Feeder {
  const { regControls = [], capControls = [], invControls = [] } = feeder;
  const controlled = new Set([...regControls, ...capControls, ...invControls].map(({ device }) => device));
  const freed = <Device extends { name: string; fixed?: boolean }>(device: Device): Device =>
    device.fixed && controlled.has(device.name) ? { ...device, fixed: false } : device;
  const freedBranch = (branch: Branch): Branch => {
    const changer = tapChangerOf(branch);
    if (branch.kind === 'line' || !changer?.fixed || !controlled.has(branch.name)) return branch;
    return { ...branch, tapChanger: { ...changer, fixed: false } };
  };
  const { branches, capacitors, pvs } = feeder;
  return { ...feeder, branches: branches.map(freedBranch), capacitors: capacitors.map(freed), pvs: pvs.map(freed) };
}
