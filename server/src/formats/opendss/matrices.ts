// Small complex matrices, for folding neutrals into the phases.
import { entryOf, type PhaseMatrix } from '../../network/phases.js';
import { complex, minus, over, plus, times, type Complex } from '../../engine/unbalanced/flow/complex.js';

export type Matrix = Complex[][];

export function matrixOf(order: number, entry: (row: number, column: number) => Complex): Matrix {
  return Array.from({ length: order }, (_, i) => Array.from({ length: order }, (_, j) => entry(i, j)));
}

export function fromParts(order: number, re: PhaseMatrix, im: PhaseMatrix = { positive: 0 }): Matrix {
  return matrixOf(order, (i, j) => complex(entryOf(re, i, j), entryOf(im, i, j)));
}

export function triangle(matrix: Matrix, part: keyof Complex): number[] {
  return matrix.flatMap((row, i) => row.slice(0, i + 1).map((entry) => entry[part]));
}

export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

export function submatrix(matrix: Matrix, kept: readonly number[]): Matrix {
  return kept.map((i) => kept.map((j) => matrix[i][j]));
}

/** Kron's reduction: the rows that are not kept have zero on their other side. */
export function kron(matrix: Matrix, kept: readonly number[]): Matrix {
  let reduced = matrix;
  for (const k of indices(matrix.length)) {
    if (kept.includes(k)) continue;
    const pivotRow = reduced[k];
    if (pivotRow[k].re === 0 && pivotRow[k].im === 0) continue;
    reduced = reduced.map((row) => row.map((entry, j) => minus(entry, over(times(row[k], pivotRow[j]), pivotRow[k]))));
  }
  return submatrix(reduced, kept);
}

/** The impedances of the loops that go out by each conductor and all come back by one. */
export function loopsThrough(matrix: Matrix, back: number): Matrix {
  return matrixOf(matrix.length, (i, j) =>
    minus(plus(matrix[i][j], matrix[back][back]), plus(matrix[i][back], matrix[back][j])),
  );
}

/** Reducing [[A, 1], [1, 0]] to its second half leaves minus the inverse of A. */
export function inverse(matrix: Matrix): Matrix {
  const order = matrix.length;
  const bordered = matrixOf(2 * order, (i, j) => matrix[i]?.[j] ?? complex(Math.abs(i - j) === order ? 1 : 0));
  const half = indices(order).map((i) => order + i);
  return kron(bordered, half).map((row) => row.map(({ re, im }) => complex(-re, -im)));
}

/** The admittance matrix of conductors that are joined in groups. */
export function merged(admittance: Matrix, groups: readonly number[][]): Matrix {
  return matrixOf(groups.length, (g, h) =>
    groups[g].flatMap((i) => groups[h].map((j) => admittance[i][j])).reduce(plus),
  );
}
