// The feeder with each node of its skeleton turned into an ideal source, so that one pass solves every lateral.
import { LATERAL_PADDING, LIMIT_TOLERANCE } from '../../core/tolerances.js';
import { PowerFlow } from '../flow/power-flow.js';
import type { Snapshot } from '../snapshot.js';

export const [TOO_LOW, TOO_HIGH] = [1, 2];
const NONE = new Float64Array();
const NO_SETTINGS = { positions: NONE, p: NONE, q: NONE, voltages: NONE };

export class LateralRig {
  /** The skeleton's own loads and impedances are left out of it. */
  readonly snapshot: Snapshot;
  readonly flow: PowerFlow;
  /** The nodes of the skeleton that have laterals. */
  readonly feeding: Int32Array;
  /** By node of the skeleton, at the latest solution: what its laterals cost, and which voltage limits they break. */
  readonly costs: Float64Array;
  readonly faults: Uint8Array;
  private readonly rootOf: Int32Array;

  /** `kept` lists the skeleton's nodes in the whole tree. */
  constructor(
    whole: Snapshot,
    readonly kept: Int32Array,
  ) {
    const { tree } = whole;
    const atRoots = <Column extends Int32Array | Float64Array>(column: Column, value = 0): Column => {
      const copy = column.slice() as Column;
      for (const j of kept) copy[j] = value;
      return copy;
    };
    const parent = atRoots(tree.parent, -1);
    const loads = LOAD_COLUMNS.map((key) => [key, atRoots(whole[key])] as const);
    this.snapshot = {
      ...whole,
      ...Object.fromEntries(loads),
      tree: {
        ...tree,
        parent,
        r: atRoots(tree.r),
        x: atRoots(tree.x),
        controls: [],
        inverters: [],
        adjustableSources: [],
      },
    };
    this.flow = new PowerFlow(this.snapshot.tree);
    this.costs = new Float64Array(kept.length);
    this.faults = new Uint8Array(kept.length);
    this.rootOf = new Int32Array(tree.size);
    const feeding = new Set<number>();
    for (let j = 0, s = 0; j < tree.size; j++) {
      this.rootOf[j] = parent[j] < 0 ? s++ : this.rootOf[parent[j]];
      if (parent[j] >= 0) feeding.add(this.rootOf[j]);
    }
    this.feeding = Int32Array.from(feeding);
  }

  solve(voltageOf: (s: number) => number): boolean {
    const { flow, snapshot, costs, faults, rootOf } = this;
    const { parent, r, lossG, isBus, size } = snapshot.tree;
    const { vLow, vHigh } = snapshot.limits;
    const { losses, deviation } = snapshot.costs;
    this.kept.forEach((j, s) => (flow.ratio[j] = voltageOf(s)));
    if (!(flow.solved ? flow.solveNearby(snapshot, NO_SETTINGS) : flow.solve(snapshot, NO_SETTINGS))) return false;
    const { v, l } = flow;
    costs.fill(0);
    faults.fill(0);
    for (let j = 0; j < size; j++) {
      if (parent[j] < 0) continue;
      costs[rootOf[j]] += losses * (r[j] * l[j] + lossG[j] * v[j]) + deviation * isBus[j] * (v[j] - 1) ** 2;
      if (v[j] < vLow[j] * (1 - LIMIT_TOLERANCE) - LATERAL_PADDING) faults[rootOf[j]] |= TOO_LOW;
      if (v[j] > vHigh[j] * (1 + LIMIT_TOLERANCE) + LATERAL_PADDING) faults[rootOf[j]] |= TOO_HIGH;
    }
    return true;
  }
}

export const LOAD_COLUMNS = ['pPower', 'qPower', 'pCurrent', 'qCurrent', 'pImpedance', 'qImpedance'] as const;
