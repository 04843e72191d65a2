import { reactiveRoom, varsAtPowerFactor } from '../../core/inverters.js';
import { zeroedColumns } from '../../core/numbers.js';
import { LIMIT_TOLERANCE, SWEEP_PADDING } from '../../core/tolerances.js';
import { leastExcess, mostReading } from '../flow/evaluate.js';
import { leastSquaredLoading } from '../ratings.js';
import type { Snapshot } from '../snapshot.js';
import { valueAt, type NodeExchange, type Tree, type TreeLimits } from '../tree.js';
import type { Box, Ranges } from './box.js';
import type { Laterals } from './laterals.js';

/** Sweeps end once no squared voltage's range narrows by more than this. */
const SETTLED = 2e-4;
const MAX_PASSES = 30;
/** Keeps a hopeless upper range finite, so that 0 × ∞ never arises. No feeder's squared current is near it. */
const HUGE_CURRENT = 1e30;

/**
 * Interval sweeps. Each step is a power flow equation applied to ranges, so every AC solution in a box is still in it
 * afterwards. The arrays hold the ranges of the latest box and are reused by the next.
 */
export class Sweep {
  readonly v: Ranges;
  /** The power that arrives at each node over its edge, and the edge's squared current. */
  readonly p: Ranges;
  readonly q: Ranges;
  readonly l: Ranges;
  /** Each edge's squared ratio. */
  readonly ratio: Ranges;
  /** The fall of the squared voltage over each edge's impedance. */
  private readonly drop: Ranges;
  private leastLoss = 0;
  private leastLateralCost = 0;

  constructor(
    readonly tree: Tree,
    readonly laterals?: Laterals,
  ) {
    [this.v, this.p, this.q, this.l, this.ratio, this.drop] = zeroedColumns(6, 2 * tree.size);
    for (let j = 0; j < tree.size; j++) this.ratio[2 * j] = this.ratio[2 * j + 1] = tree.ratio[j];
  }

  /** What a sweep costs, in nodes of a whole tree. Looking up a node's laterals takes about as long as three more. */
  get work(): number {
    return this.tree.size * (this.laterals ? 4 : 1);
  }

  /**
   * Narrows the box's positions in place, and returns a lower bound on the cost within it: Infinity if it holds no
   * solution. It stops early once the bound reaches `cutoff`. The narrowed voltages are left in `v`.
   */
  tighten(snapshot: Snapshot, box: Box, cutoff = Infinity, settled = SETTLED, passes = MAX_PASSES): number {
    this.v.set(box.v);
    for (let c = 0; c < this.tree.controls.length; c++) this.setRatio(box, c);
    this.setSources(box);
    let bound = -Infinity;
    for (let pass = 0; pass < passes; pass++) {
      this.drawLoads(snapshot, box);
      if (!this.sweepInward(box) || !this.flowLimitsCanHold(snapshot.limits)) return Infinity;
      bound = this.leastCost(snapshot, box);
      if (bound >= cutoff) break;
      const narrowing = this.sweepOutward(box);
      if (narrowing === Infinity) return Infinity;
      if (narrowing <= settled) break;
    }
    return bound;
  }

  private setSources({ voltages }: Box): void {
    for (let end = 0; end < voltages.length; end++) {
      this.ratio[2 * this.tree.adjustableSources[end >> 1].node + (end % 2)] = voltages[end] ** 2;
    }
  }

  private setRatio({ positions }: Box, c: number): void {
    const control = this.tree.controls[c];
    if (control.kind !== 'tap') return;
    const [a, b] = [valueAt(control, positions[2 * c]), valueAt(control, positions[2 * c + 1])];
    this.ratio[2 * control.node] = Math.min(a, b);
    this.ratio[2 * control.node + 1] = Math.max(a, b);
  }

