// Most of a large feeder is laterals without controls. The search sweeps only the rest, and looks the laterals up in tables.
import type { Snapshot } from '../snapshot.js';
import { subtreeEnds, type Tree } from '../tree.js';
import { copyBox, type Box } from './box.js';
import { stakeBelow } from './branching.js';
import { LOAD_COLUMNS } from './lateral-rig.js';
import { Laterals } from './laterals.js';
import { Sweep } from './sweep.js';

const SMALLEST_TREE = 200;
/** Keeps the tables' cells from being empty. */
const LEAST_SPAN = 1e-6;
/** Below this share of its square, a rating is left to the power flow that checks each setting. */
const NEAR_RATING = 0.8;

/** A smaller problem with the same controls, whose sweeps bound the whole one within `box`. */
export interface Skeleton {
  snapshot: Snapshot;
  sweep: Sweep;
  box: Box;
}

/** Undefined where there is little to gain. */
export function skeletonOf(snapshot: Snapshot, sweep: Sweep, whole: Box): Skeleton | undefined {
  const { tree } = snapshot;
  if (tree.size < SMALLEST_TREE || whole.flows || snapshot.excessCost > 0) return undefined;
  const box = copyBox(whole);
  if (sweep.tighten(snapshot, box) === Infinity) return undefined;
  const kept = nodesToKeep(snapshot, sweep);
  if (2 * kept.length > tree.size) return undefined;
  // Behind a series capacitor a lateral may run past its own nose, where its tables would be those of another solution.
  if (kept.some((j) => tree.x[j] < 0)) return undefined;

  const span = new Float64Array(2 * kept.length).map((_, end) => sweep.v[2 * kept[end >> 1] + (end % 2)]);
  const v = span.slice();
  for (let end = 1; end < span.length; end += 2) span[end] += LEAST_SPAN;
  const laterals = Laterals.tabulate(snapshot, kept, span, lateralStakes(snapshot, sweep, kept));
  if (!laterals) return undefined;
  for (let low = 0, high = 1; low < v.length; low += 2, high += 2) {
    v[low] = Math.max(v[low], laterals.allowed[low]);
    v[high] = Math.min(v[high], laterals.allowed[high]);
    // The laterals of one node ask for opposite things. That is rare enough to leave to the whole tree.
    if (v[low] > v[high]) return undefined;
  }
  const smaller = restricted(snapshot, kept);
  return { snapshot: smaller, sweep: new Sweep(smaller.tree, laterals), box: { ...box, v } };
}

/** The sources, the controls and the ratings that may bind, and every node between one of those and its source. */
function nodesToKeep({ tree, limits }: Snapshot, { l, v }: Sweep): Int32Array {
  const { parent, sources, controls, inverters, size } = tree;
  const isKept = new Uint8Array(size);
  const mayBind = limits.ratings.filter(
    ({ node, kind, maxSquared }) =>
      l[2 * node + 1] * (kind === 'power' ? v[2 * node + 1] : 1) > NEAR_RATING * maxSquared,
  );
  for (const { node } of [...controls, ...inverters, ...mayBind]) isKept[node] = 1;
  for (const node of sources) isKept[node] = 1;
  for (let j = size - 1; j >= 0; j--) if (isKept[j] && parent[j] >= 0) isKept[parent[j]] = 1;
  return parent.map((_, j) => j).filter((j) => isKept[j]);
}

function lateralStakes(snapshot: Snapshot, sweep: Sweep, kept: Int32Array): Float64Array {
  const { parent, size } = snapshot.tree;
  const indexOf = new Map(Array.from(kept, (j, s) => [j, s]));
  const stakes = new Float64Array(kept.length);
  for (let j = 0; j < size; j++) {
    const s = indexOf.has(j) ? undefined : indexOf.get(parent[j]);
    if (s !== undefined) stakes[s] += stakeBelow(snapshot, sweep, j);
  }
  return stakes;
}

function restricted(snapshot: Snapshot, kept: Int32Array): Snapshot {
  const { tree } = snapshot;
  const indexOf = new Int32Array(tree.size).fill(-1);
  kept.forEach((j, s) => (indexOf[j] = s));
  const picked = <Key extends string>(
    from: Record<Key, Float64Array>,
    keys: readonly Key[],
  ): Record<string, Float64Array> =>
    Object.fromEntries(keys.map((key) => [key, Float64Array.from(kept, (j) => from[key][j])]));
  const moved = <Placed extends { node: number }>(items: readonly Placed[]): Placed[] =>
    items.map((item) => ({ ...item, node: indexOf[item.node] })).filter(({ node }) => node >= 0);
  const parent = kept.map((j) => indexOf[tree.parent[j]] ?? -1);
  // Only what a sweep reads is carried over. The names and the spans stay those of the whole tree.
  const smaller: Tree = {
    ...tree,
    ...picked(tree, ['ratio', 'r', 'x', 'lossR', 'lossG']),
    size: kept.length,
    parent,
    end: subtreeEnds(parent),
    isBus: Uint8Array.from(kept, (j) => tree.isBus[j]),
    tapAt: kept.map((j) => tree.tapAt[j]),
    sources: tree.sources.map((j) => indexOf[j]),
    controls: moved(tree.controls),
    inverters: moved(tree.inverters),
    adjustableSources: moved(tree.adjustableSources),
  };
  return {
    ...snapshot,
    ...picked(snapshot, LOAD_COLUMNS),
    tree: smaller,
    limits: {
      ...snapshot.limits,
      ratings: moved(snapshot.limits.ratings),
      exchanges: moved(snapshot.limits.exchanges),
    },
    voltageDependent: snapshot.voltageDependent.map((j) => indexOf[j]).filter((s) => s >= 0),
  };
}
