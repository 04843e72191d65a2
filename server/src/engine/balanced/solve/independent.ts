// Periods that do not interact, each solved on its own.
import { hasContinuousControls } from '../../core/inverters.js';
import type { Plan, PlanRequest } from '../../core/plan.js';
import { nearestWithin, type Setpoint } from '../../core/setpoint.js';
import { gapForMixedSigns, planOf, type Outcome, type Solution } from '../../search/outcome.js';
import { sharePeriods } from '../../search/sharing.js';
import { wholeBox } from '../bounds/box.js';
import { lagrangianBound } from '../bounds/lagrangian-bound.js';
import { Search } from '../bounds/search.js';
import { skeletonOf } from '../bounds/skeleton.js';
import { checkSetpoint } from '../flow/evaluate.js';
import { presentIn } from '../snapshot.js';
import type { Engine } from './engine.js';
import { solvePeriod, type Aim } from './period.js';

const FIRST_ANSWER_SPLITS = { swept: 200, lagrangian: 40 };

export async function solveIndependently(engine: Engine, aim: Aim, start?: PlanRequest['start']): Promise<Plan> {
  let outcomes = await solveEachPeriod(engine, aim, firstAnswers(engine, start, aim.method === 'search'));
  const absoluteGap = gapForMixedSigns(outcomes, aim.gap);
  if (absoluteGap !== undefined && !engine.effort.isInterrupted()) {
    outcomes = await solveEachPeriod(engine, { ...aim, method: 'search', absoluteGap }, outcomes);
  }
  return planOf(outcomes);
}

export function solveEachPeriod(engine: Engine, aim: Aim, known: readonly Outcome[]): Promise<Outcome[]> {
  const { job, evaluator } = engine;
  return sharePeriods(job, { problem: evaluator.problem, aim, known }, (t, each) => solvePeriod(engine, t, aim, each));
}

/**
 * Any answer at all for each period, quickly. A solve that is stopped then has a whole schedule to return, and a period
 * that has no answer is found before the others are optimised. With `isSearchNext`, a single period makes no dive
 * of its own, since the search begins with the same one.
 */
export function firstAnswers(
  { tree, snapshotAt, workspace, effort }: Engine,
  start?: PlanRequest['start'],
  isSearchNext = false,
): Outcome[] {
  const outcomes: Outcome[] = [];
  const refine = hasContinuousControls(tree) ? lagrangianBound(tree) : undefined;
  let previous: Setpoint | undefined;
  for (let t = 0; t < tree.feeder.horizon.periods; t++) {
    // Past the time limit, one period without an answer leaves no schedule to complete.
    if (effort.wasInterrupted && !outcomes[t - 1]?.incumbent && t > 0) {
      outcomes.push({ bound: -Infinity });
      continue;
    }
    const snapshot = snapshotAt(t);
    const box = wholeBox(snapshot);
    const present = presentIn(snapshot);
    const guesses = [start?.[t], previous && { ...present, positions: previous.positions }, present];
    const known = guesses.reduce<Solution | undefined>(
      (found, guess) => found ?? (guess && checkSetpoint(workspace.flow, snapshot, nearestWithin(tree, box, guess))),
      undefined,
    );
    if (isSearchNext && tree.feeder.horizon.periods === 1) return [{ incumbent: known, bound: -Infinity }];
    const skeleton = known || refine ? undefined : skeletonOf(snapshot, workspace.sweep, box);
    const goal = { gap: Infinity, shouldStop: effort.isInterrupted };
    const search = new Search(snapshot, workspace, box, goal, known, skeleton);
    search.run(refine ? FIRST_ANSWER_SPLITS.lagrangian : FIRST_ANSWER_SPLITS.swept, refine);
    outcomes.push(search.outcome);
    previous = search.incumbent?.setpoint ?? previous;
    if (search.outcome.bound === Infinity) break;
  }
  return outcomes;
}
