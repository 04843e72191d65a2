import { limitInfeasible } from '../findings/limit-infeasible.js';
import { limitUndecided } from '../findings/limit-undecided.js';
import { buildTree } from '../network/build-tree.js';
import type { Diagnostic } from '../network/diagnostic.js';
import type { Feeder } from '../network/feeder.js';
import { snapshotsOf } from '../network/snapshot.js';
import { wholeBox } from './box.js';
import { Search, workspaceFor } from './search.js';

const MOST_SPLITS = 5000;

/** Whether each period's limits can be met, by interval search alone. */
export function checkLimits(feeder: Feeder, options: { shouldStop?: () => boolean } = {}): Diagnostic[] {
  const tree = buildTree(feeder);
  const snapshotAt = snapshotsOf(tree);
  const workspace = workspaceFor(tree);
  const goal = { gap: Infinity, shouldStop: options.shouldStop ?? ((): boolean => false) };
  let isDecided = true;
  for (let t = 0; t < feeder.horizon.periods; t++) {
    const snapshot = snapshotAt(t);
    const search = new Search(snapshot, workspace, wholeBox(snapshot), goal);
    search.run(MOST_SPLITS);
    if (search.outcome.bound === Infinity) return [limitInfeasible(feeder, t)];
    isDecided &&= search.best !== undefined;
  }
  return isDecided ? [] : [limitUndecided(feeder)];
}
