/** A pivot below this, in pu of impedance, is rounding: 10⁻¹⁴ pu is a picoohm on a primary. */
const LEAST_PIVOT = 1e-14;

/** A square complex matrix, factored in place with partial pivoting. */
export class DenseLu {
  /** By rows, with real and imaginary parts in turn. Once factored, the diagonal holds the pivots' inverses. */
  readonly cells: Float64Array;
  private readonly swaps: Int32Array;

  constructor(readonly order: number) {
    this.cells = new Float64Array(2 * order * order);
    this.swaps = new Int32Array(order);
  }

  /** False if the matrix is singular. */
  factor(): boolean {
    const { cells, order } = this;
    const width = 2 * order;
    for (let k = 0; k < order; k++) {
      if (!this.pivot(k)) return false;
      const top = k * width;
      const column = 2 * k;
      for (let row = top + width; row < cells.length; row += width) {
        const re = cells[row + column] * cells[top + column] - cells[row + column + 1] * cells[top + column + 1];
        const im = cells[row + column] * cells[top + column + 1] + cells[row + column + 1] * cells[top + column];
        cells[row + column] = re;
        cells[row + column + 1] = im;
        if (re === 0 && im === 0) continue;
        for (let c = column + 2; c < width; c += 2) {
          const aboveRe = cells[top + c];
          const aboveIm = cells[top + c + 1];
          cells[row + c] -= re * aboveRe - im * aboveIm;
          cells[row + c + 1] -= re * aboveIm + im * aboveRe;
        }
      }
    }
    return true;
  }

  /** Replaces the right-hand side by the solution. */
  solve(values: Float64Array): void {
    const { cells, order, swaps } = this;
    for (let k = 0; k < order; k++) swap(values, 2 * k, 2 * swaps[k], 2);
    for (let k = 0; k < order; k++) this.subtractKnown(values, k, 0, k);
    for (let k = order - 1; k >= 0; k--) {
      this.subtractKnown(values, k, k + 1, order);
      const diagonal = 2 * k * (order + 1);
      const re = values[2 * k];
      const im = values[2 * k + 1];
      values[2 * k] = re * cells[diagonal] - im * cells[diagonal + 1];
      values[2 * k + 1] = re * cells[diagonal + 1] + im * cells[diagonal];
    }
  }

  private subtractKnown(values: Float64Array, k: number, first: number, last: number): void {
    const { cells } = this;
    const row = 2 * k * this.order;
    let re = 0;
    let im = 0;
    for (let c = 2 * first; c < 2 * last; c += 2) {
      re += cells[row + c] * values[c] - cells[row + c + 1] * values[c + 1];
      im += cells[row + c] * values[c + 1] + cells[row + c + 1] * values[c];
    }
    values[2 * k] -= re;
    values[2 * k + 1] -= im;
  }

  /** Brings the largest entry of a column to the diagonal, and inverts it. */
  private pivot(k: number): boolean {
    const { cells, order, swaps } = this;
    let largest = 0;
    for (let i = k; i < order; i++) {
      const size = cells[2 * (i * order + k)] ** 2 + cells[2 * (i * order + k) + 1] ** 2;
      if (size > largest) [largest, swaps[k]] = [size, i];
    }
    if (!(largest > LEAST_PIVOT ** 2 && largest < Infinity)) return false;
    swap(cells, 2 * k * order, 2 * swaps[k] * order, 2 * order);
    cells[2 * k * (order + 1)] /= largest;
    cells[2 * k * (order + 1) + 1] /= -largest;
    return true;
  }
}

function swap(values: Float64Array, one: number, other: number, count: number): void {
  for (let i = 0; one !== other && i < count; i++) {
    const kept = values[one + i];
    values[one + i] = values[other + i];
    values[other + i] = kept;
  }
}
