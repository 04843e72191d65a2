// How each node's own loads, limits and devices answer a step in its voltage and its multipliers.
// These are (K2) to (K4) of docs/theory/kkt-step.md.
import type { PrimalDual } from './primal-dual.js';
import {
  CIRCLE,
  GIVING,
  P_HIGH,
  P_LOW,
  PER_INVERTER,
  powerFactorOf,
  Q_HIGH,
  Q_LOW,
  TAKING,
  type SmoothProblem,
} from './problem.js';

/**
 * A response is three rows: the marginal cost of the node's squared voltage, and the active and the reactive power
 * that it draws. Each is a constant, then its slopes on the steps in that voltage and in the two multipliers of power.
 */
export const [V_COST, P_DRAWN, Q_DRAWN, PER_NODE] = [0, 4, 8, 12];
export const [ON_V, ON_P_DUAL, ON_Q_DUAL, PER_ROW] = [1, 2, 3, 4];

export class Responses {
  readonly byNode: Float64Array;
  /** By control: its value's step is −inverseHessian × (gradient + the multiplier of its effect × the voltage that it acts on). */
  readonly inverseHessian: Float64Array;
  readonly gradient: Float64Array;
  /** By inverter: the steps in P and Q at the present multipliers, then their slopes P on P, P on Q and Q on Q. */
  private readonly inverters: Float64Array;

  constructor(
    private readonly problem: SmoothProblem,
    private readonly point: PrimalDual,
  ) {
    const { size, inverters } = problem.snapshot.tree;
    this.byNode = new Float64Array(PER_NODE * size);
    this.inverseHessian = new Float64Array(point.values.length);
    this.gradient = new Float64Array(point.values.length);
    this.inverters = new Float64Array(5 * inverters.length);
  }

  update(): void {
    this.byNode.fill(0);
    this.addNodes();
    this.addVoltageDependence();
    this.addControls();
    this.addInverters();
  }

  /** Completes a step with those of the capacitors and the inverters. */
  follow(step: PrimalDual): void {
    const { controls, inverters } = this.problem.snapshot.tree;
    const { v, qDual } = this.point;
    controls.forEach(({ kind, node: j }, c) => {
      if (kind === 'capacitor')
        step.values[c] = this.inverseHessian[c] * (v[j] * (qDual[j] + step.qDual[j]) - this.gradient[c]);
    });
    const own = this.inverters;
    for (let g = 0, at = 0; g < inverters.length; g++, at += 5) {
      const j = inverters[g].node;
      step.pGiven[g] = own[at] + own[at + 2] * step.pDual[j] + own[at + 3] * step.qDual[j];
      step.qGiven[g] = own[at + 1] + own[at + 3] * step.pDual[j] + own[at + 4] * step.qDual[j];
    }
  }

  private addNodes(): void {
    const { byNode } = this;
    const { v } = this.point;
    const { barrierGradient, barrierHessian } = this.problem.barriers;
    const { tree, costs, pPower, qPower } = this.problem.snapshot;
    const { size, isBus, lossG } = tree;
    for (let j = 0, at = 0; j < size; j++, at += PER_NODE) {
      const bend = 2 * costs.deviation * isBus[j];
      byNode[at + V_COST] =
        costs.losses * lossG[j] + bend * (v[j] - 1) + barrierGradient[2 * j + 1] - barrierGradient[2 * j];
      byNode[at + V_COST + ON_V] = bend + barrierHessian[2 * j] + barrierHessian[2 * j + 1];
      byNode[at + P_DRAWN] = pPower[j];
      byNode[at + Q_DRAWN] = qPower[j];
    }
  }

  private addVoltageDependence(): void {
    const { pCurrent, qCurrent, pImpedance, qImpedance, voltageDependent } = this.problem.snapshot;
    const { v, pDual, qDual } = this.point;
    const span = this.problem.ranges.v;
    for (const j of voltageDependent) {
      const magnitude = Math.sqrt(v[j]);
      this.byNode[PER_NODE * j + P_DRAWN] += pCurrent[j] * magnitude + pImpedance[j] * v[j];
      this.byNode[PER_NODE * j + Q_DRAWN] += qCurrent[j] * magnitude + qImpedance[j] * v[j];
      this.addSlopes(j, pCurrent[j] / (2 * magnitude) + pImpedance[j], qCurrent[j] / (2 * magnitude) + qImpedance[j]);
      // Where √v costs, a bound must use its secant. Multipliers that fit the secant's slope lose the least to it.
      const onRoot = pDual[j] * pCurrent[j] + qDual[j] * qCurrent[j];
      if (!span || onRoot <= 0) continue;
      const secant = 1 / (Math.sqrt(span[2 * j]) + Math.sqrt(span[2 * j + 1]));
      this.byNode[PER_NODE * j + V_COST] += onRoot * (secant - 1 / (2 * magnitude));
    }
  }

