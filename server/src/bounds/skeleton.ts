// Most of a large feeder is plain laterals. The search sweeps only the rest, and looks the laterals up in tables.
import type { Snapshot } from '../network/snapshot.js';
import { subtreeEnds, type Tree } from '../network/tree.js';
import { copyBox, type Box } from './box.js';
import { Laterals } from './laterals.js';
import { Sweep } from './sweep.js';

const SMALLEST_TREE = 200;
/** Keeps the tables' cells from being empty. */
const LEAST_SPAN = 1e-6;

/** A smaller problem with the same controls, whose sweeps bound the whole one within `box`. */
export interface Skeleton {
  snapshot: Snapshot;
  sweep: Sweep;
  box: Box;
}

/** Undefined where there is little to gain. */
export function skeletonOf(snapshot: Snapshot, sweep: Sweep, whole: Box): Skeleton | undefined {
  const { tree, costs } = snapshot;
  if (tree.size < SMALLEST_TREE || costs.deviation > 0 || whole.flows) return undefined;
  const box = copyBox(whole);
  if (sweep.tighten(snapshot, box) === Infinity) return undefined;
  const kept = nodesToKeep(snapshot);
  if (2 * kept.length > tree.size) return undefined;

  const span = new Float64Array(2 * kept.length).map((_, end) => sweep.v[2 * kept[end >> 1] + (end % 2)]);
  const v = span.slice();
  for (let end = 1; end < span.length; end += 2) span[end] += LEAST_SPAN;
  const laterals = Laterals.tabulate(snapshot, kept, span);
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

/** Every node that is not plain, and all those between it and its source. */
function nodesToKeep({ tree, pPower, qPower, voltageDependent }: Snapshot): Int32Array {
  const { parent, ratio, r, x, size } = tree;
  const isKept = new Uint8Array(size);
  for (const { node } of [...tree.controls, ...tree.inverters]) isKept[node] = 1;
  for (const node of voltageDependent) isKept[node] = 1;
  for (let j = size - 1; j >= 0; j--) {
    const i = parent[j];
    const isPlain = i >= 0 && ratio[j] === 1 && Math.min(r[j], x[j], pPower[j], qPower[j]) >= 0;
    if (!isPlain) isKept[j] = 1;
    if (isKept[j] && i >= 0) isKept[i] = 1;
  }
  return parent.map((_, j) => j).filter((j) => isKept[j]);
}

function restricted(snapshot: Snapshot, kept: Int32Array): Snapshot {
  const { tree } = snapshot;
  const indexOf = new Int32Array(tree.size).fill(-1);
  kept.forEach((j, s) => (indexOf[j] = s));
  const picked = <Key extends string>(from: Record<Key, Float64Array>, keys: Key[]): Record<string, Float64Array> =>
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
    tapAt: kept.map((j) => tree.tapAt[j]),
    sources: tree.sources.map((j) => indexOf[j]),
    ratings: moved(tree.ratings),
    controls: moved(tree.controls),
    inverters: moved(tree.inverters),
  };
  return {
    ...snapshot,
    ...picked(snapshot, ['pPower', 'qPower', 'pCurrent', 'qCurrent', 'pImpedance', 'qImpedance']),
    tree: smaller,
    voltageDependent: snapshot.voltageDependent.map((j) => indexOf[j]),
  };
}
