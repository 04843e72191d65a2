import { zeroedColumns } from '../../core/numbers.js';
import type { Snapshot } from '../snapshot.js';
import type { PrimalDual } from './primal-dual.js';

/**
 * Each rating's squared loading less 1, as its tangent plane onP × p + onQ × q + onL × l + level at a point.
 * A loading is convex, so the plane is nowhere above it. A rating of power has a plane for each end of its edge.
 */
export class RatingTangents {
  /** Node j's planes are first[j] ≤ n < first[j + 1]. */
  readonly first: Int32Array;
  readonly onP: Float64Array;
  readonly onQ: Float64Array;
  readonly onL: Float64Array;
  readonly level: Float64Array;
  /** The loading's second derivative in p, and in q. */
  readonly bend: Float64Array;

  constructor(private readonly snapshot: Snapshot) {
    const { tree, limits } = snapshot;
    const first = (this.first = new Int32Array(tree.size + 1));
    for (const { node, kind } of limits.ratings) first[node + 1] = kind === 'power' ? 2 : 1;
    for (let j = 0; j < tree.size; j++) first[j + 1] += first[j];
    [this.onP, this.onQ, this.onL, this.level, this.bend] = zeroedColumns(5, first[tree.size]);
  }

  layAt({ p, q, l }: PrimalDual): void {
    const { first, onL, level } = this;
    const { tree, limits } = this.snapshot;
    for (const { node: j, kind, maxSquared } of limits.ratings) {
      if (kind === 'current') {
        onL[first[j]] = 1 / maxSquared;
        level[first[j]] = -1;
        continue;
      }
      this.layOnPower(first[j], maxSquared, p[j], q[j], 0, 0);
      this.layOnPower(first[j] + 1, maxSquared, p[j] + tree.r[j] * l[j], q[j] + tree.x[j] * l[j], tree.r[j], tree.x[j]);
    }
  }

  /** The plane's value without its level, so also its change over a step. */
  slopeAlong(n: number, p: number, q: number, l: number): number {
    return this.onP[n] * p + this.onQ[n] * q + this.onL[n] * l;
  }

  private layOnPower(n: number, maxSquared: number, p: number, q: number, r: number, x: number): void {
    const bend = (this.bend[n] = 2 / maxSquared);
    this.onP[n] = bend * p;
    this.onQ[n] = bend * q;
    this.onL[n] = bend * (p * r + q * x);
    this.level[n] = -(p * p + q * q) / maxSquared - 1;
  }
}
