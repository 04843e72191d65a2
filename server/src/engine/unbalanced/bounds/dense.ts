// Small dense real matrices, by rows.

/** Gauss–Jordan on the first `order` rows and columns, which leaves the other columns solved. False if singular. */
export function eliminate(cells: Float64Array, order: number, rows: number, width: number): boolean {
  for (let k = 0; k < order; k++) {
    const top = k * width;
    let best = top;
    let largest = 0;
    for (let at = top; at < order * width; at += width) {
      const size = Math.abs(cells[at + k]);
      if (size > largest) {
        largest = size;
        best = at;
      }
    }
    if (!(largest > 0 && largest < Infinity)) return false;
    const inverse = 1 / cells[best + k];
    for (let c = k; c < width; c++) {
      const value = cells[best + c];
      cells[best + c] = cells[top + c];
      cells[top + c] = value * inverse;
    }
    for (let at = 0; at < rows * width; at += width) {
      const factor = cells[at + k];
      if (at === top || factor === 0) continue;
      for (let c = k + 1; c < width; c++) cells[at + c] -= factor * cells[top + c];
    }
  }
  return true;
}

/**
 * Eliminates the first `order` variables of a symmetric matrix, which leaves its Schur complement in the rest. Returns how
 * many of their eigenvalues are negative, or NaN if they are singular. The pivots are those of Bunch and Parlett.
 */
export function eliminateSymmetric(cells: Float64Array, order: number, size: number): number {
  const swap = (i: number, j: number): void => {
    for (let pass = 0; i !== j && pass < 2; pass++) {
      const [along, between] = pass === 0 ? [1, size] : [size, 1];
      for (let k = 0, a = i * between, b = j * between; k < size; k++, a += along, b += along) {
        const value = cells[a];
        cells[a] = cells[b];
        cells[b] = value;
      }
    }
  };
  let negatives = 0;
  for (let k = 0; k < order;) {
    let [diagonal, row, column, off] = [k, k, k, 0];
    for (let i = k; i < order; i++) {
      if (Math.abs(cells[i * size + i]) > Math.abs(cells[diagonal * size + diagonal])) diagonal = i;
      for (let j = k; j < i; j++) {
        if (Math.abs(cells[i * size + j]) <= off) continue;
        off = Math.abs(cells[i * size + j]);
        row = i;
        column = j;
      }
    }
    const isSingle = Math.abs(cells[diagonal * size + diagonal]) >= 0.64 * off;
    swap(k, isSingle ? diagonal : column);
    if (!isSingle) swap(k + 1, row);
    const [first, second, next] = [k * size, (isSingle ? k : k + 1) * size, isSingle ? k + 1 : k + 2];
    const [a, b, d] = isSingle
      ? [cells[first + k], 0, 1]
      : [cells[first + k], cells[first + k + 1], cells[second + k + 1]];
    const determinant = a * d - b * b;
    if (!(Math.abs(determinant) > 0 && Math.abs(determinant) < Infinity)) return NaN;
    // A pivot of two rows has a negative determinant, and so one eigenvalue of each sign.
    if (determinant < 0) negatives++;
    for (let i = next; i < size; i++) {
      const u = cells[first + i];
      const v = isSingle ? 0 : cells[second + i];
      const x = (d * u - b * v) / determinant;
      const y = (a * v - b * u) / determinant;
      if (x === 0 && y === 0) continue;
      for (let j = next; j < size; j++) cells[i * size + j] -= x * cells[first + j] + y * cells[second + j];
    }
    k = next;
  }
  return negatives;
}

/** The most by which the matrix [a b; c d] stretches a vector. */
export function gainOf(a: number, b: number, c: number, d: number): number {
  return (Math.sqrt((a + d) * (a + d) + (c - b) * (c - b)) + Math.sqrt((a - d) * (a - d) + (c + b) * (c + b))) / 2;
}

export function norm(a: number, b: number): number {
  return Math.sqrt(a * a + b * b);
}

/** A symmetric matrix as a sum of weight × vector × vectorᵀ. The weights are positive if it is positive definite. */
export function squaresOf(matrix: readonly number[], order: number): { weight: number; vector: number[] }[] {
  const rest = [...matrix];
  const squares: ReturnType<typeof squaresOf> = [];
  for (let k = 0; k < order; k++) {
    const row = rest.slice(k * order, (k + 1) * order).fill(0, 0, k);
    const largest = Math.max(...row.map(Math.abs));
    if (largest === 0) continue;
    if (Math.abs(row[k]) < 1e-3 * largest) {
      row[k] += largest;
      squares.push({ weight: -largest, vector: row.map((_, i) => Number(i === k)) });
    }
    const weight = row[k];
    squares.push({ weight, vector: row.map((entry) => entry / weight) });
    for (let i = k + 1; i < order; i++)
      for (let j = k + 1; j < order; j++) rest[i * order + j] -= (row[i] * row[j]) / weight;
  }
  return squares;
}
