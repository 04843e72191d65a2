import { zeroedColumns } from '../../core/numbers.js';
import { formAt, type EdgeForm, type EdgeRating, type EdgeStates } from '../ratings.js';
import type { Snapshot } from '../snapshot.js';

/**
 * Each rating's squared loading less 1, as its tangent plane onP × p + onQ × q + onL × l + onV × v + level at a point.
 * A loading is convex, so the plane is nowhere above it. A current is a plane itself, and so is an exchange with the grid.
 */
export class RatingTangents {
  /** Node j's planes are first[j] ≤ n < first[j + 1]. */
  readonly first: Int32Array;
  readonly onP: Float64Array;
  readonly onQ: Float64Array;
  readonly onL: Float64Array;
  readonly onV: Float64Array;
  readonly level: Float64Array;
  /** The loading's second derivative in p, and in q. */
  readonly bend: Float64Array;
  private readonly curved: [plane: number, rating: EdgeRating & { kind: 'power' }][] = [];

  constructor({ tree, limits: { ratings, exchanges } }: Snapshot) {
    const first = (this.first = new Int32Array(tree.size + 1));
    for (const { node } of [...ratings, ...exchanges]) first[node + 1]++;
    for (let j = 0; j < tree.size; j++) first[j + 1] += first[j];
    [this.onP, this.onQ, this.onL, this.onV, this.level, this.bend] = zeroedColumns(6, first[tree.size]);
    const next = first.slice();
    for (const rating of ratings) {
      const n = next[rating.node]++;
      if (rating.kind === 'power') this.curved.push([n, rating]);
      else this.lay(n, -1, rating.squared, 1 / rating.maxSquared);
    }
    for (const { node, onP, onQ, level, most } of exchanges) {
      this.lay(next[node]++, level / most - 1, { p: onP, q: onQ, l: 0, v: 0 }, 1 / most);
    }
  }

  layAt(point: EdgeStates): void {
    for (const [n, { node, active, reactive, maxSquared }] of this.curved) {
      const [p, q] = [formAt(active, point, node), formAt(reactive, point, node)];
      const bend = (this.bend[n] = 2 / maxSquared);
      this.lay(n, -(p * p + q * q) / maxSquared - 1, active, bend * p, reactive, bend * q);
    }
  }

  /** The plane's value without its level, so also its change over a step. */
  slopeAlong(n: number, p: number, q: number, l: number, v: number): number {
    return this.onP[n] * p + this.onQ[n] * q + this.onL[n] * l + this.onV[n] * v;
  }

  private lay(n: number, level: number, form: EdgeForm, factor: number, other = form, otherFactor = 0): void {
    this.onP[n] = factor * form.p + otherFactor * other.p;
    this.onQ[n] = factor * form.q + otherFactor * other.q;
    this.onL[n] = factor * form.l + otherFactor * other.l;
    this.onV[n] = factor * form.v + otherFactor * other.v;
    this.level[n] = level;
  }
}
