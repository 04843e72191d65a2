// Whether the whole horizon has a schedule, with its move budgets and its stored energy.
import type { Feeder } from '../../network/feeder.js';
import { solveCoupled } from '../balanced/solve/coupled.js';
import { balancedEvaluator, presentIn } from '../balanced/snapshot.js';
import { Engine } from '../balanced/solve/engine.js';
import type { Tree } from '../balanced/tree.js';
import { Job } from '../core/job.js';
import { keepsLinks, linksOf } from '../core/schedule.js';
import type { Setpoint } from '../core/setpoint.js';
import { LONGEST_OUTLINE, tryOutline } from './outline.js';
import { forFeasibility, Trials } from './trials.js';
import type { Question, WorkBudget } from './work-budget.js';

/** So wide that the first schedule ends the solve. */
const ANY_SCHEDULE = 0.5;
/** A question about a whole horizon is worth this many about one period. */
const HORIZON_WEIGHT = 4;

export type HorizonTrial = { verdict: 'met'; tree: Tree; schedule: Setpoint[] } | { verdict: 'unmet' | 'undecided' };

export function tryFeeder(feeder: Feeder, workBudget: WorkBudget, hint?: Setpoint): Promise<HorizonTrial> {
  return Trials.of(feeder, workBudget, (trials) => tryHorizon(trials, 'detail', hint));
}

export async function tryHorizon(trials: Trials, question: Question, hint?: Setpoint): Promise<HorizonTrial> {
  const { tree, workBudget } = trials;
  const { controls, batteries } = linksOf(tree);
  // Batteries at rest keep their stores, so that most horizons need no coupled solve.
  trials.batteriesRest = true;
  const lazy = await lazySchedule(trials, question, hint);
  trials.batteriesRest = false;
  if (lazy.verdict === 'met' && keepsLinks(tree, lazy.schedule)) return lazy;
  if (lazy.verdict !== 'met') {
    if (batteries.length === 0) return lazy;
    const { verdict } = await trials.inEveryPeriod(trials.written, question);
    if (verdict === 'unmet') return { verdict };
  }
  if (workBudget.isQuick || controls.length + batteries.length === 0) {
    workBudget.record(question, 0, false);
    return { verdict: 'undecided' };
  }
  const solve = (feeder: Feeder): Promise<HorizonTrial> => coupledSchedule(feeder, workBudget, question);
  const isLong = batteries.length === 0 && tree.feeder.horizon.periods > LONGEST_OUTLINE;
  return (isLong ? await tryOutline(trials, question, solve) : undefined) ?? solve(tree.feeder);
}

/** Keeps each setting for as long as it meets the limits. */
async function lazySchedule(trials: Trials, question: Question, hint?: Setpoint): Promise<HorizonTrial> {
  const tryIn = trials.under(trials.written, question);
  for (const period of trials.periods.slice(0, 2)) {
    const trial = await tryIn(period, hint);
    if (trial.verdict !== 'met') return trial;
  }
  const schedule: Setpoint[] = [];
  for (let period = 0; period < trials.tree.feeder.horizon.periods; period++) {
    const trial = await tryIn(period, schedule.at(-1) ?? presentIn(trials.snapshotAt(0)));
    if (trial.verdict !== 'met') return trial;
    schedule.push(trial.setpoint);
  }
  return { verdict: 'met', tree: trials.tree, schedule };
}

async function coupledSchedule(feeder: Feeder, workBudget: WorkBudget, question: Question): Promise<HorizonTrial> {
  const allowance = HORIZON_WEIGHT * workBudget.allowanceFor(question);
  const shouldStop = (): boolean => engine.effort.work > allowance || workBudget.isInterrupted();
  const engine: Engine = new Engine(
    balancedEvaluator(forFeasibility(feeder)),
    new Job({ gap: ANY_SCHEDULE, shouldStop }),
  );
  try {
    const { schedule, bound } = await solveCoupled(engine, { method: 'search', gap: ANY_SCHEDULE });
    workBudget.record(question, engine.effort.work / HORIZON_WEIGHT, schedule !== undefined || bound === Infinity);
    if (schedule) return { verdict: 'met', tree: engine.tree, schedule };
    return { verdict: bound === Infinity ? 'unmet' : 'undecided' };
  } finally {
    engine.dispose();
  }
}
