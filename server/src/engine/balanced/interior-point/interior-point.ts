// A primal-dual interior-point method on the AC equations. It finds a local optimum and its multipliers, and proves nothing.
import { varRoom } from '../../core/inverters.js';
import type { Setpoint } from '../../core/setpoint.js';
import { costOf } from '../flow/evaluate.js';
import type { Snapshot } from '../snapshot.js';
import { positionWith, valueAt } from '../tree.js';
import { NewtonStep } from './newton-step.js';
import { PrimalDual } from './primal-dual.js';
import { P_LOW, PER_INVERTER, Q_LOW, SmoothProblem, type Ranges } from './problem.js';

const MAX_STEPS = 60;
/** The settings start this share of their ranges inside them. */
const START = { inset: 0.1, slack: 0.02, gap: 1 };
/** Each step aims at this share of the present gap: the less, the more of the last step could be taken. */
const CENTERING = { first: 0.3, least: 0.02, most: 0.8 };
/** A step of at least this share that leaves this share of the infeasibility cost has slid along a limit. */
const SLID = { share: 0.5, infeasibilityCost: 0.3, leastDamping: 0.01, growth: 30 };
const STALLED = { share: 1e-3, steps: 4 };

export class InteriorPoint {
  readonly problem: SmoothProblem;
  readonly point: PrimalDual;
  steps = 0;
  /** The most that the latest step would have changed a squared voltage or a flow, had all of it been taken. */
  stride = Infinity;
  private readonly newton: NewtonStep;
  private centering = CENTERING.first;
  private stalls = 0;

  constructor(snapshot: Snapshot, ranges: Ranges, start: Setpoint) {
    this.problem = new SmoothProblem(snapshot, ranges);
    this.point = new PrimalDual(snapshot.tree);
    this.newton = new NewtonStep(this.problem, this.point);
    this.placeSettings(start);
    this.placeFlows();
    this.problem.measure(this.point);
    this.problem.barriers.start(START.slack, START.gap * this.problem.unit);
  }

  /** Each control's position, as a real number. */
  get positions(): number[] {
    const { snapshot, controlsAt, ranges } = this.problem;
    return snapshot.tree.controls.map((control, c) =>
      this.problem.isFree(controlsAt + 2 * c) ? positionWith(control, this.point.values[c]) : ranges.positions[2 * c],
    );
  }

  /** Each adjustable source's voltage, in pu. */
  get voltages(): Float64Array {
    return this.point.values.slice(this.problem.snapshot.tree.controls.length).map(Math.sqrt);
  }

  get cost(): number {
    return costOf(this.point, this.problem.snapshot, { positions: this.positions, p: this.point.pGiven });
  }

  /** A limit is still broken although the multipliers have grown large: a sign that it cannot be met. */
  get isStrained(): boolean {
    const { barriers, unit } = this.problem;
    return barriers.violation > 0 && barriers.multiplier.some((dual) => dual > unit);
  }

  /** False if it can go no further. */
  advance(): boolean {
    const { problem, point, newton } = this;
    const { barriers } = problem;
    if (this.steps++ >= MAX_STEPS || this.stalls >= STALLED.steps) return false;
    barriers.aimAt(this.centering * barriers.gap);
    if (!newton.compute()) return false;
    const { step } = newton;
    problem.measureStep(point, step);
    const longest = barriers.longestStep();
    let { primal } = longest;
    this.stride = 0;
    for (let j = 0; j < step.v.length; j++) {
      this.stride = Math.max(this.stride, Math.abs(step.v[j]), Math.abs(step.p[j]), Math.abs(step.q[j]));
      // An overshoot must not take a squared voltage through zero.
      if (2 * primal * step.v[j] < -point.v[j]) primal = -point.v[j] / step.v[j] / 2;
    }
    if (!Number.isFinite(this.stride)) return false;
    const costBefore = barriers.infeasibilityCost;
    point.advance(step, primal, longest.dual);
    barriers.advance(primal, longest.dual);
    problem.measure(point);
    const untaken = 1 - Math.min(primal, longest.dual);
    this.centering = Math.min(CENTERING.most, Math.max(CENTERING.least, untaken ** 2));
    if (primal > SLID.share && barriers.infeasibilityCost > Math.max(barriers.gap, SLID.infeasibilityCost * costBefore))
      this.brake();
    this.stalls = primal < STALLED.share ? this.stalls + 1 : 0;
    return true;
  }

  /** Where loss pays, the cost falls slowly along a curved limit, and each step along it lands outside. */
  private brake(): void {
    this.problem.damping = Math.max(SLID.leastDamping, SLID.growth * this.problem.damping);
    this.centering = 1;
  }

  private placeSettings(start: Setpoint): void {
    const { problem, point } = this;
    const { controls, inverters } = problem.snapshot.tree;
    const wanted = [
      ...controls.map((control, c) => valueAt(control, start.positions[c])),
      ...start.voltages.map((pu) => pu * pu),
    ];
    wanted.forEach((value, c) => (point.values[c] = inside(value, problem.values[2 * c], problem.values[2 * c + 1])));
    inverters.forEach((inverter, g) => {
      const at = problem.invertersAt + PER_INVERTER * g;
      const [pLow, pHigh, qLow, qHigh] = problem.ranges.power.subarray(4 * g);
      const p = (point.pGiven[g] = problem.isFree(at + P_LOW) ? inside(start.p[g], pLow, pHigh) : start.p[g]);
      const room = varRoom(inverter, p);
      point.qGiven[g] = problem.isFree(at + Q_LOW)
        ? inside(start.q[g], Math.max(qLow, -room), Math.min(qHigh, room))
        : start.q[g];
    });
  }

  /** Without losses, and with each load as at 1 pu. */
  private placeFlows(): void {
    const { v, p, q, pDual, values, pGiven, qGiven } = this.point;
    const { snapshot, ratioAt } = this.problem;
    const { size, parent, ratio, r, x, controls, inverters } = snapshot.tree;
    inverters.forEach(({ node }, g) => {
      p[node] -= pGiven[g];
      q[node] -= qGiven[g];
    });
    controls.forEach(({ kind, node }, c) => (q[node] -= kind === 'capacitor' ? values[c] : 0));
    for (let j = size - 1; j >= 0; j--) {
      p[j] += snapshot.pPower[j] + snapshot.pCurrent[j] + snapshot.pImpedance[j];
      q[j] += snapshot.qPower[j] + snapshot.qCurrent[j] + snapshot.qImpedance[j];
      if (parent[j] < 0) continue;
      p[parent[j]] += p[j];
      q[parent[j]] += q[j];
    }
    for (let j = 0; j < size; j++) {
      const w = (ratioAt[j] < 0 ? ratio[j] : values[ratioAt[j]]) * (parent[j] < 0 ? 1 : v[parent[j]]);
      v[j] = Math.max(w - 2 * (r[j] * p[j] + x[j] * q[j]), 0.25);
    }
    pDual.fill(snapshot.costs.demand);
    this.point.updateCurrents();
  }
}

function inside(value: number, low: number, high: number): number {
  const inset = START.inset * (high - low);
  return Math.min(high - inset, Math.max(low + inset, value));
}
