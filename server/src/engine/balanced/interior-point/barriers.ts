import { zeroedColumns } from '../../core/numbers.js';

const TO_BOUNDARY = 0.995;

/**
 * The inequalities "excess ≤ 0" of an interior-point method, each with its slack and its multiplier.
 * After a step that changes an excess by d, the multiplier is barrierGradient + barrierHessian × d: (K1) of docs/theory/kkt-step.md.
 */
export class Barriers {
  /** How strongly each keeps the point off its limit. Those left at 0 are not in use. */
  readonly weight: Float64Array;
  readonly excess: Float64Array;
  /** What the whole of the latest step would add to each excess. */
  readonly change: Float64Array;
  readonly multiplier: Float64Array;
  readonly barrierGradient: Float64Array;
  readonly barrierHessian: Float64Array;
  private readonly slack: Float64Array;
  private totalWeight = 0;

  constructor(count: number) {
    [this.weight, this.excess, this.change, this.multiplier, this.barrierGradient, this.barrierHessian, this.slack] =
      zeroedColumns(7, count);
  }

  /** Σ slack × multiplier: about how much the barriers keep the cost above its optimum. */
  get gap(): number {
    let sum = 0;
    for (let i = 0; i < this.slack.length; i++) sum += this.slack[i] * this.multiplier[i];
    return sum;
  }

  /** About how much the broken limits keep the cost below its optimum. */
  get infeasibilityCost(): number {
    let sum = 0;
    for (let i = 0; i < this.excess.length; i++) if (this.excess[i] > 0) sum += this.excess[i] * this.multiplier[i];
    return sum;
  }

  get violation(): number {
    let most = 0;
    for (let i = 0; i < this.excess.length; i++) if (this.weight[i] > 0 && this.excess[i] > most) most = this.excess[i];
    return most;
  }

  /** The weights and the excesses must be set. A limit may be broken at the start. */
  start(leastSlack: number, gap: number): void {
    const { weight, excess, slack, multiplier } = this;
    for (let i = 0; i < weight.length; i++) this.totalWeight += weight[i];
    for (let i = 0; i < weight.length; i++) {
      if (weight[i] === 0) continue;
      slack[i] = Math.max(leastSlack, -excess[i]);
      multiplier[i] = (gap * weight[i]) / this.totalWeight / slack[i];
    }
  }

  /** Sets the barriers' terms in the condensed KKT system, for a step toward this gap. */
  aimAt(gap: number): void {
    const { weight, excess, slack, multiplier, barrierGradient, barrierHessian } = this;
    const share = gap / this.totalWeight;
    for (let i = 0; i < weight.length; i++) {
      if (weight[i] === 0) continue;
      barrierHessian[i] = multiplier[i] / slack[i];
      barrierGradient[i] = (share * weight[i]) / slack[i] + barrierHessian[i] * (excess[i] + slack[i]);
    }
  }

  /** The shares of the step that keep the slacks and the multipliers positive. */
  longestStep(): { primal: number; dual: number } {
    const { weight, excess, change, slack, multiplier, barrierGradient, barrierHessian } = this;
    let [primal, dual] = [1 / TO_BOUNDARY, 1 / TO_BOUNDARY];
    for (let i = 0; i < weight.length; i++) {
      if (weight[i] === 0) continue;
      const slackFall = excess[i] + change[i] + slack[i];
      const multiplierFall = multiplier[i] - (barrierGradient[i] + barrierHessian[i] * change[i]);
      if (primal * slackFall > slack[i]) primal = slack[i] / slackFall;
      if (dual * multiplierFall > multiplier[i]) dual = multiplier[i] / multiplierFall;
    }
    return { primal: TO_BOUNDARY * primal, dual: TO_BOUNDARY * dual };
  }

  advance(primal: number, dual: number): void {
    const { weight, excess, change, slack, multiplier, barrierGradient, barrierHessian } = this;
    for (let i = 0; i < weight.length; i++) {
      if (weight[i] === 0) continue;
      slack[i] -= primal * (excess[i] + change[i] + slack[i]);
      multiplier[i] += dual * (barrierGradient[i] + barrierHessian[i] * change[i] - multiplier[i]);
    }
  }
}
