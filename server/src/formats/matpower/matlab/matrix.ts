// Real matrices, and MATLAB's rules for joining, indexing and combining them.
import { IMPORT_CAPACITY } from '../../import/importer.js';
import { MatlabError } from './syntax.js';

export interface Matrix {
  rows: number;
  columns: number;
  /** Row by row. */
  values: Float64Array;
  /** As an index, it picks the positions where it is true. */
  isLogical?: boolean;
  /** Where each row was written, if that is known. */
  rowStarts?: (number | undefined)[];
}

export function build(rows: number, columns: number, at: (row: number, column: number) => number): Matrix {
  if (!(Math.max(rows, columns, rows * columns) <= IMPORT_CAPACITY.cells)) {
    const most = IMPORT_CAPACITY.cells.toLocaleString('en');
    throw new MatlabError(`This makes a matrix of more than ${most} cells.`, undefined, 'too-large');
  }
  const values = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) values[row * columns + column] = at(row, column);
  }
  return { rows, columns, values };
}

export function scalar(value: number): Matrix {
  return { rows: 1, columns: 1, values: Float64Array.of(value) };
}

/** A single row or column stands for as many as are needed. */
export function cell({ rows, columns, values }: Matrix, row: number, column: number): number {
  return values[(rows === 1 ? 0 : row) * columns + (columns === 1 ? 0 : column)];
}

export function transpose(matrix: Matrix): Matrix {
  return {
    ...build(matrix.columns, matrix.rows, (row, column) => cell(matrix, column, row)),
    isLogical: matrix.isLogical,
  };
}

function mismatch(a: Matrix, b: Matrix): MatlabError {
  return new MatlabError(`The sizes ${a.rows}×${a.columns} and ${b.rows}×${b.columns} do not fit.`);
}

/** One below the other. */
export function stack(all: readonly Matrix[]): Matrix {
  const parts = all.filter(({ values }) => values.length > 0);
  const columns = parts.at(0)?.columns ?? 0;
  const odd = parts.find((part) => part.columns !== columns);
  if (odd) {
    const message = `This row has ${odd.columns} values, but the first has ${columns}. A decimal mark must be a point.`;
    throw new MatlabError(message, odd.rowStarts?.[0]);
  }
  const rows = parts.reduce((sum, part) => sum + part.rows, 0);
  const result = build(rows, columns, () => 0);
  let filled = 0;
  for (const { values } of parts) {
    result.values.set(values, filled);
    filled += values.length;
  }
  const rowStarts = parts.flatMap((part) => Array.from({ length: part.rows }, (_, row) => part.rowStarts?.[row]));
  return { ...result, rowStarts, isLogical: parts.every((part) => part.isLogical) };
}

export function sideBySide(all: readonly Matrix[]): Matrix {
  const parts = all.filter(({ values }) => values.length > 0);
  const odd = parts.find((part) => part.rows !== parts[0].rows);
  if (odd) throw mismatch(parts[0], odd);
  return { ...transpose(stack(parts.map(transpose))), rowStarts: parts.find((part) => part.rowStarts)?.rowStarts };
}

const ELEMENTWISE: Record<string, (a: number, b: number) => number | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => a ** b,
  '==': (a, b) => a === b,
  '~=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '&': (a, b) => a !== 0 && b !== 0,
  '|': (a, b) => a !== 0 || b !== 0,
};

export function combine(operator: string, a: Matrix, b: Matrix): Matrix {
  const [aIsOne, bIsOne] = [a, b].map(({ values }) => values.length === 1);
  const isElementwise = { '*': aIsOne || bIsOne, '/': bIsOne, '^': aIsOne && bIsOne }[operator] ?? true;
  if (!isElementwise) {
    const message = `'${operator}' between matrices cannot be imported. For one element at a time, write '.${operator}'.`;
    throw new MatlabError(message, undefined, 'import-unsupported');
  }
  const [rows, columns] = (['rows', 'columns'] as const).map((side) => {
    if (a[side] !== b[side] && a[side] !== 1 && b[side] !== 1) throw mismatch(a, b);
    return a[side] === 1 ? b[side] : a[side];
  });
  const apply = ELEMENTWISE[operator.replace(/^\.|^&(?=&)|^\|(?=\|)/, '')];
  const result = build(rows, columns, (row, column) => Number(apply(cell(a, row, column), cell(b, row, column))));
  return {
    ...result,
    isLogical: typeof apply(0, 0) === 'boolean',
    rowStarts: a.rows === rows ? a.rowStarts : undefined,
  };
}

/** MATLAB counts down the columns. */
export function inOrder(matrix: Matrix): Float64Array {
  return matrix.rows === 1 || matrix.columns === 1 ? matrix.values : transpose(matrix).values;
}

/** The positions that an index picks, counted from 0. */
export function positionsOf(index: Matrix): number[] {
  const values = Array.from(inOrder(index));
  if (index.isLogical) return values.flatMap((value, position) => (value ? [position] : []));
  const odd = values.find((value) => !Number.isInteger(value) || value < 1);
  if (odd !== undefined) throw new MatlabError(`An index must be a whole number from 1, not ${odd}.`);
  return values.map((value) => value - 1);
}

function extentOf(positions: readonly number[]): number {
  return positions.reduce((most, position) => Math.max(most, position + 1), 0);
}

export function pick(matrix: Matrix, rows: readonly number[], columns: readonly number[]): Matrix {
  if (extentOf(rows) > matrix.rows || extentOf(columns) > matrix.columns) {
    throw new MatlabError(`An index is outside the matrix, which is ${matrix.rows}×${matrix.columns}.`);
  }
  const picked = build(rows.length, columns.length, (row, column) => cell(matrix, rows[row], columns[column]));
  return { ...picked, isLogical: matrix.isLogical, rowStarts: rows.map((row) => matrix.rowStarts?.[row]) };
}

/** Changes the matrix itself, unless it has to grow. */
export function put(matrix: Matrix, rows: readonly number[], columns: readonly number[], given: Matrix): Matrix {
  const fits = (part: Matrix): boolean => part.rows === rows.length && part.columns === columns.length;
  const isVector = rows.length === 1 || columns.length === 1;
  const part = isVector && !fits(given) ? transpose(given) : given;
  if (part.values.length !== 1 && !fits(part)) {
    throw new MatlabError(
      `${given.rows}×${given.columns} values do not fit in ${rows.length}×${columns.length} places.`,
    );
  }
  const [height, width] = [Math.max(matrix.rows, extentOf(rows)), Math.max(matrix.columns, extentOf(columns))];
  const kept = (row: number, column: number): number =>
    row < matrix.rows && column < matrix.columns ? cell(matrix, row, column) : 0;
  const grows = height > matrix.rows || width > matrix.columns;
  const result = grows ? { ...build(height, width, kept), rowStarts: matrix.rowStarts } : matrix;
  result.isLogical &&= given.isLogical;
  for (const [i, row] of rows.entries()) {
    for (const [j, column] of columns.entries()) result.values[row * width + column] = cell(part, i, j);
  }
  return result;
}
