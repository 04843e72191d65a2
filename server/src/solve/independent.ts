// Periods that do not interact, each solved on its own.
import { nearestInBox, wholeBox } from '../bounds/box.js';
import type { Goal, Outcome } from '../bounds/search.js';
import { checkSetpoint } from '../flow/evaluate.js';
import { presentSetpoint } from '../network/snapshot.js';
import type { Engine } from './engine.js';
import { polished, solveBySbta, solveBySearch } from './period.js';
import type { Plan } from './plan.js';

/** Without a time limit, the search for a period's proof ends after this much work: about a minute's. */
const PERIOD_WORK = 1.5e9;
const LEAST_PERIOD_WORK = 3e7;

export interface Aim {
  method: 'sbta' | 'search';
  gap: number;
  absoluteGap?: number;
}

export async function solveIndependently(engine: Engine, aim: Aim): Promise<Plan> {
  let outcomes = await solveEachPeriod(engine, aim);
  // Costs of both signs make the total smaller than its parts, so that the same share of each is too coarse.
  const total = Math.abs(sumOf(outcomes, ({ best }) => best?.cost ?? NaN));
  const parts = sumOf(outcomes, ({ best }) => Math.abs(best?.cost ?? NaN));
  if (total < 0.999 * parts && !engine.effort.isInterrupted()) {
    outcomes = await solveEachPeriod(
      engine,
      { ...aim, method: 'search', absoluteGap: (0.9 * aim.gap * total) / outcomes.length },
      outcomes,
    );
  }
  return planOf(outcomes);
}

export function planOf(outcomes: readonly Outcome[]): Plan {
  const infeasiblePeriod = outcomes.findIndex(({ bound }) => bound === Infinity);
  if (infeasiblePeriod >= 0) return { bound: Infinity, infeasiblePeriod };
  const schedule = outcomes.flatMap(({ best }) => (best ? [best.setpoint] : []));
  return {
    schedule: schedule.length === outcomes.length ? schedule : undefined,
    bound: sumOf(outcomes, ({ bound }) => bound),
  };
}

/** Ends at the first period that has no answer. */
export async function solveEachPeriod(engine: Engine, aim: Aim, known: readonly Outcome[] = []): Promise<Outcome[]> {
  const { periods } = engine.tree.feeder.horizon;
  const outcomes: Outcome[] = [];
  for (let t = 0; t < periods && outcomes.at(-1)?.bound !== Infinity; t++) {
    engine.report(periods > 1 ? `Solving period ${t + 1} of ${periods}` : 'Solving', t / periods);
    outcomes.push(await solvePeriod(engine, t, aim, known.at(t)));
  }
  return outcomes;
}

async function solvePeriod(engine: Engine, period: number, aim: Aim, known?: Outcome): Promise<Outcome> {
  const { tree, effort } = engine;
  const snapshot = engine.snapshotAt(period);
  const box = wholeBox(snapshot);
  const work = effort.hasTimeLimit ? Infinity : Math.max(LEAST_PERIOD_WORK, PERIOD_WORK / tree.feeder.horizon.periods);
  const goal: Goal = { gap: aim.gap, absoluteGap: aim.absoluteGap, shouldStop: effort.allowance(tree.size, work) };
  const outcome =
    aim.method === 'sbta' && !effort.isInterrupted()
      ? await solveBySbta(engine, snapshot, box, goal)
      : await solveBySearch(engine, snapshot, box, goal, known?.best);
  const present =
    outcome.best ??
    checkSetpoint(engine.workspace.flow, snapshot, nearestInBox(snapshot, box, presentSetpoint(snapshot)));
  return polished(engine, snapshot, box, { best: present, bound: Math.max(outcome.bound, known?.bound ?? -Infinity) });
}

function sumOf(outcomes: readonly Outcome[], term: (outcome: Outcome) => number): number {
  return outcomes.reduce((sum, outcome) => sum + term(outcome), 0);
}
