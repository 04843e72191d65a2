// What the laterals at each node of a skeleton draw and lose, as functions of the squared voltage v there.
//
// A lateral has no control, no ratio, no negative impedance, and only loads of constant power that are not negative.
// By induction from its ends, l = (P² + Q²) / v is then convex and falling in v, and so are P, Q and the loss, while
// each of its voltages rises with v. So tangents bound them from below, chords from above, and its limits are one
// range of v.
import { isOverloaded } from '../flow/evaluate.js';
import { PowerFlow } from '../flow/power-flow.js';
import { zeroedColumns, type Snapshot } from '../network/snapshot.js';
import { LIMIT_TOLERANCE } from '../network/tolerances.js';
import type { Ranges } from './box.js';

/** Over a band of 0.1 pu, tangents this close fall short of a lateral's loss by one part in 100,000. */
const CELLS = 32;
const POINTS = CELLS + 1;
/** How closely the ends of the allowed v are found. The power flow has the last word on each setting. */
const CLOSE_ENOUGH = 1e-6;
/** Covers the error of the power flows behind the tables, as a share of the value. */
const PADDING = 1e-10;
const NO_SETTINGS = { positions: new Int32Array(), p: new Float64Array(), q: new Float64Array() };

const [TOO_LOW, TOO_HIGH] = [1, 2];

export class Laterals {
  /** By node of the skeleton: the v outside which its laterals break a limit, and the least that they lose. */
  readonly allowed: Ranges;
  readonly leastLoss: Float64Array;
  private readonly p: Float64Array;
  private readonly q: Float64Array;
  private readonly pSlope: Float64Array;
  private readonly qSlope: Float64Array;

  /** `span` has the range of v that the tables cover, and `feeding` the nodes that have laterals. */
  private constructor(
    private readonly span: Ranges,
    private readonly feeding: Int32Array,
    private readonly loads: Float64Array,
  ) {
    this.allowed = span.slice();
    this.leastLoss = new Float64Array(loads.length);
    [this.p, this.q, this.pSlope, this.qSlope] = zeroedColumns(4, POINTS * feeding.length);
  }

  /** `kept` lists the skeleton's nodes in the whole tree. Undefined if a lateral cannot carry its load within `span`. */
  static tabulate(snapshot: Snapshot, kept: Int32Array, span: Ranges): Laterals | undefined {
    const rig = new LateralRig(snapshot, kept);
    const laterals = new Laterals(span, rig.feeding, rig.loads);
    const { feeding, allowed } = laterals;
    // The nearest v on the other side of each end of `allowed` at which that end's limits were met.
    const met = span.map((_, end) => span[end ^ 1]);
    const solveAt = (voltageOf: (s: number) => number): boolean => {
      if (!rig.solve(voltageOf)) return false;
      for (const s of feeding) {
        const v = rig.flow.ratio[kept[s]];
        if (rig.faults[s] & TOO_LOW) allowed[2 * s] = Math.max(allowed[2 * s], v);
        else met[2 * s] = Math.min(met[2 * s], v);
        if (rig.faults[s] & TOO_HIGH) allowed[2 * s + 1] = Math.min(allowed[2 * s + 1], v);
        else met[2 * s + 1] = Math.max(met[2 * s + 1], v);
      }
      return true;
    };
    for (let point = CELLS; point >= 0; point--) {
      if (!solveAt((s) => span[2 * s] + ((span[2 * s + 1] - span[2 * s]) * point) / CELLS)) return undefined;
      for (const column of ['p', 'q', 'pSlope', 'qSlope'] as const) {
        feeding.forEach((s, n) => (laterals[column][POINTS * n + point] = rig.flow[column][kept[s]]));
      }
    }
    for (const side of [0, 1]) {
      const isOpen = (s: number): boolean => Math.abs(allowed[2 * s + side] - met[2 * s + side]) > CLOSE_ENOUGH;
      while (feeding.some(isOpen))
        if (!solveAt((s) => (allowed[2 * s + side] + met[2 * s + side]) / 2)) return undefined;
    }
    return laterals;
  }

