// Among answers with the same objective, the one with lower losses is preferred, and then the one with fewer changes.
import { assess, independentSpans, type Assessment } from './core/assessment.js';
import { permittedNear } from './core/baseline.js';
import { Effort } from './core/effort.js';
import { Evaluator } from './core/evaluator.js';
import { hasContinuousControls } from './core/inverters.js';
import { Job } from './core/job.js';
import type { PlanRequest } from './core/plan.js';
import { hasLinks } from './core/schedule.js';
import { copySetpoint, SETPOINT_FIELDS, type Setpoint } from './core/setpoint.js';
import { DEFAULT_GAP, TIE } from './core/tolerances.js';
import { isBalanced, planFor, quickestMethod } from './plan-for.js';

/** The solve for lower losses may take this much work: about a second's. */
const WORK = 2e6;
const LOSSES_GAP = 1e-6;
/** How much the losses weigh beside the objective: first enough to steer well, then so little that they change nothing else. */
const SHARES = [1e-2, 1e-4];
/** A deviation within so many resolutions of zero is one that many dispatches reach. */
const NO_DEVIATION = 1000;

/** Puts some devices back at today's settings. */
type Reset = (setpoint: Setpoint, today: Setpoint) => void;

/** `schedule` meets the limits. So does the result, at an objective that keeps any gap that was proven. */
export async function breakTies(
  evaluator: Evaluator,
  job: Job,
  schedule: readonly Setpoint[],
  { gap }: Pick<PlanRequest, 'gap'>,
): Promise<Setpoint[]> {
  const best = [...schedule];
  // A search leaves a thousandth of its gap unused, of which a tie may take half.
  const tie = Math.min(gap, DEFAULT_GAP) / 2000;
  await lowerLosses(evaluator, job, best, tie);
  undoIdleChanges(evaluator, job.effort, best);
  return best;
}

/** Solves again with a little weight on the losses, and keeps what that finds wherever the objective has not risen. */
async function lowerLosses(evaluator: Evaluator, job: Job, best: Setpoint[], tie: number): Promise<void> {
  const { feeder } = evaluator.devices;
  const fullWeight = job.effort.isInterrupted() ? undefined : weightOfLosses(evaluator, best);
  if (fullWeight === undefined) return;
  let open = independentSpans(evaluator.devices);
  for (const share of SHARES) {
    const objective = { weights: { ...feeder.objective.weights, losses: share * fullWeight } };
    const withLosses = evaluator.under({ ...evaluator.problem, feeder: { ...feeder, objective } });
    const request = { method: quickestMethod(feeder), gap: LOSSES_GAP, work: WORK, start: best };
    const { schedule } = await planFor(withLosses, job.aside('Lowering the losses'), request);
    if (!schedule) return;
    open = open.filter(([first, end]) => {
      const [before, after] = [best, schedule].map((each) => assess(evaluator, each.slice(first, end), first));
      if (!before || !after) return false;
      if (after.cost > before.cost + Math.max(tie * Math.abs(before.cost), before.resolution)) return true;
      if (after.losses < before.losses || after.cost < before.cost)
        for (let t = first; t < end; t++) best[t] = schedule[t];
      return false;
    });
    if (open.length === 0 || job.effort.isInterrupted()) return;
  }
}

/** The weight at which the losses would rival the objective's own terms. Undefined where those leave no tie to break. */
function weightOfLosses(evaluator: Evaluator, schedule: readonly Setpoint[]): number | undefined {
  const { devices } = evaluator;
  const { objective, horizon } = devices.feeder;
  const {
    losses = 0,
    demand = 0,
    deviation = 0,
    curtailment = 0,
    moves = 0,
    switchings = 0,
    peak = 0,
  } = objective.weights;
  if (peak > 0 && horizon.periods === 1) return undefined;
  if (losses > 0 || demand > 0 || (deviation > 0 && !hasContinuousControls(devices))) return undefined;
  const now = assess(evaluator, schedule);
  if (!now || !(now.losses > 0) || (deviation > 0 && now.cost > NO_DEVIATION * now.resolution)) return undefined;
  const lossesKwh = now.losses * devices.baseKva * horizon.hours;
  // At the first share, all the losses together are worth half a move, or a voltage that is off by half a percent.
  const perKwh = [50 * moves, 50 * switchings, 0.01 * deviation].map((worth) => worth / lossesKwh);
  const weights = [curtailment, peak / horizon.hours / horizon.periods, ...perKwh].filter((each) => each > 0);
  return weights.length > 0 ? Math.min(...weights) : 1;
}

function undoIdleChanges(evaluator: Evaluator, effort: Effort, best: Setpoint[]): void {
  const resets = resetsOf(evaluator);
  for (const [first, end] of resets.length > 0 ? independentSpans(evaluator.devices) : []) {
    const todays = best
      .slice(first, end)
      .map((_, t) => permittedNear(evaluator, first + t, evaluator.today(first + t)));
    let before: Assessment | undefined;
    for (const reset of resets) {
      if (effort.isInterrupted()) return;
      const now = best.slice(first, end);
      const undone = now.map(copySetpoint);
      undone.forEach((setpoint, t) => reset(setpoint, todays[t]));
      if (undone.every((setpoint, t) => areAlike(setpoint, now[t]))) continue;
      before ??= assess(evaluator, now, first);
      const after = assess(evaluator, undone, first);
      if (!before || !after || isMore(after.cost, before.cost) || isMore(after.losses, before.losses)) continue;
      undone.forEach((setpoint, t) => (best[first + t] = setpoint));
    }
  }
}

/** Each inverter, each control, and the capacitors of one bus together, since those can stand in for each other. */
function resetsOf(evaluator: Evaluator): Reset[] {
  const { controls, inverters } = evaluator.devices;
  // The search of a tree's independent periods has tried each control's way back already.
  const isPolished = isBalanced(evaluator) && !hasLinks(evaluator.devices);
  const banks = new Map<string, number[]>();
  controls.forEach(({ kind, element }, c) => {
    if (kind === 'capacitor') banks.set(element.bus, [...(banks.get(element.bus) ?? []), c]);
  });
  const groups = [
    ...(isPolished ? [] : controls.map((_, c) => [c])),
    ...[...banks.values()].filter((bank) => bank.length > 1),
  ];
  return [
    ...groups.map(
      (group): Reset =>
        ({ positions }, today) =>
          group.forEach((c) => (positions[c] = today.positions[c])),
    ),
    ...inverters.map(
      (_, g): Reset =>
        ({ p, q }, today) =>
          void ([p[g], q[g]] = [today.p[g], today.q[g]]),
    ),
    ...evaluator.devices.adjustableSources.map(
      (_, s): Reset =>
        ({ voltages }, today) =>
          void (voltages[s] = today.voltages[s]),
    ),
  ];
}

function areAlike(a: Setpoint, b: Setpoint): boolean {
  return SETPOINT_FIELDS.every((field) => a[field].every((value, i) => value === b[field][i]));
}

function isMore(value: number, than: number): boolean {
  return value > than + TIE * Math.abs(than);
}
