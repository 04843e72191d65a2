// One period's part of the model while it is built, and where its variables are afterwards.
import type { Label, Model, Term } from '../../lp/model.js';
import type { Box } from '../bounds/box.js';
import type { Sweep } from '../bounds/sweep.js';
import type { Snapshot } from '../snapshot.js';

/**
 * How a tap changer's w = k′² v is written.
 * - `envelopes`: the paper's cones and McCormick envelopes, a relaxation that tightens with the ranges.
 * - `exact`: one binary for each position.
 * - `continuous`: any ratio between the lowest and the highest position's.
 */
export type TapForm = 'envelopes' | 'exact' | 'continuous';

export interface Formulation {
  taps: TapForm;
  /** Also bound each current from above, so that the relaxation cannot invent much loss to lower a voltage. */
  capCurrents?: boolean;
}

/** Ranges that hold for every point sought, as a sweep leaves them. */
export type FlowRanges = Pick<Sweep, 'v' | 'p' | 'q' | 'l'>;

/** Indices of variables. An entry is -1 where there is none. */
export interface PeriodVariables {
  /** By node: the squared voltage and its root, and its edge's sent power and squared current. */
  v: Int32Array;
  magnitude: Int32Array;
  p: Int32Array;
  q: Int32Array;
  l: Int32Array;
  /** By control: its position, and the w after a tap changer's ratio or the vars that a capacitor gives. */
  position: Int32Array;
  effect: Int32Array;
  /** By control, in the paper's form: k′ and k″. */
  ratio: Int32Array;
  inverse: Int32Array;
  /** By inverter. */
  pGiven: Int32Array;
  qGiven: Int32Array;
  /** By adjustable source: its squared voltage. */
  source: Int32Array;
  /** By node: the bound on (v − 1)². */
  deviation: Int32Array;
}

export interface PeriodDraft {
  model: Model;
  snapshot: Snapshot;
  box: Box;
  ranges: FlowRanges;
  formulation: Formulation;
  at: PeriodVariables;
}

export function noVariables({ tree }: Snapshot): PeriodVariables {
  const none = (count: number): Int32Array => new Int32Array(count).fill(-1);
  const [nodes, controls, inverters] = [tree.size, tree.controls.length, tree.inverters.length];
  return {
    v: none(nodes),
    magnitude: none(nodes),
    p: none(nodes),
    q: none(nodes),
    l: none(nodes),
    position: none(controls),
    effect: none(controls),
    ratio: none(controls),
    inverse: none(controls),
    pGiven: none(inverters),
    qGiven: none(inverters),
    source: none(tree.adjustableSources.length),
    deviation: none(nodes),
  };
}

export function label({ snapshot }: PeriodDraft, symbol: string, owner: string, part?: number): Label {
  return { symbol, owner, part, period: snapshot.period };
}

export function nodeLabel(draft: PeriodDraft, symbol: string, node: number): Label {
  const { tree } = draft.snapshot;
  return label(draft, symbol, tree.names[node], tree.isBus[node] ? undefined : node - firstOfBranch(draft, node) + 1);
}

export function edgeLabel(draft: PeriodDraft, symbol: string, node: number): Label {
  const { tree } = draft.snapshot;
  const part = node - firstOfBranch(draft, node);
  return label(draft, symbol, tree.branchAt[node]?.name ?? tree.names[node], part > 0 ? part + 1 : undefined);
}

function firstOfBranch({ snapshot: { tree } }: PeriodDraft, node: number): number {
  while (tree.parent[node] >= 0 && !tree.isBus[tree.parent[node]]) node = tree.parent[node];
  return node;
}

/** The squared voltage w between an edge's ratio and its impedance. At a source without a range it is a constant. */
export function voltageAfterRatio(
  { snapshot: { tree }, at }: PeriodDraft,
  node: number,
): { terms: Term[]; constant: number } {
  if (tree.parent[node] < 0) {
    const s = tree.adjustableSources.findIndex((source) => source.node === node);
    return s < 0 ? { terms: [], constant: tree.ratio[node] } : { terms: [[1, at.source[s]]], constant: 0 };
  }
  const c = tree.tapAt[node];
  return { terms: [c < 0 ? [tree.ratio[node], at.v[tree.parent[node]]] : [1, at.effect[c]]], constant: 0 };
}