  private drawLoads(snapshot: Snapshot, { positions, power }: Box): void {
    const { v, p, q } = this;
    const { pPower, qPower, pCurrent, qCurrent, pImpedance, qImpedance, voltageDependent } = snapshot;
    const { controls, inverters, size } = this.tree;
    for (let j = 0; j < size; j++) {
      p[2 * j] = p[2 * j + 1] = pPower[j];
      q[2 * j] = q[2 * j + 1] = qPower[j];
    }
    this.leastLateralCost = this.laterals?.draw(v, p, q) ?? 0;
    for (let n = 0; n < voltageDependent.length; n++) {
      const j = voltageDependent[n];
      const vLow = v[2 * j];
      const vHigh = v[2 * j + 1];
      addEither(p, j, pImpedance[j] * vLow, pImpedance[j] * vHigh);
      addEither(q, j, qImpedance[j] * vLow, qImpedance[j] * vHigh);
      addEither(p, j, pCurrent[j] * Math.sqrt(vLow), pCurrent[j] * Math.sqrt(vHigh));
      addEither(q, j, qCurrent[j] * Math.sqrt(vLow), qCurrent[j] * Math.sqrt(vHigh));
    }
    for (let c = 0; c < controls.length; c++) {
      const control = controls[c];
      if (control.kind !== 'capacitor') continue;
      const j = control.node;
      const fewest = valueAt(control, positions[2 * c]);
      const most = valueAt(control, positions[2 * c + 1]);
      addEither(q, j, -fewest * v[2 * j], -most * v[2 * j + 1]);
    }
    for (let g = 0; g < inverters.length; g++) {
      const { node, size: circle } = inverters[g];
      const inCircle = reactiveRoom(circle, Math.sqrt(leastSquare(power[4 * g], power[4 * g + 1])));
      const room = Math.min(inCircle, varsAtPowerFactor(inverters[g], power[4 * g + 1]));
      addEither(p, node, -power[4 * g], -power[4 * g + 1]);
      addEither(q, node, -Math.max(-room, power[4 * g + 2]), -Math.min(room, power[4 * g + 3]));
    }
  }

  /** Bounds each edge's flow and drop, and narrows the voltage that feeds it. */
  private sweepInward(box: Box): boolean {
    const { v, p, q, l, drop, ratio } = this;
    const { parent, r, x, lossR, tapAt, size } = this.tree;
    const { flows } = box;
    let leastLoss = 0;
    for (let j = size - 1; j >= 0; j--) {
      const low = 2 * j;
      const high = low + 1;
      const rj = r[j];
      const xj = x[j];
      const pLow = p[low];
      const pHigh = p[high];
      const qLow = q[low];
      const qHigh = q[high];
      const lLow = (leastSquare(pLow, pHigh) + leastSquare(qLow, qHigh)) / v[high];
      const lMost = (mostSquare(pLow, pHigh) + mostSquare(qLow, qHigh)) / v[low];
      const lHigh = lMost < HUGE_CURRENT ? lMost : HUGE_CURRENT;
      l[low] = lLow;
      l[high] = lHigh;
      leastLoss += lossR[j] * lLow;
      const zSquared = rj * rj + xj * xj;
      const dropLow = 2 * (rj * pLow + xj * (xj < 0 ? qHigh : qLow)) + zSquared * lLow - SWEEP_PADDING;
      const dropHigh = 2 * (rj * pHigh + xj * (xj < 0 ? qLow : qHigh)) + zSquared * lHigh + SWEEP_PADDING;
      drop[low] = dropLow;
      drop[high] = dropHigh;
      const i = 2 * parent[j];
      if (i < 0) continue;

      const wLow = v[low] + dropLow;
      const wHigh = v[high] + dropHigh;
      if (tapAt[j] >= 0 && !this.narrowTap(box, j, wLow, wHigh)) return false;
      const isPlain = ratio[low] === 1 && ratio[high] === 1;
      const feedLow = isPlain ? wLow : wLow / ratio[high];
      const feedHigh = isPlain ? wHigh : wHigh / ratio[low];
      if (feedLow > v[i]) v[i] = feedLow;
      if (feedHigh < v[i + 1]) v[i + 1] = feedHigh;
      if (v[i] > v[i + 1]) return false;

      let sentPLow = pLow + rj * lLow;
      let sentPHigh = pHigh + rj * lHigh;
      let sentQLow = qLow + xj * (xj < 0 ? lHigh : lLow);
      let sentQHigh = qHigh + xj * (xj < 0 ? lLow : lHigh);
      if (flows) {
        sentPLow = Math.max(sentPLow, flows[4 * j]);
        sentPHigh = Math.min(sentPHigh, flows[4 * j + 1]);
        sentQLow = Math.max(sentQLow, flows[4 * j + 2]);
        sentQHigh = Math.min(sentQHigh, flows[4 * j + 3]);
        if (sentPLow > sentPHigh + SWEEP_PADDING || sentQLow > sentQHigh + SWEEP_PADDING) return false;
      }
      p[i] += sentPLow;
      p[i + 1] += sentPHigh;
      q[i] += sentQLow;
      q[i + 1] += sentQHigh;
    }
    this.leastLoss = leastLoss;
    return true;
  }