  /** Adds the laterals' draw over the ranges `v` to the ranges `p` and `q`, and returns the least that they lose. */
  draw(v: Ranges, p: Ranges, q: Ranges): number {
    const { span, feeding, loads, leastLoss } = this;
    let total = 0;
    for (let n = 0; n < feeding.length; n++) {
      const s = feeding[n];
      const cell = (span[2 * s + 1] - span[2 * s]) / CELLS;
      const high = (v[2 * s + 1] - span[2 * s]) / cell;
      const nearest = Math.round(high);
      const tangent = POINTS * n + nearest;
      const off = (high - nearest) * cell;
      const pLeast = (this.p[tangent] + this.pSlope[tangent] * off) * (1 - PADDING);
      p[2 * s] += pLeast;
      q[2 * s] += (this.q[tangent] + this.qSlope[tangent] * off) * (1 - PADDING);
      total += leastLoss[s] = pLeast - loads[s];

      const low = (v[2 * s] - span[2 * s]) / cell;
      const before = Math.min(CELLS - 1, Math.floor(low));
      const chord = POINTS * n + before;
      p[2 * s + 1] += (this.p[chord] + (this.p[chord + 1] - this.p[chord]) * (low - before)) * (1 + PADDING);
      q[2 * s + 1] += (this.q[chord] + (this.q[chord + 1] - this.q[chord]) * (low - before)) * (1 + PADDING);
    }
    return total;
  }
}

/** The feeder with each node of the skeleton turned into an ideal source, so that one power flow solves every lateral. */
class LateralRig {
  readonly flow: PowerFlow;
  readonly feeding: Int32Array;
  /** By node of the skeleton: its laterals' active load, and which of their limits the latest solution breaks. */
  readonly loads: Float64Array;
  readonly faults: Uint8Array;
  private readonly alone: Snapshot;
  private readonly rootOf: Int32Array;

  constructor(
    snapshot: Snapshot,
    private readonly kept: Int32Array,
  ) {
    const { tree } = snapshot;
    const atRoots = <Column extends Int32Array | Float64Array>(column: Column, value: number): Column => {
      const copy = column.slice() as Column;
      for (const j of kept) copy[j] = value;
      return copy;
    };
    const parent = atRoots(tree.parent, -1);
    const ratings = tree.ratings.filter(({ node }) => parent[node] >= 0);
    const forest = {
      ...tree,
      parent,
      r: atRoots(tree.r, 0),
      x: atRoots(tree.x, 0),
      ratings,
      controls: [],
      inverters: [],
    };
    const [pPower, qPower] = [atRoots(snapshot.pPower, 0), atRoots(snapshot.qPower, 0)];
    this.alone = { ...snapshot, tree: forest, pPower, qPower, voltageDependent: new Int32Array() };
    this.flow = new PowerFlow(forest);
    this.loads = new Float64Array(kept.length);
    this.faults = new Uint8Array(kept.length);
    this.rootOf = new Int32Array(tree.size);
    const feeding = new Set<number>();
    for (let j = 0, s = 0; j < tree.size; j++) {
      this.rootOf[j] = parent[j] < 0 ? s++ : this.rootOf[parent[j]];
      this.loads[this.rootOf[j]] += pPower[j];
      if (parent[j] >= 0) feeding.add(this.rootOf[j]);
    }
    this.feeding = Int32Array.from(feeding);
  }

  solve(voltageOf: (s: number) => number): boolean {
    const { flow, alone, faults, rootOf } = this;
    const { parent, vLow, vHigh, ratings, size } = alone.tree;
    this.kept.forEach((j, s) => (flow.ratio[j] = voltageOf(s)));
    if (!(flow.solved ? flow.solveNearby(alone, NO_SETTINGS) : flow.solve(alone, NO_SETTINGS))) return false;
    faults.fill(0);
    for (let j = 0; j < size; j++) {
      if (parent[j] < 0) continue;
      if (flow.v[j] < vLow[j] * (1 - LIMIT_TOLERANCE) - PADDING) faults[rootOf[j]] |= TOO_LOW;
      if (flow.v[j] > vHigh[j] * (1 + LIMIT_TOLERANCE) + PADDING) faults[rootOf[j]] |= TOO_HIGH;
    }
    for (const rating of ratings) if (isOverloaded(flow, rating)) faults[rootOf[rating.node]] |= TOO_LOW;
    return true;
  }
}
