// Rows of numbers under no header that we understand. The user names their columns, or the import stops and asks.
import { basename } from 'node:path';
import type { Place } from '../../network/place.js';
import { ImportError, shown, type ImportLog } from '../import/log.js';
import { columnListsOf } from '../import/options.js';
import { placeOfLine } from '../import/places.js';
import { isNumber, type Row, type Table } from '../table.js';
import { faultOfHeader } from './columns.js';
import { partsOf } from './complex.js';
import { guessColumns } from './guess.js';
import { headingOf, RESULTS, wordsOf, type Role } from './headers.js';
import { layoutsAt } from './sections.js';

export interface Block {
  rows: Row[];
  width: number;
  /** The row above it, if that has a word over most of its columns. */
  header?: Row;
  /** Of its sheet or its matrix. */
  name?: string;
  file: string;
  /** Nothing about it suggests branches or loads. */
  isIncidental?: boolean;
}

export interface Headed {
  tables: Table[];
  unread: Block[];
}

const OF_NETWORK: Role[] = ['from', 'to', 'r', 'z', 'p', 'q', 's', 'pg', 'capacitor'];
const NETWORK_NAME = /load|demand|line|branch/i;
const TIME = /\b(time|hours?|hr|date|period|t|profiles?)\b/;

/** What the user said of the columns. */
export class ColumnNames {
  private readonly renames = new Map<string, string>();
  private readonly lists: string[][] = [];
  private readonly used = new Set<string | string[]>();

  constructor(option?: string) {
    for (const names of columnListsOf(option)) {
      if (!names[0].includes('=')) this.lists.push(names.map((name) => name || '-'));
      for (const [, header, name] of names.map((pair) => /^(.*)=(.*)$/.exec(pair) ?? []))
        if (header) this.renames.set(keyOf(header), name.trim() || '-');
    }
  }

  /** The first list of this length that no table has taken. Two tables of one width may well hold different things. */
  take(width: number): string[] | undefined {
    const list = this.lists.find((names) => names.length === width && !this.used.has(names));
    if (list) this.used.add(list);
    return list;
  }

  renamed(row: Row): Row {
    if (this.renames.size === 0 || isValues(row)) return row;
    const cells = row.cells.map((cell) => {
      const name = this.renames.get(keyOf(cell));
      if (name) this.used.add(keyOf(cell));
      return name ?? cell;
    });
    return { ...row, cells };
  }

  get isGiven(): boolean {
    return this.lists.length > 0;
  }

  /** What fits no table. */
  get unused(): string[] {
    return [...this.lists, ...this.renames.keys()].filter((given) => !this.used.has(given)).map(String);
  }
}

function keyOf(header: string): string {
  return header.normalize('NFKC').replace(/\s+/g, ' ').trim().toLowerCase();
}

function isValues({ cells, isComment }: Row): boolean {
  const filled = cells.filter(Boolean);
  const values = filled.filter((cell) => isNumber(cell) || partsOf(cell)).length;
  return !isComment && values >= Math.min(2, filled.length - 1) && values > 0 && !faultOfHeader({ line: 0, cells });
}

/** pandas heads a frame that has no names with 0, 1, 2 and so on. */
function isPandasHeader({ cells }: Row): boolean {
  const names = cells[0] === '' ? cells.slice(1) : cells;
  return names.length >= 3 && names.every((cell, at) => cell === `${at}`);
}

/** A row with a number in it may be a damaged row of values, and must not vanish with the header that is replaced. */
function standsForHeader(row: Row, width: number): boolean {
  if (row.isComment || 2 * row.cells.filter(Boolean).length <= width) return false;
  return !row.cells.some(isNumber) || isPandasHeader(row) || faultOfHeader(row) !== undefined;
}

const widthOf = ({ cells }: Row): number => cells.length - [...cells].reverse().findIndex(Boolean);

/** The runs of rows of values above the first header. */
function blocksOf({ rows, sheet, delimiter }: Table, file: string): Block[] {
  const blocks: Block[] = [];
  let block: Block | undefined;
  let hasHeader = false;
  for (const [at, row] of rows.entries()) {
    hasHeader = layoutsAt(rows, at).length > 0;
    if (hasHeader) break;
    if (row.isComment && !/load|bus|node/i.test(row.cells[0])) continue;
    if (!isValues(row) || (!block && isPandasHeader(row))) {
      block = undefined;
      continue;
    }
    const [width, above] = [widthOf(row), rows[at - 1] as Row | undefined];
    if (!block || (width !== block.width && (delimiter === ' ' || row.line > (above?.line ?? 0) + 1))) {
      const isHeader = !block && above && standsForHeader(above, width);
      blocks.push((block = { rows: [], width, header: isHeader ? above : undefined, name: sheet, file }));
    }
    block.rows.push(row);
    block.width = Math.max(block.width, width, block.header ? widthOf(block.header) : 0);
  }
  // Beside a table, a single row or two columns are more likely its bases or its size.
  const tables = blocks.filter((each) => each.rows.length > 1 && (!hasHeader || each.width > 2));
  return tables.length > 0 || hasHeader ? tables : blocks;
}

