// Periods that do not interact, each solved on its own.
import { nearestInBox, wholeBox } from '../bounds/box.js';
import { Search, type Goal, type Outcome } from '../bounds/search.js';
import { checkSetpoint } from '../flow/evaluate.js';
import { hasContinuousControls, presentSetpoint, type Setpoint } from '../network/snapshot.js';
import type { Engine } from './engine.js';
import { polished, solveBySbta, solveBySearch } from './period.js';
import type { Plan } from './plan.js';

/** Without a time limit, the search for a period's proof ends after this much work: about a minute's. */
const PERIOD_WORK = 3e8;
const LEAST_PERIOD_WORK = 1e7;
const FIRST_ANSWER_SPLITS = 200;

export interface Aim {
  method: 'sbta' | 'search';
  gap: number;
  absoluteGap?: number;
}

export async function solveIndependently(engine: Engine, aim: Aim): Promise<Plan> {
  let outcomes = await solveEachPeriod(engine, aim, firstAnswers(engine));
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

/**
 * Any answer at all for each period, quickly. A solve that is stopped then has a whole schedule to return, and a period
 * that has no answer is found before the others are optimised.
 */
export function firstAnswers({ tree, snapshotAt, workspace, effort }: Engine): Outcome[] {
  const outcomes: Outcome[] = [];
  let previous: Setpoint | undefined;
  for (let t = 0; t < tree.feeder.horizon.periods; t++) {
    const snapshot = snapshotAt(t);
    const box = wholeBox(snapshot);
    const kept = { ...presentSetpoint(snapshot), ...(previous && { positions: previous.positions }) };
    const known = checkSetpoint(workspace.flow, snapshot, nearestInBox(snapshot, box, kept));
    const search = new Search(snapshot, workspace, box, { gap: Infinity, shouldStop: effort.isInterrupted }, known);
    search.run(hasContinuousControls(tree) ? 0 : FIRST_ANSWER_SPLITS);
    outcomes.push(search.outcome);
    previous = search.best?.setpoint ?? previous;
    if (search.outcome.bound === Infinity) break;
  }
  return outcomes;
}

/** Improves on what is known of each period. Ends at the first that has no answer. */
export async function solveEachPeriod(engine: Engine, aim: Aim, known: readonly Outcome[]): Promise<Outcome[]> {
  if (known.at(-1)?.bound === Infinity) return [...known];
  const { periods } = engine.tree.feeder.horizon;
  const outcomes: Outcome[] = [];
  for (let t = 0; t < periods && outcomes.at(-1)?.bound !== Infinity; t++) {
    engine.report(periods > 1 ? `Solving period ${t + 1} of ${periods}` : 'Solving', t / periods);
    outcomes.push(engine.effort.isInterrupted() ? known[t] : await solvePeriod(engine, t, aim, known[t]));
  }
  return outcomes;
}

async function solvePeriod(engine: Engine, period: number, aim: Aim, known: Outcome): Promise<Outcome> {
  const { tree, effort } = engine;
  const snapshot = engine.snapshotAt(period);
  const box = wholeBox(snapshot);
  const work = effort.hasTimeLimit ? Infinity : Math.max(LEAST_PERIOD_WORK, PERIOD_WORK / tree.feeder.horizon.periods);
  const goal: Goal = { gap: aim.gap, absoluteGap: aim.absoluteGap, shouldStop: effort.allowance(tree.size, work) };
  const { best, bound } = await (aim.method === 'sbta' ? solveBySbta : solveBySearch)(
    engine,
    snapshot,
    box,
    goal,
    known.best,
  );
  return polished(engine, snapshot, box, { best, bound: Math.max(bound, known.bound) });
}

function sumOf(outcomes: readonly Outcome[], term: (outcome: Outcome) => number): number {
  return outcomes.reduce((sum, outcome) => sum + term(outcome), 0);
}
