// With only taps and capacitors, either bound may be the far quicker one, and nothing tells which beforehand.
// So a search by sweeps and a search by the Lagrangian take turns of equal work, and share their answers.
import { lagrangianBound } from './lagrangian-bound.js';
import { Search } from './search.js';
import type { Outcome } from '../../search/outcome.js';

/** A box under the Lagrangian takes about as long as so many swept ones of the same size. */
const LAGRANGIAN_WORK = 15;
/** The sweeps close most gaps within a first turn of so many splits, or of the work of so many such boxes. */
const HEAD_START = { splits: 1000, lagrangianBoxes: 30 };
const FIRST_LAGRANGIAN_SPLITS = 20;
const GROWTH = 1.5;

/** Goes on with a search by sweeps until either search is done, or their goal says to stop. */
export function searchInTurns(bySweeps: Search): Outcome {
  const { snapshot, workspace, root, goal } = bySweeps;
  if (snapshot.excessCost > 0) {
    bySweeps.run();
    return bySweeps.outcome;
  }
  const splitsPerLagrangian = (LAGRANGIAN_WORK * snapshot.tree.size) / bySweeps.splitWork;
  if (bySweeps.run(Math.max(HEAD_START.splits, HEAD_START.lagrangianBoxes * splitsPerLagrangian)))
    return bySweeps.outcome;
  if (goal.shouldStop()) return bySweeps.outcome;

  const byLagrangian = new Search(snapshot, workspace, root, goal, bySweeps.incumbent);
  const refine = lagrangianBound(snapshot.tree);
  for (let splits = FIRST_LAGRANGIAN_SPLITS, isDone = false; !isDone && !goal.shouldStop(); splits *= GROWTH) {
    isDone = byLagrangian.run(splits, refine);
    bySweeps.offer(byLagrangian.incumbent);
    isDone ||= bySweeps.run(splits * splitsPerLagrangian);
    byLagrangian.offer(bySweeps.incumbent);
  }
  return { incumbent: bySweeps.incumbent, bound: Math.max(bySweeps.outcome.bound, byLagrangian.outcome.bound) };
}