  /** Narrows each voltage from the one that feeds it. Returns the most that one narrowed, or Infinity if one is empty. */
  private sweepOutward(box: Box): number {
    const { v, drop, ratio } = this;
    const { parent, tapAt, size } = this.tree;
    let narrowing = 0;
    for (let j = 0; j < size; j++) {
      const low = 2 * j;
      const high = low + 1;
      const i = 2 * parent[j];
      if (tapAt[j] >= 0 && !this.narrowTap(box, j, v[low] + drop[low], v[high] + drop[high])) return Infinity;
      const raise = (i < 0 ? ratio[low] : ratio[low] * v[i]) - drop[high] - v[low];
      const lower = v[high] - ((i < 0 ? ratio[high] : ratio[high] * v[i + 1]) - drop[low]);
      if (raise > 0) v[low] += raise;
      if (lower > 0) v[high] -= lower;
      if (raise > narrowing) narrowing = raise;
      if (lower > narrowing) narrowing = lower;
      if (v[low] > v[high]) return Infinity;
    }
    return narrowing;
  }

  /** Drops the positions that cannot bring the voltage after the ratio into its range. False if none is left. */
  private narrowTap(box: Box, node: number, wLow: number, wHigh: number): boolean {
    const { positions } = box;
    const c = this.tree.tapAt[node];
    const { values, first } = this.tree.controls[c];
    const i = 2 * this.tree.parent[node];
    const least = wLow / this.v[i + 1];
    const most = wHigh / this.v[i];
    let low = positions[2 * c] - first;
    let high = positions[2 * c + 1] - first;
    while (low <= high && (values[low] < least || values[low] > most)) low++;
    while (low <= high && (values[high] < least || values[high] > most)) high--;
    if (low > high) return false;
    positions[2 * c] = low + first;
    positions[2 * c + 1] = high + first;
    this.setRatio(box, c);
    return true;
  }

  private flowLimitsCanHold({ ratings, exchanges }: TreeLimits): boolean {
    for (const rating of ratings) if (leastSquaredLoading(this, rating) > 1 + LIMIT_TOLERANCE) return false;
    for (const exchange of exchanges) if (this.leastReading(exchange) > mostReading(exchange)) return false;
    return true;
  }

  private leastReading({ node, onP, onQ, level }: NodeExchange): number {
    const { p, q } = this;
    return onP * p[2 * node + Number(onP < 0)] + onQ * q[2 * node + Number(onQ < 0)] + level - SWEEP_PADDING;
  }

  private leastExcess(): number {
    const { tree, v } = this;
    return leastExcess(
      tree,
      (j) => v[2 * j],
      (j) => v[2 * j + 1],
      (rating) => leastSquaredLoading(this, rating),
      (exchange) => this.leastReading(exchange),
    );
  }

  private leastCost({ costs, excessCost, voltageDependent }: Snapshot, { positions, power }: Box): number {
    const { v, p } = this;
    const { lossG, sources, isBus, size } = this.tree;
    let losses = this.leastLoss;
    for (let n = 0; n < voltageDependent.length; n++) {
      const j = voltageDependent[n];
      losses += lossG[j] * v[lossG[j] < 0 ? 2 * j + 1 : 2 * j];
    }
    let cost = costs.constant + this.leastLateralCost + costs.losses * losses;
    if (costs.demand > 0) for (const node of sources) cost += costs.demand * p[2 * node];
    if (costs.deviation > 0) {
      for (let j = 0; j < size; j++) cost += costs.deviation * isBus[j] * leastSquare(v[2 * j] - 1, v[2 * j + 1] - 1);
    }
    for (let c = 0; c < costs.position.length; c++) {
      cost += costs.position[c] * positions[costs.position[c] < 0 ? 2 * c + 1 : 2 * c];
    }
    for (let g = 0; g < costs.power.length; g++) cost += costs.power[g] * power[costs.power[g] < 0 ? 4 * g + 1 : 4 * g];
    return excessCost > 0 ? cost + excessCost * this.leastExcess() : cost;
  }
}

/** Adds to a range a term that lies between two values. */
function addEither(ranges: Ranges, index: number, a: number, b: number): void {
  ranges[2 * index] += a < b ? a : b;
  ranges[2 * index + 1] += a < b ? b : a;
}

function leastSquare(low: number, high: number): number {
  return low > 0 ? low * low : high < 0 ? high * high : 0;
}

function mostSquare(low: number, high: number): number {
  return low + high > 0 ? high * high : low * low;
}
