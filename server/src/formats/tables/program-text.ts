// Text that a program wrote or was meant to read: comments, a semicolon after each row, tabs mixed with spaces.
import { isNumber, type Row, type Table } from '../table.js';
import { layoutsOf } from './columns.js';
import { isData, splitAtSpaces } from './spaced.js';

const COMMENT = /^(%+|#+(?=\s)|\/\/|!)\s*/;
const TRAILING_COMMENT = /\s(%|#|\/\/|!)\s{0,9}\p{L}.*/su;
/** So many rows below a comment are searched for the table that it may head. */
const REACH = 5;

/** A comment that is a header becomes one. Rows that are commented out are dropped, and other comments are notes. */
export function tidied(table: Table): Table {
  if (table.sheet !== undefined) return table;
  const marked = table.rows
    .map(unbracketed)
    .map(unmarked)
    .filter((row) => !row.isComment || !isData(wordsIn(row)));
  const isOneColumn = marked.every(({ cells, isComment }) => isComment || !cells.slice(1).some(Boolean));
  const spaced = isOneColumn || (table.delimiter === '\t' && isAlignedByEye(marked));
  const { rows, delimiter } = spaced ? splitAtSpaces(marked) : { ...table, rows: marked };
  return {
    delimiter,
    rows: rows.map((row, at) => (row.isComment ? headerOrNote(row, rows.slice(at + 1, at + 1 + REACH)) : row)),
  };
}

/** A row of a Python list, such as `[1, 2, 0.5],`. */
function unbracketed(row: Row): Row {
  if (!/^[[(]/.test(row.cells[0])) return row;
  const cells = row.cells.map((cell) => cell.replace(/^[[(]{1,2}|[\])]{1,2}$/g, '').trim());
  return cells.every((cell) => !cell || isNumber(cell)) ? { ...row, cells } : row;
}

function unmarked({ line, cells: all }: Row): Row {
  // The delimiter may stand before a comment, as the semicolon that ends a row of a matrix does.
  const end = all.findIndex(
    (cell, at) => at > 0 && /^(%|\/\/)\s*\p{L}/u.test(cell) && /^\d/.test(all[0]) && /\d$/.test(all[at - 1]),
  );
  const cells = end < 0 ? all : all.slice(0, end);
  const first = cells.findIndex(Boolean);
  const isComment = COMMENT.test(cells[first]) && (first === 0 || cells[first].startsWith('%'));
  const bare = cells.map((cell, at) => (isComment && at === first ? cell.replace(COMMENT, '') : cell));
  const last = bare.length - 1;
  const ending = bare[last]

    .replace(TRAILING_COMMENT, '')
    .trim()
    .replace(/(?<=\d) ?;$/, '');
  if (!isComment && (ending.split(/\s+/).every(isNumber) || isData(ending.split(/\s+/)))) bare[last] = ending;
  return { line, cells: bare, isComment };
}

function wordsIn({ cells }: Row): string[] {
  return cells.join(' ').trim().split(/\s+/);
}

/** Its rows have equally many numbers, but not equally many tabs. */
function isAlignedByEye(rows: readonly Row[]): boolean {
  const data = rows.filter((row) => !row.isComment && wordsIn(row).every(isNumber));
  const counts = new Set(data.map((row) => wordsIn(row).length));
  const widths = new Set(data.map(({ cells }) => cells.length - [...cells].reverse().findIndex(Boolean)));
  const isSplitBySpaces = data.some(({ cells }) =>
    cells.some((cell) => /\s/.test(cell) && !/^\d{1,3}(\s\d{3})+([.,]\d+)?$/.test(cell)),
  );
  return isSplitBySpaces || (counts.size === 1 && widths.size > 1);
}

function headerOrNote({ line, cells }: Row, next: readonly Row[]): Row {
  const below = next.filter(({ isComment }) => !isComment);
  // The mark may have had a cell to itself, above no column.
  const own = cells[0] === '' && below[0]?.cells[0] && below[0].cells.length < cells.length ? cells.slice(1) : cells;
  if (layoutsOf({ line, cells: own }, undefined, below).length > 0) return { line, cells: own };
  return { line, cells: [cells.join(' ').trim()], isComment: true };
}
