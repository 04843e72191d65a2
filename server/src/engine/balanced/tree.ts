// The feeder in per unit, in arrays ordered depth first from the sources.
// Node j stands for a bus and the edge that feeds it: an ideal ratio, then a series impedance.
// A source's edge starts from a squared voltage of 1. A branch that needs several edges gets inner nodes.
import type { Branch, VoltageLimit } from '../../network/feeder.js';
import type { AdjustableSource, CapacitorControl, Devices, TapControl } from '../core/controls.js';
import type { Exchange } from '../core/exchanges.js';
import type { Inverter } from '../core/inverters.js';
import type { EdgeRating } from './ratings.js';

export interface Tree extends Devices {
  size: number;
  /** -1 at a source. */
  parent: Int32Array;
  /** The subtree of node j is j ≤ i < end[j]. */
  end: Int32Array;
  /** A bus's name, or an inner node's branch's. */
  names: string[];
  isBus: Uint8Array;
  nodeOf: Map<string, number>;
  sources: number[];
  /** The branch that each edge is part of. */
  branchAt: (Branch | undefined)[];
  spans: Span[];
  /** The squared ratio of an edge without a tap changer. */
  ratio: Float64Array;
  /** The index in `controls` of an edge's tap changer, or -1. */
  tapAt: Int32Array;
  r: Float64Array;
  x: Float64Array;
  /** The resistance whose loss is the feeder's: a source's own is not. */
  lossR: Float64Array;
  /** What the branches' and the fixed shunts draw at 1 pu. */
  shuntP: Float64Array;
  shuntQ: Float64Array;
  /** The part of `shuntP` that is loss, not load. */
  lossG: Float64Array;
  /** As written. A period's own may give way to violations that are allowed. */
  limits: TreeLimits;
  limitAt: (VoltageLimit | undefined)[];
  /** In pu, the voltages within which a bus without a limit is sought. */
  freeVoltage: { low: number; high: number };
  /** The tap changers from the source outward, then the capacitors. */
  controls: TreeControl[];
  inverters: (Inverter & { node: number })[];
  adjustableSources: (AdjustableSource & { node: number })[];
}

export interface TreeLimits {
  /** The limits on each squared voltage, or the range within which a free node is sought. */
  vLow: Float64Array;
  vHigh: Float64Array;
  /** Those of one branch stand side by side. */
  ratings: EdgeRating[];
  exchanges: NodeExchange[];
}

/** At a source's node, its reading is onP × p + onQ × q + level. That may be at most `most`. */
export interface NodeExchange extends Exchange {
  node: number;
  onP: number;
  onQ: number;
  level: number;
  most: number;
}

/** A closed branch: the edges of the nodes `first` to `last`. */
export interface Span {
  branch: Branch;
  first: number;
  last: number;
  baseAmps: number;
  /** Its shunts at the bus that feeds it and at the one that it feeds, and its conductance at each of its nodes. */
  nearG: number;
  nearB: number;
  farG: number;
  farB: number;
  conductances: [node: number, g: number][];
}

interface AtNode {
  node: number;
  /** The squared ratio, or the vars given at 1 pu, at each position from `first` on. Monotone. */
  values: Float64Array;
}

export interface TreeTap extends TapControl, AtNode {
  /** The edge's ratio is factor × k′^exponent. */
  factor: number;
  exponent: number;
}

export type TreeCapacitor = CapacitorControl & AtNode;
export type TreeControl = TreeTap | TreeCapacitor;

export function valueAt(control: TreeControl, position: number): number {
  return control.values[position - control.first];
}

/** Like `valueAt`, and on the straight line between two positions. */
export function valueNear(control: TreeControl, position: number): number {
  const below = Math.floor(position);
  if (below === position) return valueAt(control, position);
  return (below + 1 - position) * valueAt(control, below) + (position - below) * valueAt(control, below + 1);
}

/** The node whose squared voltage a control's value multiplies. */
export function inputNodeOf({ parent }: Tree, { kind, node }: TreeControl): number {
  return kind === 'tap' ? parent[node] : node;
}

/** The inverse of `valueAt`, also between the positions. */
export function positionWith(control: TreeControl, value: number): number {
  if (control.kind === 'capacitor') return value / control.values[1];
  const ratio = (Math.sqrt(value) / control.factor) ** control.exponent;
  return control.changer.neutral + (ratio - 1) / control.changer.step;
}

export function nodeAt(nodeOf: ReadonlyMap<string, number>, bus: string): number {
  const node = nodeOf.get(bus);
  if (node === undefined) throw new Error(`No source reaches bus ${bus}.`);
  return node;
}

export function subtreeEnds(parent: Int32Array): Int32Array {
  const end = parent.map((_, j) => j + 1);
  for (let j = parent.length - 1; j >= 0; j--) {
    if (parent[j] >= 0) end[parent[j]] = Math.max(end[parent[j]], end[j]);
  }
  return end;
}
