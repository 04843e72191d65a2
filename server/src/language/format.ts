// Lays out feeder text. It changes only white space, and the letter case and spelling of keywords, units and arrows.
import type { Statement } from './generated/ast.js';
import { cellsOf, type Cell } from './layout/cells.js';
import { parseWithComments } from './syntax/bulk-reader.js';
import { tokensOf } from './syntax/places.js';
import type { Token } from './syntax/token-table.js';

interface Syntax {
  statements: readonly Statement[];
  comments: readonly Token[];
}

/** One line of the result. Without cells it is left as it was typed. */
interface Row {
  text: string;
  ending: string;
  cells?: Cell[];
  comment?: string;
  /** Neighbouring statements of one rule of the grammar share their columns. */
  family?: string;
  /** A comment on a line of its own does not part the rows around it. */
  isComment?: boolean;
}

/** A cell that is wider does not push the whole column aside. */
const WIDEST_ALIGNED = 40;

/** Keeps comments, line endings and the lines that it cannot make sense of. Formatting twice changes nothing more. */
export function formatFeederText(text: string, syntax: Syntax = parseWithComments(text)): string {
  const mark = text.startsWith('\ufeff') ? '\ufeff' : '';
  const rows = rowsOf(text.slice(mark.length), syntax);
  for (const block of blocksOf(rows)) align(block);
  return mark + rows.map((row) => row.text + row.ending).join('');
}

function rowsOf(text: string, { statements, comments }: Syntax): Row[] {
  const pieces = text.split(/(\r\n?|\n)/);
  const rows: Row[] = [];
  for (let index = 0; index < pieces.length; index += 2) {
    rows.push({ text: pieces[index], ending: pieces[index + 1] ?? '' });
  }
  const keptAsTyped = new Set<number>();
  const keep = (first: number, last: number): void => {
    for (let line = first; line <= last; line++) keptAsTyped.add(line);
  };
  const trailing = new Map<number, string>();
  for (const { kind, text: comment, line } of comments) {
    if (kind === 'LINE_COMMENT') trailing.set(line - 1, withoutTrailingSpace(comment));
    else keep(line - 1, line + comment.split(/\r\n?|\n/).length - 2);
  }
  let previous = -1;
  for (const statement of statements) {
    const tokens = tokensOf(statement);
    const [first, last] = [tokens[0].line - 1, tokens[tokens.length - 1].line - 1];
    // A comment that is never closed runs to the end of the text.
    if (tokens[tokens.length - 1].text === '/*') keep(first, rows.length);
    const cells = first === last && first !== previous ? cellsOf(statement, tokens) : undefined;
    if (cells) Object.assign(rows[first], { cells, family: statement.$type });
    else keep(first, last);
    previous = last;
  }
  for (const [line, row] of rows.entries()) {
    const note = trailing.get(line);
    if (keptAsTyped.has(line)) row.cells = undefined;
    else if (row.cells) row.comment = note;
    else Object.assign(row, { text: note ?? '', isComment: note !== undefined });
  }
  const last = rows.at(-1) as Row;
  if (last.text !== '' && !keptAsTyped.has(rows.length - 1)) last.ending = rows[0].ending || '\n';
  return rows;
}

/** Not `trimEnd`: in a file that was read in the wrong code page, a no-break space may be half of a letter. */
function withoutTrailingSpace(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--;
  return text.slice(0, end);
}

function* blocksOf(rows: readonly Row[]): Generator<Row[]> {
  let block: Row[] = [];
  for (const row of rows) {
    if (row.isComment) continue;
    if (block.length > 0 && (!row.cells || row.family !== block[0].family)) {
      yield block;
      block = [];
    }
    if (row.cells) block.push(row);
  }
  yield block;
}

/** Cells share a column as long as all before them have the same labels, so `x=` stands under `x=`. */
function align(block: readonly Row[]): void {
  const widths = new Map<string, number>();
  const eachCell = (row: Row, visit: (text: string, column: string, isLast: boolean) => void): void => {
    let column = '';
    for (const [index, { text, label }] of (row.cells ?? []).entries()) {
      visit(text, (column += ` ${label}`), index + 1 === row.cells?.length && row.comment === undefined);
    }
  };
  for (const row of block) {
    eachCell(row, (text, column, isLast) => {
      const width = widthOf(text);
      if (!isLast && width <= WIDEST_ALIGNED) widths.set(column, Math.max(widths.get(column) ?? 0, width));
    });
  }
  for (const row of block) {
    row.text = '';
    eachCell(row, (text, column, isLast) => {
      row.text += isLast ? text : text + ' '.repeat(1 + Math.max(0, (widths.get(column) ?? 0) - widthOf(text)));
    });
    if (row.comment !== undefined) row.text += ` ${row.comment}`;
  }
}

function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : [...text.replace(/\p{M}/gu, '')].length;
}