  /** A draw that rises with the voltage also makes the voltage cost more. */
  private addSlopes(j: number, pSlope: number, qSlope: number): void {
    const { byNode, point } = this;
    const at = PER_NODE * j;
    byNode[at + V_COST] += pSlope * point.pDual[j] + qSlope * point.qDual[j];
    byNode[at + V_COST + ON_P_DUAL] += pSlope;
    byNode[at + V_COST + ON_Q_DUAL] += qSlope;
    byNode[at + P_DRAWN + ON_V] += pSlope;
    byNode[at + Q_DRAWN + ON_V] += qSlope;
  }

  private addControls(): void {
    const { byNode, inverseHessian, gradient, problem } = this;
    const { barrierGradient, barrierHessian } = problem.barriers;
    const { v, values, qDual } = this.point;
    for (let c = 0; c < values.length; c++) {
      const at = problem.controlsAt + 2 * c;
      inverseHessian[c] = problem.isFree(at)
        ? 1 / (barrierHessian[at] + barrierHessian[at + 1] + problem.damping * problem.unit)
        : 0;
      gradient[c] = problem.valueCosts[c] + barrierGradient[at + 1] - barrierGradient[at];
    }
    problem.snapshot.tree.controls.forEach(({ kind, node: j }, c) => {
      if (kind !== 'capacitor') return;
      byNode[PER_NODE * j + Q_DRAWN] -= v[j] * (values[c] + inverseHessian[c] * (v[j] * qDual[j] - gradient[c]));
      byNode[PER_NODE * j + Q_DRAWN + ON_Q_DUAL] -= inverseHessian[c] * v[j] * v[j];
      this.addSlopes(j, 0, -values[c]);
    });
  }

  private addInverters(): void {
    const { byNode, problem, inverters: own } = this;
    const { barrierGradient, barrierHessian, multiplier } = problem.barriers;
    const { pGiven, qGiven, pDual, qDual } = this.point;
    const { tree, costs } = problem.snapshot;
    for (let g = 0, at = problem.invertersAt; g < tree.inverters.length; g++, at += PER_INVERTER) {
      const { node: j, size } = tree.inverters[g];
      const row = PER_NODE * j;
      byNode[row + P_DRAWN] -= pGiven[g];
      byNode[row + Q_DRAWN] -= qGiven[g];
      if (!problem.isFree(at + CIRCLE)) continue;

      // In shares of its size, the barriers' Hessian is diag(1 / pInverse, 1 / qInverse), and a part of rank one each for
      // the circle and the two sides of the power factor. Its determinant is summed from terms that cannot cancel.
      const p = pGiven[g] / size;
      const q = qGiven[g] / size;
      const bend = multiplier[at + CIRCLE] + problem.damping * problem.unit * size;
      const pInverse = problem.isFree(at + P_LOW)
        ? 1 / (barrierHessian[at + P_LOW] + barrierHessian[at + P_HIGH] + bend)
        : 0;
      const qInverse = problem.isFree(at + Q_LOW)
        ? 1 / (barrierHessian[at + Q_LOW] + barrierHessian[at + Q_HIGH] + bend)
        : 0;
      const radial = barrierHessian[at + CIRCLE];
      const [cos, sin] = problem.isFree(at + GIVING) ? powerFactorOf(tree.inverters[g]) : [0, 0];
      const [giving, taking] = [barrierHessian[at + GIVING], barrierHessian[at + TAKING]];
      const pp = radial * p * p + (giving + taking) * sin * sin;
      const pq = radial * p * q + (taking - giving) * sin * cos;
      const qq = radial * q * q + (giving + taking) * cos * cos;
      const crossed =
        radial * (giving * (p * cos + q * sin) ** 2 + taking * (p * cos - q * sin) ** 2) +
        giving * taking * (2 * sin * cos) ** 2;
      const scale = (size * size) / (1 + pp * pInverse + qq * qInverse + crossed * pInverse * qInverse);
      const pOnP = scale * pInverse * (1 + qq * qInverse);
      const pOnQ = -scale * pq * pInverse * qInverse;
      const qOnQ = scale * qInverse * (1 + pp * pInverse);
      const pPush =
        barrierGradient[at + CIRCLE] * p - (barrierGradient[at + GIVING] + barrierGradient[at + TAKING]) * sin;
      const qPush =
        barrierGradient[at + CIRCLE] * q + (barrierGradient[at + GIVING] - barrierGradient[at + TAKING]) * cos;
      const pGain =
        pDual[j] - costs.power[g] - (barrierGradient[at + P_HIGH] - barrierGradient[at + P_LOW] + pPush) / size;
      const qGain = qDual[j] - (barrierGradient[at + Q_HIGH] - barrierGradient[at + Q_LOW] + qPush) / size;

      byNode[row + P_DRAWN] -= own[5 * g] = pOnP * pGain + pOnQ * qGain;
      byNode[row + Q_DRAWN] -= own[5 * g + 1] = pOnQ * pGain + qOnQ * qGain;
      byNode[row + P_DRAWN + ON_P_DUAL] -= own[5 * g + 2] = pOnP;
      byNode[row + P_DRAWN + ON_Q_DUAL] -= own[5 * g + 3] = pOnQ;
      byNode[row + Q_DRAWN + ON_P_DUAL] -= pOnQ;
      byNode[row + Q_DRAWN + ON_Q_DUAL] -= own[5 * g + 4] = qOnQ;
    }
  }
}
