// With only taps and capacitors, either bound may be the far quicker one, and nothing tells which beforehand.
// So a search by sweeps and a search by prices take turns of equal work, and share their answers.
import { priceBound } from './price-bound.js';
import { Search, type Outcome } from './search.js';

/** A priced box takes about as long as so many swept ones of the same size. */
const PRICED_WORK = 15;
/** The sweeps close most gaps within a first turn of so many splits, or of the work of so many priced boxes. */
const HEAD_START = { splits: 1000, pricedBoxes: 30 };
const FIRST_PRICED_SPLITS = 20;
const GROWTH = 1.5;

/** Goes on with a search by sweeps until either search is done, or their goal says to stop. */
export function searchInTurns(bySweeps: Search): Outcome {
  const { snapshot, workspace, root, goal } = bySweeps;
  if (snapshot.excessCost > 0) {
    bySweeps.run();
    return bySweeps.outcome;
  }
  const splitsPerPriced = (PRICED_WORK * snapshot.tree.size) / bySweeps.splitWork;
  if (bySweeps.run(Math.max(HEAD_START.splits, HEAD_START.pricedBoxes * splitsPerPriced))) return bySweeps.outcome;
  if (goal.shouldStop()) return bySweeps.outcome;

  const byPrices = new Search(snapshot, workspace, root, goal, bySweeps.best);
  const refine = priceBound(snapshot.tree);
  for (let splits = FIRST_PRICED_SPLITS, isDone = false; !isDone && !goal.shouldStop(); splits *= GROWTH) {
    isDone = byPrices.run(splits, refine);
    bySweeps.offer(byPrices.best);
    isDone ||= bySweeps.run(splits * splitsPerPriced);
    byPrices.offer(bySweeps.best);
  }
  return { best: bySweeps.best, bound: Math.max(bySweeps.outcome.bound, byPrices.outcome.bound) };
}
