// How each node's own loads, limits and devices answer a step in its voltage and its prices.
import type { PricedFlow } from './priced-flow.js';
import { CIRCLE, P_HIGH, P_LOW, PER_INVERTER, Q_HIGH, Q_LOW, type SmoothProblem } from './problem.js';

/**
 * A response is three rows: the marginal cost of the node's squared voltage, and the active and the reactive power
 * that it draws. Each is a constant, then its slopes on the steps in that voltage and in the two prices of power.
 */
export const [V_COST, P_DRAWN, Q_DRAWN, PER_NODE] = [0, 4, 8, 12];
export const [ON_V, ON_P_PRICE, ON_Q_PRICE, PER_ROW] = [1, 2, 3, 4];

export class Responses {
  readonly byNode: Float64Array;
  /** By control: its value's step is −give × (pull + the price of its effect × the voltage that it acts on). */
  readonly give: Float64Array;
  readonly pull: Float64Array;
  /** By inverter: the steps in P and Q at the present prices, then their slopes P on P, P on Q and Q on Q. */
  private readonly inverters: Float64Array;

  constructor(
    private readonly problem: SmoothProblem,
    private readonly point: PricedFlow,
  ) {
    const { size, controls, inverters } = problem.snapshot.tree;
    this.byNode = new Float64Array(PER_NODE * size);
    this.give = new Float64Array(controls.length);
    this.pull = new Float64Array(controls.length);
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
  follow(step: PricedFlow): void {
    const { controls, inverters } = this.problem.snapshot.tree;
    const { v, qPrice } = this.point;
    controls.forEach(({ kind, node: j }, c) => {
      if (kind === 'capacitor') step.values[c] = this.give[c] * (v[j] * (qPrice[j] + step.qPrice[j]) - this.pull[c]);
    });
    const own = this.inverters;
    for (let g = 0, at = 0; g < inverters.length; g++, at += 5) {
      const j = inverters[g].node;
      step.pGiven[g] = own[at] + own[at + 2] * step.pPrice[j] + own[at + 3] * step.qPrice[j];
      step.qGiven[g] = own[at + 1] + own[at + 3] * step.pPrice[j] + own[at + 4] * step.qPrice[j];
    }
  }

  private addNodes(): void {
    const { byNode } = this;
    const { v } = this.point;
    const { force, stiffness } = this.problem.barriers;
    const { tree, costs, pPower, qPower } = this.problem.snapshot;
    const { size, isBus, lossG } = tree;
    for (let j = 0, at = 0; j < size; j++, at += PER_NODE) {
      const bend = 2 * costs.deviation * isBus[j];
      byNode[at + V_COST] = costs.losses * lossG[j] + bend * (v[j] - 1) + force[2 * j + 1] - force[2 * j];
      byNode[at + V_COST + ON_V] = bend + stiffness[2 * j] + stiffness[2 * j + 1];
      byNode[at + P_DRAWN] = pPower[j];
      byNode[at + Q_DRAWN] = qPower[j];
    }
  }

  private addVoltageDependence(): void {
    const { pCurrent, qCurrent, pImpedance, qImpedance, voltageDependent } = this.problem.snapshot;
    const { v, pPrice, qPrice } = this.point;
    const span = this.problem.ranges.v;
    for (const j of voltageDependent) {
      const magnitude = Math.sqrt(v[j]);
      this.byNode[PER_NODE * j + P_DRAWN] += pCurrent[j] * magnitude + pImpedance[j] * v[j];
      this.byNode[PER_NODE * j + Q_DRAWN] += qCurrent[j] * magnitude + qImpedance[j] * v[j];
      this.addSlopes(j, pCurrent[j] / (2 * magnitude) + pImpedance[j], qCurrent[j] / (2 * magnitude) + qImpedance[j]);
      // Where √v costs, a bound must use its secant. Prices that fit the secant's slope lose the least to it.
      const onRoot = pPrice[j] * pCurrent[j] + qPrice[j] * qCurrent[j];
      if (!span || onRoot <= 0) continue;
      const secant = 1 / (Math.sqrt(span[2 * j]) + Math.sqrt(span[2 * j + 1]));
      this.byNode[PER_NODE * j + V_COST] += onRoot * (secant - 1 / (2 * magnitude));
    }
  }

  /** A draw that rises with the voltage also makes the voltage cost more. */
  private addSlopes(j: number, pSlope: number, qSlope: number): void {
    const { byNode, point } = this;
    const at = PER_NODE * j;
    byNode[at + V_COST] += pSlope * point.pPrice[j] + qSlope * point.qPrice[j];
    byNode[at + V_COST + ON_P_PRICE] += pSlope;
    byNode[at + V_COST + ON_Q_PRICE] += qSlope;
    byNode[at + P_DRAWN + ON_V] += pSlope;
    byNode[at + Q_DRAWN + ON_V] += qSlope;
  }

  private addControls(): void {
    const { byNode, give, pull, problem } = this;
    const { force, stiffness } = problem.barriers;
    const { v, values, qPrice } = this.point;
    problem.snapshot.tree.controls.forEach(({ kind, node: j }, c) => {
      const at = problem.controlsAt + 2 * c;
      give[c] = problem.isFree(at) ? 1 / (stiffness[at] + stiffness[at + 1] + problem.damping * problem.unit) : 0;
      pull[c] = problem.valueCosts[c] + force[at + 1] - force[at];
      if (kind !== 'capacitor') return;
      byNode[PER_NODE * j + Q_DRAWN] -= v[j] * (values[c] + give[c] * (v[j] * qPrice[j] - pull[c]));
      byNode[PER_NODE * j + Q_DRAWN + ON_Q_PRICE] -= give[c] * v[j] * v[j];
      this.addSlopes(j, 0, -values[c]);
    });
  }

  private addInverters(): void {
    const { byNode, problem, inverters: own } = this;
    const { force, stiffness, multiplier } = problem.barriers;
    const { pGiven, qGiven, pPrice, qPrice } = this.point;
    const { tree, costs } = problem.snapshot;
    for (let g = 0, at = problem.invertersAt; g < tree.inverters.length; g++, at += PER_INVERTER) {
      const { node: j, size } = tree.inverters[g];
      const row = PER_NODE * j;
      byNode[row + P_DRAWN] -= pGiven[g];
      byNode[row + Q_DRAWN] -= qGiven[g];
      if (!problem.isFree(at + CIRCLE)) continue;

      // In shares of its size: the barriers' Hessian is diag(pStiff, qStiff) + radial × (p, q)(p, q)ᵀ.
      const p = pGiven[g] / size;
      const q = qGiven[g] / size;
      const bend = multiplier[at + CIRCLE] + problem.damping * problem.unit * size;
      const pGive = problem.isFree(at + P_LOW) ? 1 / (stiffness[at + P_LOW] + stiffness[at + P_HIGH] + bend) : 0;
      const qGive = problem.isFree(at + Q_LOW) ? 1 / (stiffness[at + Q_LOW] + stiffness[at + Q_HIGH] + bend) : 0;
      const radial = stiffness[at + CIRCLE];
      const scale = (size * size) / (1 + radial * (p * p * pGive + q * q * qGive));
      const pOnP = scale * pGive * (1 + radial * q * q * qGive);
      const pOnQ = -scale * radial * p * q * pGive * qGive;
      const qOnQ = scale * qGive * (1 + radial * p * p * pGive);
      const pGain =
        pPrice[j] - costs.power[g] - (force[at + P_HIGH] - force[at + P_LOW] + force[at + CIRCLE] * p) / size;
      const qGain = qPrice[j] - (force[at + Q_HIGH] - force[at + Q_LOW] + force[at + CIRCLE] * q) / size;

      byNode[row + P_DRAWN] -= own[5 * g] = pOnP * pGain + pOnQ * qGain;
      byNode[row + Q_DRAWN] -= own[5 * g + 1] = pOnQ * pGain + qOnQ * qGain;
      byNode[row + P_DRAWN + ON_P_PRICE] -= own[5 * g + 2] = pOnP;
      byNode[row + P_DRAWN + ON_Q_PRICE] -= own[5 * g + 3] = pOnQ;
      byNode[row + Q_DRAWN + ON_P_PRICE] -= pOnQ;
      byNode[row + Q_DRAWN + ON_Q_PRICE] -= own[5 * g + 4] = qOnQ;
    }
  }
}
