// Newton's step on the conditions for an optimum, in time proportional to the feeder.
// Going inward, each subtree is reduced to its response at the node that feeds it; going outward, the steps follow.
// These are (K5) and (K6) of docs/theory/kkt-step.md.
import { invertAffine } from './affine.js';
import { PrimalDual } from './primal-dual.js';
import type { SmoothProblem } from './problem.js';
import { ON_P_DUAL, ON_Q_DUAL, ON_V, P_DRAWN, PER_NODE, PER_ROW, Q_DRAWN, Responses, V_COST } from './responses.js';

/** The rows of an edge's rule: its far node's three steps and its `wDual`, each from the near node's three steps. */
const [V_STEP, P_DUAL_STEP, Q_DUAL_STEP, W_DUAL, PER_RULE] = [0, 4, 8, 12, 16];

export class NewtonStep {
  readonly step: PrimalDual;
  private readonly responses: Responses;
  private readonly rules: Float64Array;
  /** The edge in hand, in rows like a response's: the near node's three steps, and what the edge asks of that node. */
  private readonly near = new Float64Array(PER_NODE);
  private readonly asked = new Float64Array(PER_NODE);

  constructor(
    private readonly problem: SmoothProblem,
    private readonly point: PrimalDual,
  ) {
    const { tree } = problem.snapshot;
    this.step = new PrimalDual(tree);
    this.responses = new Responses(problem, point);
    this.rules = new Float64Array(PER_RULE * tree.size);
  }

  /** False if the equations are singular. */
  compute(): boolean {
    const { size } = this.problem.snapshot.tree;
    this.responses.update();
    for (let j = size - 1; j >= 0; j--) {
      this.crossEdge(j);
      if (!invertAffine(this.near, this.rules, PER_RULE * j)) return false;
      this.respondAtParent(j);
    }
    for (let j = 0; j < size; j++) this.followEdge(j);
    this.responses.follow(this.step);
    return true;
  }

  private ratioOf(j: number): number {
    const c = this.problem.ratioAt[j];
    return c < 0 ? this.problem.snapshot.tree.ratio[j] : this.point.values[c];
  }

  /** Writes the near end of an edge as a function of the steps at its far end, where the equations are explicit. */
  private crossEdge(j: number): void {
    const { near, asked, point, problem } = this;
    const { byNode, inverseHessian, gradient } = this.responses;
    const { ratings, ratingsAt } = problem;
    const { barrierGradient, barrierHessian, multiplier } = problem.barriers;
    const { tree, costs } = problem.snapshot;
    const i = tree.parent[j];
    const r = tree.r[j];
    const x = tree.x[j];
    const zSquared = r * r + x * x;
    const v = point.v[j];
    const a = point.p[j] / v;
    const b = point.q[j] / v;
    const squares = a * a + b * b;
    const vNear = i < 0 ? 1 : point.v[i];
    const pDualNear = i < 0 ? costs.demand : point.pDual[i];
    const qDualNear = i < 0 ? 0 : point.qDual[i];
    const lCost = i < 0 ? -costs.demand * r : costs.losses * tree.lossR[j];
    let lDualNow = lCost + pDualNear * r + qDualNear * x - point.wDual[j] * zSquared;
    for (let n = ratings.first[j]; n < ratings.first[j + 1]; n++)
      lDualNow += multiplier[ratingsAt + n] * ratings.onL[n];
    // Where loss pays, the problem is not convex. Leaving that curvature out keeps the step going downhill.
    const bend = lDualNow > 0 ? (2 * lDualNow) / v : 0;
    const toLDual = 1 / (1 + 2 * (r * a + x * b) + zSquared * squares);
    const ratio = this.ratioOf(j);
    const c = problem.ratioAt[j];

    for (let column = 0, at = PER_NODE * j; column < PER_ROW; column++, at++) {
      const one = column === 0 ? 1 : 0;
      const vStep = column === ON_V ? 1 : 0;
      const pStep = byNode[at + P_DRAWN] - one * point.p[j];
      const qStep = byNode[at + Q_DRAWN] - one * point.q[j];
      const lStep = 2 * (a * pStep + b * qStep) - squares * vStep;
      const l = one * squares * v + lStep;
      const pBend = bend * (pStep - a * vStep);
      const qBend = bend * (qStep - b * vStep);
      let vCost = byNode[at + V_COST] - a * pBend - b * qBend;
      let pDual = one * point.pDual[j] + (column === ON_P_DUAL ? 1 : 0) - pBend;
      let qDual = one * point.qDual[j] + (column === ON_Q_DUAL ? 1 : 0) - qBend;
      let lDual = one * lCost;
      for (let n = ratings.first[j], k = ratingsAt + n; n < ratings.first[j + 1]; n++, k++) {
        const nextMultiplier =
          one * barrierGradient[k] + barrierHessian[k] * ratings.slopeAlong(n, pStep, qStep, lStep, vStep);
        pDual -= nextMultiplier * ratings.onP[n] + multiplier[k] * ratings.bend[n] * pStep;
        qDual -= nextMultiplier * ratings.onQ[n] + multiplier[k] * ratings.bend[n] * qStep;
        lDual += nextMultiplier * ratings.onL[n];
        vCost += nextMultiplier * ratings.onV[n];
      }
      lDual = (lDual + r * pDual + x * qDual + zSquared * vCost) * toLDual;
      const wDual = vCost - lDual * squares;
      let wStep =
        one * (v - ratio * vNear) + vStep + 2 * (r * byNode[at + P_DRAWN] + x * byNode[at + Q_DRAWN]) + zSquared * l;
      if (c >= 0) wStep += vNear * inverseHessian[c] * (one * gradient[c] + vNear * wDual);
      near[V_STEP + column] = wStep / ratio;
      near[P_DUAL_STEP + column] = pDual + 2 * (wDual * r - lDual * a) - one * pDualNear;
      near[Q_DUAL_STEP + column] = qDual + 2 * (wDual * x - lDual * b) - one * qDualNear;
      asked[V_COST + column] = wDual;
      asked[P_DRAWN + column] = byNode[at + P_DRAWN] + r * l;
      asked[Q_DRAWN + column] = byNode[at + Q_DRAWN] + x * l;
    }
  }

