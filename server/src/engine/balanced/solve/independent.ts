// Periods that do not interact, each solved on its own.
import { nearestInBox, wholeBox } from '../bounds/box.js';
import { priceBound } from '../bounds/price-bound.js';
import { Search, type Outcome } from '../bounds/search.js';
import { skeletonOf } from '../bounds/skeleton.js';
import { checkSetpoint } from '../flow/evaluate.js';
import { hasContinuousControls, presentSetpoint, type Setpoint } from '../snapshot.js';
import type { Engine } from './engine.js';
import type { Aim } from './period.js';
import type { Plan } from './plan.js';
import { solveEachPeriod } from './sharing.js';

const FIRST_ANSWER_SPLITS = { swept: 200, priced: 40 };

export async function solveIndependently(engine: Engine, aim: Aim): Promise<Plan> {
  // The search of a single period begins with the same dive.
  const divesAnyway = aim.method === 'search' && engine.tree.feeder.horizon.periods === 1;
  let outcomes = await solveEachPeriod(engine, aim, divesAnyway ? [{ bound: -Infinity }] : firstAnswers(engine));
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
  if (outcomes.some(({ bound }) => bound === Infinity)) return { bound: Infinity };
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
  const refine = hasContinuousControls(tree) ? priceBound(tree) : undefined;
  let previous: Setpoint | undefined;
  for (let t = 0; t < tree.feeder.horizon.periods; t++) {
    const snapshot = snapshotAt(t);
    const box = wholeBox(snapshot);
    const kept = { ...presentSetpoint(snapshot), ...(previous && { positions: previous.positions }) };
    const known = checkSetpoint(workspace.flow, snapshot, nearestInBox(snapshot, box, kept));
    const skeleton = known || refine ? undefined : skeletonOf(snapshot, workspace.sweep, box);
    const goal = { gap: Infinity, shouldStop: effort.isInterrupted };
    const search = new Search(snapshot, workspace, box, goal, known, skeleton);
    search.run(refine ? FIRST_ANSWER_SPLITS.priced : FIRST_ANSWER_SPLITS.swept, refine);
    outcomes.push(search.outcome);
    previous = search.best?.setpoint ?? previous;
    if (search.outcome.bound === Infinity) break;
  }
  return outcomes;
}

function sumOf(outcomes: readonly Outcome[], term: (outcome: Outcome) => number): number {
  return outcomes.reduce((sum, outcome) => sum + term(outcome), 0);
}
