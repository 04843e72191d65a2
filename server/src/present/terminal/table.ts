import { decimal } from '../numbers.js';
import { harmless, shortened, styled, widthOf } from './text.js';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => string | number;
  /** Words go to the left; by default a column is of figures, which go to the right. */
  left?: boolean;
  /** A long cell is not cut short. */
  isWhole?: boolean;
}

export interface TableOptions {
  /** List every row, and cut no name short. */
  all: boolean;
  /** The rows to show otherwise. */
  most?: number;
}

/** Enough for a day in half hours. */
export const MOST_ROWS = 48;
const LONGEST_CELL = 40;

/** An aligned table that says how many rows it leaves out. Without rows it has no lines, and an empty column goes. */
export function table<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
  { all, most = MOST_ROWS }: TableOptions,
): string[] {
  if (rows.length === 0) return [];
  const shown = all ? rows : rows.slice(0, most);
  const filled = columns.flatMap(({ title, cell, left, isWhole }) => {
    const cells = [title, ...shown.map((row) => String(cell(row)))];
    if (cells.every((text, index) => index === 0 || text === '')) return [];
    const safe = cells.map((text) => harmless(all || isWhole ? text : shortened(text, LONGEST_CELL)));
    return [aligned(safe, left)];
  });
  const lines = filled[0].map((_, index) =>
    filled
      .map((cells) => cells[index])
      .join('  ')
      .trimEnd(),
  );
  lines[0] = styled(process.stdout, 'bold', lines[0]);
  if (shown.length < rows.length) lines.push(`… and ${decimal(rows.length - shown.length)} more; --all lists them.`);
  return lines;
}

function aligned(cells: string[], left = false): string[] {
  const width = cells.reduce((widest, text) => Math.max(widest, widthOf(text)), 0);
  return cells.map((text) => {
    const padding = ' '.repeat(width - widthOf(text));
    return left ? text + padding : padding + text;
  });
}
