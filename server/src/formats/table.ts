// Delimited text as spreadsheets save it: commas, semicolons or tabs, decimal commas, titles and empty rows.
import Papa from 'papaparse';
import { shown } from './import/log.js';

export interface Row {
  /** Counted from 1. */
  line: number;
  cells: string[];
  /** It stood behind a comment mark. */
  isComment?: boolean;
}

export interface Table {
  /** Its name, in a workbook. */
  sheet?: string;
  delimiter: string;
  /** Trimmed, without the empty rows and the comments. */
  rows: Row[];
}

export class TableError extends Error {
  constructor(
    message: string,
    readonly line?: number,
    /** Where the column was not found, those that there are. */
    readonly headers: string[] = [],
  ) {
    super(message);
  }
}

const DELIMITERS = ['\t', ';', '|', ','];
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const GROUPED = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** A header may stand in a comment, so a reader that looks for one keeps them. */
export function readTable(saved: string, keepsComments = false): Table {
  const text = saved.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  const delimiter = /^"?sep=(.)"?$/im.exec(text.slice(0, 10))?.[1] ?? delimiterOf(text);
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n' });
  const rows: Row[] = [];
  let line = 1;
  for (const [index, raw] of data.entries()) {
    if (index === errors.at(0)?.row) throw new TableError('a quote is not closed, or stands inside a cell.', line);
    const cells = raw.map((cell) => cell.trim());
    if (cells.some(Boolean) && !/^sep=/i.test(cells[0]) && (keepsComments || !/^# /.test(cells[0])))
      rows.push({ line, cells });
    line += raw.join('').split('\n').length;
  }
  return { delimiter, rows };
}

/** The first that most lines have. Commas come last, since they may be decimal. */
function delimiterOf(text: string): string {
  const lines = text
    .slice(0, 100_000)
    .replace(/"[^"]*"/g, 'text')
    .split('\n')
    .filter((line) => line.trim() && !/^\s*(# |%|\/\/|!)/.test(line));
  const found = DELIMITERS.find((mark) => 2 * lines.filter((line) => line.includes(mark)).length >= lines.length);
  // Commas below a header that has none are the decimal commas of a single column.
  const firstNumber = lines.findIndex((line) => !Number.isNaN(numberOf(line)));
  const isOneColumn =
    firstNumber > 0 &&
    !lines[firstNumber - 1].includes(',') &&
    lines.slice(firstNumber).every((line) => !Number.isNaN(numberOf(line)));
  return found === undefined || (found === ',' && isOneColumn) ? ';' : found;
}

/** NaN unless it is a number. */
export function numberOf(cell: string): number {
  const text = cell
    .trim()
    .replace(/[−–‐‑‒]/g, '-')
    .replace(',', '.');
  const digits = text.replace(/\s?%$/, '');
  const value = NUMBER.test(digits) ? Number(digits) / (digits === text ? 1 : 100) : NaN;
  return Math.abs(value) <= 1e15 ? value + 0 : NaN;
}

export function isNumber(cell: string | undefined): boolean {
  return !Number.isNaN(numberOf(cell ?? ''));
}

function simplified(header: string): string {
  return header.normalize('NFC').replace(/\s+/g, ' ').trim().toLowerCase();
}

/** The numbers under a header, in any letter case. With no header given, the only column that holds numbers. */
export function numbersInColumn(table: Table, header?: string): number[] {
  const { first, column } = header === undefined ? onlyColumn(table) : namedColumn(table, header);
  const rows = table.rows.slice(first);
  if (rows.length === 0) throw new TableError('there are no values below the header.');
  const width = table.rows[Math.max(0, first - 1)].cells.length;
  const cells = rows.map((row) => row.cells.at(column) ?? '');
  const values = cells.map((cell, index) => {
    const { line, cells: all } = rows[index];
    if (table.delimiter === ',' && all.slice(width).some(Boolean)) {
      throw new TableError(
        'the row has more cells than the header. Decimal commas need semicolons between cells.',
        line,
      );
    }
    const value = numberOf(cell);
    if (Number.isNaN(value))
      throw new TableError(cell ? `${shown(cell)} is not a number.` : 'the cell is empty.', line);
    return value;
  });
  checkDecimalMark(table, cells, rows);
  return values;
}

/** `1,234` is read with a decimal comma only where the delimiter or another cell shows that it is one. */
export function checkDecimalMark({ delimiter }: Table, cells: readonly string[], rows: readonly Row[]): void {
  // A cell such as 1,300.5 is no number, and gets its own error.
  const withComma = cells.filter((cell) => cell.includes(',') && isNumber(cell));
  if (withComma.length === 0) return;
  const mixed = cells.some((cell) => cell.includes('.'));
  if (!mixed && (delimiter === ';' || !withComma.every((cell) => GROUPED.test(cell)))) return;
  // A mark that is plainly decimal in some other cell is the less likely to be at fault.
  const decimal = [...'.,'].filter((mark) => cells.some((cell) => cell.includes(mark) && !GROUPED.test(cell)));
  const suspect = cells.findIndex((cell) => GROUPED.test(cell) && !decimal.some((mark) => cell.includes(mark)));
  const index = suspect >= 0 ? suspect : cells.findIndex((cell) => GROUPED.test(cell));
  if (index < 0) return;
  const message = `${shown(cells[index])} may have a decimal mark or a thousands separator. Save it with a decimal point and no separator.`;
  throw new TableError(message, rows[index].line);
}

interface ColumnStart {
  /** The index of the first row of values. */
  first: number;
  column: number;
}

function namedColumn({ rows }: Table, header: string): ColumnStart {
  const wanted = simplified(header);
  const matches = (cell: string): boolean => simplified(cell) === wanted;
  let index = rows.findIndex((row) => row.cells.some(matches));
  if (index < 0) {
    const firstValues = rows.findIndex((row) => row.cells.some(isNumber));
    const headers = rows[Math.max(0, firstValues - 1)]?.cells.filter(Boolean) ?? [];
    const known = headers.length > 0 ? ` Its columns are ${headers.slice(0, 20).map(shown).join(', ')}.` : '';
    throw new TableError(`there is no column ${shown(header)}.${known}`, undefined, headers);
  }
  // The title above a table may be the same word as a header.
  if (!isNumber(header) && rows.at(index + 1)?.cells.some(matches)) index++;
  const { cells, line } = rows[index];
  const isMeant = cells.includes(header) ? (cell: string): boolean => cell === header : matches;
  if (cells.filter(isMeant).length > 1) throw new TableError(`several columns are headed ${shown(header)}.`, line);
  return { first: index + 1, column: cells.findIndex(isMeant) };
}

function onlyColumn({ rows }: Table): ColumnStart {
  const first = rows.findIndex((row) => row.cells.some(isNumber));
  if (first < 0) throw new TableError('there are no numbers.');
  const { cells, line } = rows[first];
  if (cells.filter(isNumber).length > 1) {
    throw new TableError('several columns hold numbers. Name one with column="…".', line);
  }
  return { first, column: cells.findIndex(isNumber) };
}