  private respondAtParent(j: number): void {
    const { asked, rules } = this;
    const { byNode } = this.responses;
    const i = this.problem.snapshot.tree.parent[j];
    const ratio = this.ratioOf(j);
    for (let column = 0, at = PER_RULE * j; column < PER_ROW; column++, at++) {
      const one = column === 0 ? 1 : 0;
      const v = rules[at + V_STEP];
      const pDual = rules[at + P_DUAL_STEP];
      const qDual = rules[at + Q_DUAL_STEP];
      rules[at + W_DUAL] = rowAt(asked, V_COST, one, v, pDual, qDual);
      if (i < 0) continue;
      byNode[PER_NODE * i + V_COST + column] += ratio * rules[at + W_DUAL];
      byNode[PER_NODE * i + P_DRAWN + column] += rowAt(asked, P_DRAWN, one, v, pDual, qDual);
      byNode[PER_NODE * i + Q_DRAWN + column] += rowAt(asked, Q_DRAWN, one, v, pDual, qDual);
    }
  }

  private followEdge(j: number): void {
    const { rules, step, point } = this;
    const { byNode, inverseHessian } = this.responses;
    const { parent, r, x } = this.problem.snapshot.tree;
    const i = parent[j];
    const vNear = i < 0 ? 0 : step.v[i];
    const pDualNear = i < 0 ? 0 : step.pDual[i];
    const qDualNear = i < 0 ? 0 : step.qDual[i];
    const at = PER_RULE * j;
    const v = (step.v[j] = rowAt(rules, at + V_STEP, 1, vNear, pDualNear, qDualNear));
    const pDual = (step.pDual[j] = rowAt(rules, at + P_DUAL_STEP, 1, vNear, pDualNear, qDualNear));
    const qDual = (step.qDual[j] = rowAt(rules, at + Q_DUAL_STEP, 1, vNear, pDualNear, qDualNear));
    step.wDual[j] = rowAt(rules, at + W_DUAL, 1, vNear, pDualNear, qDualNear) - point.wDual[j];
    const p = rowAt(byNode, PER_NODE * j + P_DRAWN, 1, v, pDual, qDual);
    const q = rowAt(byNode, PER_NODE * j + Q_DRAWN, 1, v, pDual, qDual);
    step.p[j] = p - point.p[j];
    step.q[j] = q - point.q[j];
    step.l[j] = (2 * (point.p[j] * step.p[j] + point.q[j] * step.q[j]) - point.l[j] * v) / point.v[j];
    const c = this.problem.ratioAt[j];
    if (c < 0 || inverseHessian[c] === 0) return;
    // From the voltages, since a free tap's inverse Hessian is huge and its multiplier is rounding.
    const l = point.l[j] + step.l[j];
    const w = point.v[j] + v + 2 * (r[j] * p + x[j] * q) + (r[j] ** 2 + x[j] ** 2) * l;
    const feeding = i < 0 ? 1 : point.v[i];
    step.values[c] = (w - point.values[c] * (feeding + vNear)) / feeding;
  }
}

function rowAt(rows: Float64Array, at: number, one: number, v: number, pDual: number, qDual: number): number {
  return rows[at] * one + rows[at + ON_V] * v + rows[at + ON_P_DUAL] * pDual + rows[at + ON_Q_DUAL] * qDual;
}
