// From a method's plan to the result. Every number is worked out again here by AC power flow, whatever the method did.
import { flowUnsolved } from '../../../diagnostics/flow-unsolved.js';
import { limitsViolated } from '../../../diagnostics/limit-violated.js';
import { budgetsViolated, presentKeepsStores } from '../../../diagnostics/schedule-violated.js';
import { costOf, lossesOf, meetsLimits } from '../flow/evaluate.js';
import { periodReporter } from '../flow/report.js';
import type { Period, Present, SolveResult } from '../../core/result.js';
import { presentSetpoint, type Setpoint } from '../snapshot.js';
import type { Engine } from './engine.js';
import { costOfMoves, keepsMoveLimits, keepsStores, type Plan } from './plan.js';

type Verdict = Pick<SolveResult, 'status' | 'objective' | 'bound' | 'gap' | 'periods' | 'diagnostics'>;

interface Replay {
  periods: Period[];
  objective: number;
  holds: boolean;
  resolution: number;
}

export function verdictOn(engine: Engine, plan: Plan, wantedGap: number): Verdict {
  const { tree } = engine;
  const { schedule } = plan;
  const bound = Number.isFinite(plan.bound) ? plan.bound : null;
  const diagnostics = [...(plan.diagnostics ?? [])];
  const without = { objective: null, bound, gap: null, periods: [], diagnostics };
  if (!schedule) return { ...without, status: plan.bound === Infinity ? 'infeasible' : 'unknown' };
  const replay = replaySchedule(engine, schedule);
  if (typeof replay === 'number') {
    diagnostics.push(flowUnsolved(tree.feeder, replay));
    return { ...without, status: 'violated' };
  }
  const { periods, objective, holds, resolution } = replay;
  const answer = { ...without, objective, periods };
  if (!holds) {
    const broken = limitsViolated(tree.feeder, periods, 'warning').concat(budgetsViolated(tree.feeder, periods));
    return { ...answer, status: 'violated', diagnostics: diagnostics.concat(broken) };
  }
  if (bound === null) return { ...answer, status: 'feasible' };
  const open = objective - bound;
  const gap = open <= 2 * resolution ? 0 : open / (Math.abs(objective) || Math.abs(bound));
  return { ...answer, status: gap <= wantedGap ? 'optimal' : 'feasible', bound: Math.min(bound, objective), gap };
}

/** Gives the period instead, if its power flow has no solution. */
function replaySchedule(
  { tree, snapshotAt, workspace: { flow } }: Engine,
  schedule: readonly Setpoint[],
): Replay | number {
  const report = periodReporter(tree);
  const replay: Replay = {
    periods: [],
    objective: costOfMoves(tree, schedule),
    holds: keepsMoveLimits(tree, schedule) && keepsStores(tree, schedule),
    resolution: 0,
  };
  for (const [t, setpoint] of schedule.entries()) {
    const snapshot = snapshotAt(t);
    if (!flow.solve(snapshot, setpoint)) return t;
    replay.periods.push(report(flow, setpoint));
    replay.objective += costOf(flow, snapshot, setpoint);
    replay.holds &&= meetsLimits(flow);
    replay.resolution += snapshot.costs.resolution;
  }
  return replay;
}

export function atPresentSettings({ tree, snapshotAt, workspace: { flow } }: Engine): Present | null {
  const { periods, hours } = tree.feeder.horizon;
  const present = { objective: 0, lossesKwh: 0, meetsLimits: presentKeepsStores(tree.feeder) };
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
