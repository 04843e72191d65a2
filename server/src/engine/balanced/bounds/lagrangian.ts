// The Lagrangian bound on a box, in one pass over the feeder.
//
// Each equation of the power flow is added to the cost times its Lagrange multiplier, which changes nothing at a solution. Each squared
// current is replaced by a tangent plane, which is nowhere above it. What is left falls apart into one term for each
// voltage and each device, and the sum of their least values is a bound. Any multipliers will do; an optimum's make it tight.
// The equation numbers are those of docs/theory/lagrangian.md.
import { clamp, zeroedColumns } from '../../core/numbers.js';
import type { Costs } from '../../core/objective.js';
import { LAGRANGIAN_PADDING, LIMIT_TOLERANCE } from '../../core/tolerances.js';
import type { InteriorPoint } from '../interior-point/interior-point.js';
import type { Snapshot } from '../snapshot.js';
import { inputNodeOf, valueAt, type Tree } from '../tree.js';
import type { Box, Ranges } from './box.js';
import { mostGainWithin, narrowedPower, type Gains } from './inverter-gains.js';
import { voltagesNearTangents } from './near-tangents.js';
import type { Sweep } from './sweep.js';

export class Lagrangian {
  /** The part of the latest bound that was given up on edges where more loss would pay. */
  givenUp = 0;
  private readonly pDual: Float64Array;
  private readonly qDual: Float64Array;
  /** The coefficient of each squared voltage, and of each squared current's height above its plane. */
  private readonly vDual: Float64Array;
  readonly lDual: Float64Array;
  /** By control: its term is (its value − `centres`) × `controlDuals` × the voltage that it acts on, and its cost. */
  private readonly controlDuals: Float64Array;
  private readonly centres: Float64Array;
  private readonly noCosts: Costs;
  private sum = 0;
  private size = 0;

  constructor(tree: Tree) {
    [this.pDual, this.qDual, this.vDual, this.lDual] = zeroedColumns(4, tree.size);
    [this.controlDuals, this.centres] = zeroedColumns(2, tree.controls.length);
    const [position, power] = [new Float64Array(tree.controls.length), new Float64Array(tree.inverters.length)];
    this.noCosts = { losses: 0, demand: 0, deviation: 0, constant: 0, resolution: 0, position, power };
  }

  /** `ranges` must hold for every solution in the box. */
  bound(method: InteriorPoint, box: Box, ranges: Sweep, snapshot = method.problem.snapshot): number {
    this.sum = this.size = this.givenUp = 0;
    this.add(snapshot.costs.constant);
    this.addEdges(snapshot, method, ranges);
    this.addControls(snapshot, method, box, ranges);
    this.addVoltages(snapshot, method, ranges);
    this.addInverters(snapshot, box);
    const bound = this.sum - (LAGRANGIAN_PADDING.terms + LAGRANGIAN_PADDING.perNode * snapshot.tree.size) * this.size;
    return Number.isFinite(bound) ? bound : -Infinity;
  }

  /** Were nothing to cost anything, a solution would cost 0. So a bound above 0 on that shows that there is none. */
  provesEmpty(method: InteriorPoint, box: Box, ranges: Sweep): boolean {
    return this.bound(method, box, ranges, { ...method.problem.snapshot, costs: this.noCosts }) > 0;
  }

  /** The voltages of the solutions that cost at most `room` more than the latest bound. */
  voltagesWithin({ point }: InteriorPoint, ranges: Sweep, room: number): Ranges {
    return voltagesNearTangents(point, this.lDual, ranges, room);
  }

  /** Drops the positions that alone would raise the latest bound by more than `room`. */
  narrowPositions(snapshot: Snapshot, { positions }: Box, ranges: Sweep, room: number): void {
    snapshot.tree.controls.forEach((_, c) => {
      const termAt = (position: number): number => this.controlTerm(snapshot, ranges, c, position);
      const most = room + this.leastControlTerm(snapshot, ranges, c, positions);
      while (termAt(positions[2 * c]) > most) positions[2 * c]++;
      while (termAt(positions[2 * c + 1]) > most) positions[2 * c + 1]--;
    });
  }

  /** The inverters' ranges without the parts that alone would raise the latest bound by more than `room`. */
  powerWithin(snapshot: Snapshot, { power }: Box, room: number): Ranges {
    return narrowedPower(snapshot.tree, power, (g) => this.gainsOf(snapshot, g), room);
  }

  private add(term: number): void {
    this.sum += term;
    this.size += Math.abs(term);
  }

