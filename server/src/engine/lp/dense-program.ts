// A linear program with few variables, all bounded, and many rows: the dual simplex method on a dense inverse.
// A search solves hundreds of thousands of these, each in less time than one call into HiGHS takes.
import { DENSE_PROGRAM_PADDING } from '../core/tolerances.js';

/** Rows are scaled to coefficients whose sizes add up to 1. They may be broken by this much. */
const BROKEN = 1e-9;
const LEAST_PIVOT = 1e-9;
/** Costs are moved by about this share of the largest, so that ties do not make the method cycle. */
const PERTURBATION = 1e-9;
const PIVOTS_PER_VARIABLE = 30;

/** May add rows that the point breaks. */
export type Separator = (point: Float64Array) => void;

export class DenseProgram {
  /** Where the latest solve ended. */
  point = new Float64Array();
  /** The rows that its bound rests on, with their multipliers. */
  binding: { row: number; multiplier: number }[] = [];
  rowCount = 0;
  /** In multiplications. */
  work = 0;
  private size = 0;
  private coefficients = new Float64Array();
  private sides: number[] = [];
  private scales: number[] = [];
  /** The rows that have been broken before, which are looked at first. */
  private watched: number[] = [];
  /** The constraints that hold with equality: a row, or -1 - 2k and -2 - 2k for the low and the high end of variable k. */
  private basis = new Int32Array();
  /** Entry i is the way in which the point moves as constraint i is eased. */
  private inverse = new Float64Array();
  private duals = new Float64Array();
  private steps = new Float64Array();
  private reduced = new Float64Array();

  reset(size: number): void {
    this.rowCount = 0;
    this.watched = [];
    if (size === this.size) return;
    this.size = size;
    this.basis = new Int32Array(size);
    this.inverse = new Float64Array(size * size);
    [this.point, this.duals, this.steps, this.reduced] = [0, 1, 2, 3].map(() => new Float64Array(size));
  }

  /** coefficients · x ≤ side. Returns its index. */
  addRow(coefficients: Float64Array, side: number): number {
    const { size } = this;
    const row = this.rowCount++;
    if (this.coefficients.length < this.rowCount * size) {
      const larger = new Float64Array(4 * this.rowCount * size);
      larger.set(this.coefficients);
      this.coefficients = larger;
    }
    let sum = 0;
    for (let k = 0; k < size; k++) sum += Math.abs(coefficients[k]);
    const scale = (this.scales[row] = sum > 0 ? 1 / sum : 1);
    for (let k = 0; k < size; k++) this.coefficients[row * size + k] = scale * coefficients[k];
    this.setSide(row, side);
    return row;
  }

  /** Infinity sets the row aside. */
  setSide(row: number, side: number): void {
    this.sides[row] = side * this.scales[row];
  }

  /** A lower bound that is proven from the multipliers, wherever the method stops. Infinity if no point meets the rows. */
  minimize(costs: Float64Array, low: Float64Array, high: Float64Array, separate?: Separator): number {
    const { size, basis, inverse, duals, steps, point } = this;
    let largest = 0;
    for (let k = 0; k < size; k++) largest = Math.max(largest, Math.abs(costs[k]));
    inverse.fill(0);
    for (let k = 0; k < size; k++) {
      const isLow = costs[k] >= 0;
      basis[k] = (isLow ? -1 : -2) - 2 * k;
      point[k] = isLow ? low[k] : high[k];
      inverse[k * size + k] = isLow ? -1 : 1;
      duals[k] = Math.abs(costs[k]) + PERTURBATION * (largest || 1) * (1 + k / size);
    }
    for (let pivots = 0; pivots < PIVOTS_PER_VARIABLE * (size + 5); pivots++) {
      const entering = this.mostBroken(low, high, separate);
      if (entering === undefined) break;
      const excess = this.express(entering, low, high);
      let leaving = -1;
      for (let i = 0, least = Infinity; i < size; i++) {
        if (steps[i] < LEAST_PIVOT || duals[i] / steps[i] >= least) continue;
        least = duals[i] / steps[i];
        leaving = i;
      }
      if (leaving >= 0) this.pivot(entering, leaving, excess);
      else if (this.provesEmpty(entering, low, high)) return Infinity;
      else break;
    }
    this.binding = [];
    for (let i = 0; i < size; i++)
      if (basis[i] >= 0 && duals[i] > 0) this.binding.push({ row: basis[i], multiplier: duals[i] });
    return this.provenBound(costs, low, high);
  }

