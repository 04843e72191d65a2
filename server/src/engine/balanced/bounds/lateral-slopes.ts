// How steeply a lateral's power and cost can change with the voltage that feeds it, between two of its solutions.
//
// It is the power flow's inward pass, differentiated, on ranges. If the voltage before each edge provably rises with the
// one after it, then by induction from the ends one path of solutions joins the two, and it stays within these ranges.
// These are (E1) to (E3) of docs/theory/laterals.md.
import type { Snapshot } from '../snapshot.js';

/** A range as its middle and its radius, in which a product is two lines and needs no cases. */
export type Ball = Record<'middle' | 'radius', Float64Array>;

export class LateralSlopes {
  /** By node: the slopes, against its own squared voltage, of the power that arrives there and of the cost behind it. */
  readonly pSlope: Ball;
  readonly qSlope: Ball;
  readonly costSlope: Ball;
  private readonly p: Ball;
  private readonly q: Ball;

  constructor(private readonly snapshot: Snapshot) {
    const ball = (): Ball => ({
      middle: new Float64Array(snapshot.tree.size),
      radius: new Float64Array(snapshot.tree.size),
    });
    [this.p, this.q, this.pSlope, this.qSlope, this.costSlope] = [ball(), ball(), ball(), ball(), ball()];
  }

  /** `lower` and `upper` are the squared voltages of the two solutions. False if it cannot prove that path. */
  enclose(lower: Float64Array, upper: Float64Array): boolean {
    const { p, q, pSlope, qSlope, costSlope } = this;
    const { parent, ratio, r, x, size } = this.snapshot.tree;
    const { losses } = this.snapshot.costs;
    if (!this.drawLoads(lower, upper)) return false;
    for (let j = size - 1; j >= 0; j--) {
      const i = parent[j];
      if (i < 0) continue;
      const inverse = (1 / lower[j] + 1 / upper[j]) / 2;
      const inverseRadius = 1 / lower[j] - inverse;
      const squares = p.middle[j] ** 2 + q.middle[j] ** 2;
      const squaresRadius = radiusOf(p, p, j) + radiusOf(q, q, j);
      const l = squares * inverse;
      const lRadius = spread(squares, squaresRadius, inverse, inverseRadius);
      const rise = 2 * (p.middle[j] * pSlope.middle[j] + q.middle[j] * qSlope.middle[j]) - l;
      const riseRadius = 2 * (radiusOf(p, pSlope, j) + radiusOf(q, qSlope, j)) + lRadius;
      const lSlope = rise * inverse;
      const lSlopeRadius = spread(rise, riseRadius, inverse, inverseRadius);

      const [rj, xj, xSize] = [r[j], x[j], Math.abs(x[j])];
      const zSquared = rj * rj + xj * xj;
      const wSlope = 1 + 2 * (rj * pSlope.middle[j] + xj * qSlope.middle[j]) + zSquared * lSlope;
      const wSlopeRadius = 2 * (rj * pSlope.radius[j] + xSize * qSlope.radius[j]) + zSquared * lSlopeRadius;
      if (!(wSlope > wSlopeRadius)) return false;
      const gain = (ratio[j] * wSlope) / (wSlope * wSlope - wSlopeRadius * wSlopeRadius);
      const gainRadius = (gain * wSlopeRadius) / wSlope;

      add(p, i, p.middle[j] + rj * l, p.radius[j] + rj * lRadius);
      add(q, i, q.middle[j] + xj * l, q.radius[j] + xSize * lRadius);
      sendOn(pSlope, i, j, rj * lSlope, rj * lSlopeRadius, gain, gainRadius);
      sendOn(qSlope, i, j, xj * lSlope, xSize * lSlopeRadius, gain, gainRadius);
      sendOn(costSlope, i, j, losses * rj * lSlope, losses * rj * lSlopeRadius, gain, gainRadius);
    }
    return true;
  }

  private drawLoads(lower: Float64Array, upper: Float64Array): boolean {
    const { p, q, pSlope, qSlope, costSlope } = this;
    const { tree, costs, pPower, qPower, pCurrent, qCurrent, pImpedance, qImpedance, voltageDependent } = this.snapshot;
    for (const { middle, radius } of [p, q, pSlope, qSlope, costSlope])
      [middle, radius].forEach((half) => half.fill(0));
    p.middle.set(pPower);
    q.middle.set(qPower);
    for (let j = 0; j < tree.size; j++) {
      if (tree.parent[j] < 0) continue;
      if (!(lower[j] < upper[j])) return false;
      const weight = costs.deviation * tree.isBus[j];
      add(
        costSlope,
        j,
        costs.losses * tree.lossG[j] + weight * (lower[j] + upper[j] - 2),
        weight * (upper[j] - lower[j]),
      );
    }
    for (const j of voltageDependent) {
      const [low, high] = [Math.sqrt(lower[j]), Math.sqrt(upper[j])];
      addBetween(p, j, pImpedance[j] * lower[j], pImpedance[j] * upper[j]);
      addBetween(q, j, qImpedance[j] * lower[j], qImpedance[j] * upper[j]);
      addBetween(p, j, pCurrent[j] * low, pCurrent[j] * high);
      addBetween(q, j, qCurrent[j] * low, qCurrent[j] * high);
      addBetween(pSlope, j, pImpedance[j] + pCurrent[j] / (2 * low), pImpedance[j] + pCurrent[j] / (2 * high));
      addBetween(qSlope, j, qImpedance[j] + qCurrent[j] / (2 * low), qImpedance[j] + qCurrent[j] / (2 * high));
    }
    return true;
  }
}

/** The radius of the product of two ranges. */
function spread(a: number, aRadius: number, b: number, bRadius: number): number {
  return Math.abs(a) * bRadius + (Math.abs(b) + bRadius) * aRadius;
}

function radiusOf(a: Ball, b: Ball, j: number): number {
  return spread(a.middle[j], a.radius[j], b.middle[j], b.radius[j]);
}

function add(ball: Ball, j: number, middle: number, radius: number): void {
  ball.middle[j] += middle;
  ball.radius[j] += radius;
}

function addBetween(ball: Ball, j: number, a: number, b: number): void {
  add(ball, j, (a + b) / 2, Math.abs(a - b) / 2);
}

/** Adds node j's slope and its edge's to node i's, by the chain rule. */
function sendOn(
  slope: Ball,
  i: number,
  j: number,
  edge: number,
  edgeRadius: number,
  gain: number,
  gainRadius: number,
): void {
  const sent = slope.middle[j] + edge;
  add(slope, i, sent * gain, spread(sent, slope.radius[j] + edgeRadius, gain, gainRadius));
}