  /** (L7) to (L10). Going outward, the multipliers of power are chosen so that the flows drop out. */
  private addEdges(snapshot: Snapshot, { problem, point }: InteriorPoint, ranges: Sweep): void {
    const { pDual, qDual, vDual } = this;
    const { ratings, ratingsAt } = problem;
    const { multiplier } = problem.barriers;
    const { costs, tree } = snapshot;
    const { size, parent, r, x, lossR, ratio, tapAt } = tree;
    for (let j = 0; j < size; j++) {
      const i = parent[j];
      const wDual = point.wDual[j];
      const pNear = i < 0 ? costs.demand : pDual[i];
      const qNear = i < 0 ? 0 : qDual[i];
      let onP = pNear - 2 * wDual * r[j];
      let onQ = qNear - 2 * wDual * x[j];
      let onL = (i < 0 ? 0 : costs.losses * lossR[j] + pNear * r[j] + qNear * x[j]) - wDual * (r[j] ** 2 + x[j] ** 2);
      let onV = -wDual;
      for (let n = ratings.first[j]; n < ratings.first[j + 1]; n++) {
        // Rounding can take a multiplier below zero, where the plane would count the wrong way.
        const dual = Math.max(0, multiplier[ratingsAt + n]);
        onP += dual * ratings.onP[n];
        onQ += dual * ratings.onQ[n];
        onL += dual * ratings.onL[n];
        onV += dual * ratings.onV[n];
        this.add(dual * (ratings.level[n] - LIMIT_TOLERANCE));
      }
      const a = point.p[j] / point.v[j];
      const b = point.q[j] / point.v[j];
      pDual[j] = onP + 2 * onL * a;
      qDual[j] = onQ + 2 * onL * b;
      vDual[j] = onV - onL * (a * a + b * b);
      this.lDual[j] = onL;
      if (onL < 0) this.givenUp -= onL * mostAboveTangent(ranges, j, a, b);
      if (i < 0) this.add(wDual * ranges.ratio[wDual < 0 ? 2 * j + 1 : 2 * j]);
      else vDual[i] += wDual * (tapAt[j] < 0 ? ratio[j] : point.values[tapAt[j]]);
      this.add(pDual[j] * snapshot.pPower[j] + qDual[j] * snapshot.qPower[j]);
      this.size += Math.abs(wDual);
    }
    this.add(-this.givenUp);
  }

  private addControls(snapshot: Snapshot, { point }: InteriorPoint, { positions }: Box, ranges: Sweep): void {
    this.centres.set(point.values.subarray(0, this.centres.length));
    snapshot.tree.controls.forEach(({ kind, node }, c) => {
      this.controlDuals[c] = kind === 'tap' ? point.wDual[node] : -this.qDual[node];
      if (kind === 'capacitor') this.vDual[node] += this.controlDuals[c] * this.centres[c];
      this.add(this.leastControlTerm(snapshot, ranges, c, positions));
    });
  }

  private leastControlTerm(snapshot: Snapshot, ranges: Sweep, c: number, positions: Int32Array): number {
    let least = Infinity;
    for (let position = positions[2 * c]; position <= positions[2 * c + 1]; position++) {
      least = Math.min(least, this.controlTerm(snapshot, ranges, c, position));
    }
    return least;
  }

  /** (L11) */
  private controlTerm({ tree, costs }: Snapshot, { v }: Sweep, c: number, position: number): number {
    const control = tree.controls[c];
    const j = inputNodeOf(tree, control);
    const slope = this.controlDuals[c] * (valueAt(control, position) - this.centres[c]);
    return slope * v[slope < 0 ? 2 * j + 1 : 2 * j] + costs.position[c] * position;
  }

  /** (L12) */
  private addVoltages(snapshot: Snapshot, { point }: InteriorPoint, { v }: Sweep): void {
    const { tree, costs, pImpedance, qImpedance, pCurrent, qCurrent } = snapshot;
    const { pDual, qDual, vDual } = this;
    for (let j = 0; j < tree.size; j++) {
      const low = v[2 * j];
      const high = v[2 * j + 1];
      let slope = vDual[j] + costs.losses * tree.lossG[j] + pDual[j] * pImpedance[j] + qDual[j] * qImpedance[j];
      const onRoot = pDual[j] * pCurrent[j] + qDual[j] * qCurrent[j];
      if (onRoot !== 0) {
        // √v lies above its secant and below its tangents.
        const a = Math.sqrt(onRoot > 0 ? low : point.v[j]);
        const b = Math.sqrt(onRoot > 0 ? high : point.v[j]);
        slope += onRoot / (a + b);
        this.add((onRoot * a * b) / (a + b));
      }
      const bend = costs.deviation * tree.isBus[j];
      const best = bend > 0 ? clamp(1 - slope / bend / 2, low, high) : slope < 0 ? high : low;
      this.add(slope * best + bend * (best - 1) ** 2);
    }
  }

  /** (L13) */
  private addInverters(snapshot: Snapshot, { power }: Box): void {
    const { tree } = snapshot;
    tree.inverters.forEach((inverter, g) => {
      this.add(-mostGainWithin(inverter, this.gainsOf(snapshot, g), power.subarray(4 * g, 4 * g + 4)));
    });
  }

  private gainsOf({ tree, costs }: Snapshot, g: number): Gains {
    const { node } = tree.inverters[g];
    return { p: this.pDual[node] - costs.power[g], q: this.qDual[node] };
  }
}

/** (L8): a squared current is ((p − a v)² + (q − b v)²) / v above its tangent plane. */
function mostAboveTangent({ v, p, q }: Sweep, j: number, a: number, b: number): number {
  const at = (voltage: number): number =>
    (Math.max((p[2 * j] - a * voltage) ** 2, (p[2 * j + 1] - a * voltage) ** 2) +
      Math.max((q[2 * j] - b * voltage) ** 2, (q[2 * j + 1] - b * voltage) ** 2)) /
    voltage;
  return Math.max(at(v[2 * j]), at(v[2 * j + 1]));
}