  private mostBroken(low: Float64Array, high: Float64Array, separate?: Separator): number | undefined {
    const { size, point, watched, rowCount } = this;
    let worst: number | undefined;
    let most = BROKEN;
    for (let k = 0; k < size; k++) {
      const excess = Math.max(low[k] - point[k], point[k] - high[k]);
      if (excess <= most) continue;
      most = excess;
      worst = (point[k] < low[k] ? -1 : -2) - 2 * k;
    }
    for (const row of watched) {
      const excess = this.excessOf(row);
      if (excess <= most) continue;
      most = excess;
      worst = row;
    }
    this.work += size * (watched.length + 2 * size);
    if (worst !== undefined) return worst;
    worst = this.watchWorstFrom(0);
    if (worst !== undefined || !separate) return worst;
    separate(point);
    return this.watchWorstFrom(rowCount);
  }

  private watchWorstFrom(first: number): number | undefined {
    let worst: number | undefined;
    for (let row = first, most = BROKEN; row < this.rowCount; row++) {
      const excess = this.excessOf(row);
      if (excess <= most) continue;
      most = excess;
      worst = row;
    }
    this.work += this.size * (this.rowCount - first);
    if (worst !== undefined) this.watched.push(worst);
    return worst;
  }

  private excessOf(row: number): number {
    const { size, coefficients, point } = this;
    let excess = -this.sides[row];
    for (let k = 0, at = row * size; k < size; k++, at++) excess += coefficients[at] * point[k];
    return excess;
  }

  /** Writes the constraint into `steps` as a sum of those in the basis. Returns how far it is broken. */
  private express(constraint: number, low: Float64Array, high: Float64Array): number {
    const { size, inverse, steps, coefficients, point } = this;
    if (constraint < 0) {
      const k = (-1 - constraint) >> 1;
      const sign = constraint & 1 ? -1 : 1;
      for (let i = 0; i < size; i++) steps[i] = sign * inverse[i * size + k];
      return sign < 0 ? low[k] - point[k] : point[k] - high[k];
    }
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += coefficients[constraint * size + k] * inverse[i * size + k];
      steps[i] = sum;
    }
    return this.excessOf(constraint);
  }

  private pivot(entering: number, leaving: number, excess: number): void {
    const { size, inverse, steps, duals, point } = this;
    const dual = duals[leaving] / steps[leaving];
    const from = leaving * size;
    for (let k = 0; k < size; k++) point[k] -= excess * (inverse[from + k] /= steps[leaving]);
    for (let i = 0; i < size; i++) {
      const step = steps[i];
      if (i === leaving || step === 0) continue;
      duals[i] = Math.max(0, duals[i] - dual * step);
      for (let k = 0; k < size; k++) inverse[i * size + k] -= step * inverse[from + k];
    }
    duals[leaving] = dual;
    this.basis[leaving] = entering;
  }

  private provesEmpty(entering: number, low: Float64Array, high: Float64Array): boolean {
    const { basis, steps } = this;
    this.binding = entering < 0 ? [] : [{ row: entering, multiplier: 1 }];
    basis.forEach((row, i) => row >= 0 && steps[i] < 0 && this.binding.push({ row, multiplier: -steps[i] }));
    return this.provenBound(undefined, low, high) > 0;
  }

  /** Any multipliers that are not negative give a bound, since the variables are bounded (Neumaier and Shcherbina). */
  private provenBound(costs: Float64Array | undefined, low: Float64Array, high: Float64Array): number {
    const { size, reduced, coefficients } = this;
    let bound = 0;
    let sizes = 0;
    for (let k = 0; k < size; k++) reduced[k] = costs ? costs[k] : 0;
    for (const each of this.binding) {
      const { row, multiplier } = each;
      bound -= multiplier * this.sides[row];
      sizes += multiplier * (1 + Math.abs(this.sides[row]));
      for (let k = 0; k < size; k++) reduced[k] += multiplier * coefficients[row * size + k];
      each.multiplier *= this.scales[row];
    }
    for (let k = 0; k < size; k++) {
      const term = reduced[k] * (reduced[k] > 0 ? low[k] : high[k]);
      bound += term;
      sizes += Math.abs(term);
    }
    return Number.isNaN(bound) ? -Infinity : bound - DENSE_PROGRAM_PADDING * sizes;
  }
}
