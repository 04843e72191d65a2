// The schedule of `solve`: every tap, bank and inverter set from afar in every period. No local control can do better.
import { tapChangerOf, type Branch, type Feeder, type Pv } from '../../network/feeder.js';
import { isBalancedTree } from '../../network/loops.js';
import type { Evaluator } from '../core/evaluator.js';
import type { Job } from '../core/job.js';
import { workOf } from '../core/network-flow.js';
import { hasLinks } from '../core/schedule.js';
import { presentKeepsRanges } from '../core/setpoint.js';
import { withSettings } from '../core/settings.js';
import { presentKeepsStores } from '../core/stores.js';
import { solveFeeder } from '../solve.js';
import { operationOf } from './operation.js';
import type { Operation, TuneResult } from './result.js';

/** Each period's descent gets the work of so many linearisations, or its share of so many readings if that is more. */
const WORK = { linearizations: 2.5, least: 2.5e5 };

export interface Ideal {
  operation: TuneResult['ideal'];
  /** A proven lower bound on the objective of any settings of the controls. */
  bound: number | null;
  /** Whether it is proven that no positions at all keep the limits. */
  isImpossible: boolean;
}

/** The controls' own schedule is one that could be set from afar, so it stands in where the solve finds none as good. */
export async function findIdeal(evaluator: Evaluator, job: Job, tuned: Operation | null): Promise<Ideal> {
  const { devices } = evaluator;
  const feeder = withControlledFreed(devices.feeder);
  let solved = await solveFeeder(feeder, job.options, { work: workFor(evaluator) });
  if (solved.status === 'unknown' && !tuned?.meetsLimits && !job.effort.isInterrupted()) {
    const timeLimit = job.effort.hasTimeLimit ? job.effort.secondsLeft : undefined;
    const decided = await solveFeeder(feeder, { ...job.options, timeLimit }, { anyWillDo: true });
    if (decided.status === 'infeasible') solved = decided;
  }
  const coversControls = solveCoversControls(devices.feeder);
  const schedule = solved.periods.map((period, t) => withSettings(devices, evaluator.present(t), period));
  const found = solved.status === 'optimal' || solved.status === 'feasible' ? operationOf(evaluator, schedule) : null;
  // One that was cut short would understate what remote control is worth.
  if (solved.status !== 'optimal' && solved.status !== 'infeasible' && job.effort.isInterrupted()) {
    return { operation: null, bound: null, isImpossible: false };
  }
  const best = coversControls && tuned?.meetsLimits && !(found && found.objective <= tuned.objective) ? tuned : found;
  return {
    // The verdict has judged the limits already, on the settings before they were put in kW and back.
    operation: best && { ...best, meetsLimits: true, bound: solved.bound },
    bound: coversControls ? solved.bound : null,
    isImpossible: coversControls && solved.status === 'infeasible' && !best,
  };
}

/** On an unbalanced or meshed feeder the last hundredths of a per cent, and their proof, take most of a solve's time. */
function workFor({ devices, flow }: Evaluator): number | undefined {
  const { feeder, controls, inverters } = devices;
  if (isBalancedTree(feeder)) return undefined;
  const { periods } = feeder.horizon;
  const linearization = (controls.length + 2 * inverters.length + 2) * workOf(flow);
  return Math.max(WORK.linearizations * linearization, WORK.least / periods) * (hasLinks(devices) ? periods : 1);
}

/** The solve keeps each plant within its stated ranges and store. The file's own outputs, or an inverter's curve, may not. */
function solveCoversControls(feeder: Feeder): boolean {
  const followers = new Set(feeder.invControls?.map(({ device }) => device));
  const isRestricted = ({ mode, varRange, powerRange, leastPowerFactor, sleeps }: Pv): boolean =>
    (mode ?? varRange ?? powerRange ?? leastPowerFactor ?? sleeps) !== undefined;
  const hasStrays = [...feeder.pvs.filter(isRestricted), ...feeder.batteries].some(({ name }) => followers.has(name));
  return !hasStrays && presentKeepsStores(feeder) && presentKeepsRanges(feeder);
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