/** Gives each block its header. A block for which the user has named none is taken out, and given back. */
export function withHeaders(stated: Table, file: string, names: ColumnNames): { table: Table; unread: Block[] } {
  const renamed = { ...stated, rows: stated.rows.map((row) => names.renamed(row)) };
  const [unread, gone, headers] = [[] as Block[], new Set<Row | undefined>(), new Map<Row, Row>()];
  for (const block of blocksOf(renamed, file)) {
    const [first] = block.rows;
    // A sheet's table need not begin in its first column.
    const margin = [block.header ?? first, ...block.rows].reduce(
      (least, { cells }) => Math.min(least, cells.findIndex(Boolean)),
      block.width,
    );
    const list = names.take(block.width - margin);
    const header = list && {
      line: block.header?.line ?? first.line,
      cells: [...Array<string>(margin).fill(''), ...list],
    };
    gone.add(block.header);
    if (header && !isSkipped(list)) headers.set(first, checked(header, block));
    else for (const row of block.rows) gone.add(row);
    const trimmed = (row: Row): Row => ({ ...row, cells: row.cells.slice(margin) });
    if (!list) unread.push({ ...block, width: block.width - margin, rows: block.rows.map(trimmed) });
  }
  const rows = renamed.rows.flatMap((row) => (gone.has(row) ? [] : [headers.get(row) ?? [], row].flat()));
  return { table: { ...renamed, rows }, unread };
}

export function isSkipped(names: readonly string[]): boolean {
  return names.every((name) => headingOf(name).role === 'skip');
}

/** The user's names must make a table, or the rows below them would be lost. */
export function checked(header: Row, block: Block): Row {
  if (layoutsAt([header, ...block.rows.slice(0, 5)], 0).length > 0) return header;
  const why = 'Branches need from, to, r and x, and loads need bus, p and q.';
  throw new ImportError(
    `The columns ${shown(header.cells.filter(Boolean).join())} make no table. ${why}`,
    placeOf(block),
  );
}

function placeOf({ file, header, rows }: Block): Place {
  return placeOfLine(file, (header ?? rows[0]).line);
}

/** Whether leaving the block out could lose branches or loads. `isComplete` says that other tables gave both. */
function mayMatter({ header, name = '', width, isIncidental }: Block, isComplete: boolean): boolean {
  if (isIncidental && isComplete) return false;
  const cells = header?.cells ?? [];
  const headings = cells.map(headingOf);
  const isOfBuses = headings.some(({ role }) => role === 'bus' || role === 'from');
  if (!isOfBuses && [name, ...cells].some((text) => TIME.test(wordsOf(text)))) return false;
  const hasQuantities = headings.some(
    ({ role, unit = '' }) => (role ? OF_NETWORK.includes(role) : false) || /^([km]?(w|var?)|ohm)$/.test(unit),
  );
  const isResults = [name, ...cells].some((text) => RESULTS.test(wordsOf(text)) || /result/i.test(text));
  return !isComplete || (!isResults && (hasQuantities || (width > 1 && (NETWORK_NAME.test(name) || !header))));
}

/** Asks for the columns of the first block that may matter, and warns of those that do not. */
export function reportUnread(blocks: readonly Block[], isComplete: boolean, names: ColumnNames, log: ImportLog): void {
  for (const block of blocks) {
    const { header, name, rows, width } = block;
    if (!mayMatter(block, isComplete)) {
      log.warn('table[s] with no header of branches or loads', { name, place: placeOf(block) }, 'Left out.');
      continue;
    }
    const unknown = (header?.cells ?? [])
      .filter((cell) => cell && !isNumber(cell) && !headingOf(cell).role)
      .slice(0, 5);
    const fault =
      (header && faultOfHeader(header)) ??
      `No row is the header of a table of branches or of loads.${unknown.length > 0 ? ` Not understood: ${unknown.map(shown).join(', ')}.` : ''}`;
    const misfit = names.unused.map((given) => ` The names ${shown(given)} fit no table.`).join('');
    const why = `In ${shown(name ?? basename(block.file))}: ${fault}${misfit} Its ${width} columns begin with ${shown(rows[0].cells.join(' ').trim())}, and each needs a name, or - to leave it out.`;
    log.need('columns', why, placeOf(block), { count: width, suggestion: suggestionFor(block) });
  }
}

function suggestionFor({ header, rows, width }: Block): string | undefined {
  if (!header || !faultOfHeader(header)) return guessColumns(rows, width)?.join();
  // Beside P and Q, the one header that is not understood is most likely the bus's.
  const unknown = header.cells.filter((cell) => cell && !headingOf(cell).role);
  const asBus = { ...header, cells: header.cells.map((cell) => (cell === unknown[0] ? 'bus' : cell)) };
  return unknown.length === 1 && layoutsAt([asBus], 0).at(0)?.kind === 'buses' ? `${unknown[0]}=bus` : undefined;
}
