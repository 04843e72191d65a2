// From a method's plan to the result. Every number is worked out again here by AC power flow, whatever the method did.
import { costOf, lossesOf, meetsLimits } from '../flow/evaluate.js';
import { periodReporter } from '../flow/report.js';
import type { Period, Present, SolveResult, Status } from '../network/result.js';
import { presentSetpoint, type Setpoint } from '../network/snapshot.js';
import type { Engine } from './engine.js';
import { costOfMoves, keepsMoveLimits, keepsStores, type Plan } from './plan.js';

type Verdict = Pick<SolveResult, 'status' | 'objective' | 'bound' | 'gap' | 'periods'>;

interface Replay {
  periods: Period[];
  objective: number;
  holds: boolean;
  resolution: number;
}

export function verdictOn(engine: Engine, plan: Plan, wantedGap: number): Verdict {
  const replay = plan.schedule && replaySchedule(engine, plan.schedule);
  const proven = Number.isFinite(plan.bound) ? plan.bound : null;
  if (!replay) {
    const status: Status = plan.bound === Infinity ? 'infeasible' : plan.schedule ? 'violated' : 'unknown';
    return { status, objective: null, bound: proven, gap: null, periods: [] };
  }
  const { periods, objective, holds, resolution } = replay;
  if (!holds) return { status: 'violated', objective, bound: proven, gap: null, periods };
  if (proven === null) return { status: 'feasible', objective, bound: null, gap: null, periods };
  const bound = Math.min(proven, objective);
  const open = objective - bound;
  const gap = open <= 2 * resolution ? 0 : open / (Math.abs(objective) || Math.abs(bound));
  return { status: gap <= wantedGap ? 'optimal' : 'feasible', objective, bound, gap, periods };
}

/** Undefined if the power flow of some period has no solution. */
function replaySchedule(
  { tree, snapshotAt, workspace: { flow } }: Engine,
  schedule: readonly Setpoint[],
): Replay | undefined {
  const report = periodReporter(tree);
  const replay: Replay = {
    periods: [],
    objective: costOfMoves(tree, schedule),
    holds: keepsMoveLimits(tree, schedule) && keepsStores(tree, schedule),
    resolution: 0,
  };
  for (const [t, setpoint] of schedule.entries()) {
    const snapshot = snapshotAt(t);
    if (!flow.solve(snapshot, setpoint)) return undefined;
    replay.periods.push(report(flow, setpoint));
    replay.objective += costOf(flow, snapshot, setpoint);
    replay.holds &&= meetsLimits(flow);
    replay.resolution += snapshot.costs.resolution;
  }
  return replay;
}

export function atPresentSettings({ tree, snapshotAt, workspace: { flow } }: Engine): Present | null {
  const { periods, hours } = tree.feeder.horizon;
  const present = { objective: 0, lossesKwh: 0, meetsLimits: true };
  for (let t = 0; t < periods; t++) {
    const snapshot = snapshotAt(t);
    const setpoint = presentSetpoint(snapshot);
    if (!flow.solve(snapshot, setpoint)) return null;
    present.objective += costOf(flow, snapshot, setpoint);
    present.lossesKwh += lossesOf(flow) * tree.baseKva * hours;
    present.meetsLimits &&= meetsLimits(flow);
  }
  return present;
}
