// The matrices that a MATLAB script writes out, such as `linedata` and `busdata`. The script is not run.
import type { Place } from '../../network/place.js';
import { MATRIX_START } from '../import/content.js';
import { ImportError, shown, type ImportLog } from '../import/log.js';
import { Places } from '../import/places.js';
import { withoutBlockComments } from '../matpower/matlab/cursor.js';
import type { Row, Table } from '../table.js';
import { guessColumns } from './guess.js';
import { layoutsAt } from './sections.js';
import { headersOf } from './spaced.js';
import { checked, isSkipped, type Block, type ColumnNames } from './unheaded.js';

const OF_BRANCHES = /line|branch|^(ld|br|l)(ata)?(\b|_|\d)|^ties?(\b|_|data)/i;
const OF_BUSES = /bus|load|node|demand|^[bp]d(ata)?(\b|_|\d)/i;
const OF_TIME = /profile|curve|shape|hour|coeff|factor/i;
/** A variable that holds a base, such as `baseKV`, `Vb` or `MVAb`. */
const BASE =
  /^[ \t]*(?:\w+\.)?(\w{0,9}base\w{0,9}|(?:kv|mva|[uvs])_?b)[ \t]*=[ \t]*(\d+\.?\d*)[ \t]*;?[ \t]*(%.*)?$/gim;
/** So many lines above a matrix's first row are searched for its header. */
const HEADER_REACH = 8;

interface Matrix extends Block {
  name: string;
  /** Nearest first. */
  comments: Row[];
  /** The offset of its closing bracket. */
  end: number;
}

/** Undefined where the text has no matrix. */
export function tablesInMatlab(
  saved: string,
  file: string,
  names: ColumnNames,
  log: ImportLog,
): { tables: Table[]; unread: Block[] } | undefined {
  if (!MATRIX_START.test(saved)) return undefined;
  const places = new Places(file, saved);
  const text = withoutBlockComments(saved);
  const code = text.replace(/[%#].*/g, (comment) => ' '.repeat(comment.length));
  const matrices = matricesOf(code, text.split(/\r\n?|\n/), places, file);
  if (matrices.length === 0) return undefined;
  const [tables, unread, taken] = [[basesIn(text, places)], [] as Block[], new Set<string>()];
  // Those whose names say what they hold come first, and take the first lists of --columns.
  const isNamed = ({ name }: Matrix): number => Number(kindOf(name) !== undefined);
  for (const matrix of matrices.sort((a, b) => isNamed(b) - isNamed(a))) {
    const { name, rows, width } = matrix;
    const kind = kindOf(name);
    const stated = headerIn(matrix, names);
    const isWanted = kind !== undefined || matrices.length === 1;
    const given = stated ? undefined : names.take(width);
    const guessed = stated || given || !isWanted ? undefined : guessColumns(rows, width, kind);
    const cells = stated?.cells ?? given ?? guessed;
    if (!cells) unread.push({ ...matrix, isIncidental: !isWanted });
    if (!cells || isSkipped(cells)) continue;
    if (taken.has(name))
      throw new ImportError(
        `${shown(name)} is set twice, so which is meant is not clear. Keep one.`,
        places.at(matrix.end),
      );
    taken.add(name);
    const odd = rows.find((row) => row.cells.length !== width);
    const place = (line: number): Place => ({ file, line, column: 1, endLine: line + 1, endColumn: 1 });
    if (odd)
      throw new ImportError(`This row has ${odd.cells.length} values, but the first has ${width}.`, place(odd.line));
    const header = checked({ line: stated?.line ?? rows[0].line, cells }, matrix);
    if (guessed) {
      const message = `The columns of ${shown(name)} are taken to be ${guessed.join(', ')}. --columns gives others.`;
      log.add('import-assumed', message, place(header.line));
    }
    noteChanges(matrix, code, places, log);
    const title = {
      line: header.line,
      cells: [name.replace(/^.*\./, '').replace(/_?data/i, ' data')],
      isComment: true,
    };
    tables.push({ delimiter: ' ', rows: [title, header, ...rows] });
  }
  return { tables, unread };
}

function kindOf(variable: string): 'branches' | 'buses' | undefined {
  const name = variable.replace(/^.*\./, '');
  if (OF_TIME.test(name)) return undefined;
  return OF_BRANCHES.test(name) ? 'branches' : OF_BUSES.test(name) ? 'buses' : undefined;
}

/** Those whose first row is two or more values, as opposed to names. */
function matricesOf(code: string, lines: readonly string[], places: Places, file: string): Matrix[] {
  const matrices: Matrix[] = [];
  const start = new RegExp(MATRIX_START, 'gm');
  for (let found = start.exec(code); found; found = start.exec(code)) {
    const [from, end] = [start.lastIndex, code.indexOf(']', start.lastIndex)];
    if (end < 0) throw new ImportError("This matrix has no closing ']'.", places.at(from - 1));
    start.lastIndex = end;
    const body = code.slice(from, end).replace(/\.\.\..*(\r\n?|\n)?/g, (rest) => ' '.repeat(rest.length));
    const rows = [...body.matchAll(/[^;\s][^;\r\n]*/g)].map(({ 0: row, index }): Row => ({
      line: places.at(from + index).line,
      // As in MATLAB, `1 + 2i` is one value and `1 -2` is two.
      cells: row
        .replace(/(?<=\S) {1,9}([-+]) {1,9}/g, '$1')
        .split(/[\s,]+/)
        .filter(Boolean),
    }));
    const first = rows.at(0);
    if (!first || first.cells.length < 2 || !first.cells.every((cell) => /^[-+−(]?\.?\d|^(nan|inf)$/i.test(cell)))
      continue;
    // A single row is a list of buses or of values, unless its name says that it is a table.
    if (rows.length === 1 && !/data$|\bbranch$|\btie/i.test(found[1])) continue;
    const floor = Math.max(first.line - HEADER_REACH, matrices.at(-1)?.rows.at(-1)?.line ?? 0);
    const comments = lines.slice(floor, first.line).flatMap((line, at) => {
      const comment = /[%#]+(.*)/.exec(line.slice(0, 1000))?.[1];
      return comment ? { line: floor + at + 1, cells: [comment] } : [];
    });
    matrices.push({ name: found[1], rows, width: first.cells.length, file, comments: comments.reverse(), end });
  }
  return matrices;
}

/** A comment such as `% From To R X` or `% No.(1) | From(2) | …`, perhaps with more of it in the comment below. */
function headerIn({ comments, rows, width }: Matrix, names: ColumnNames): Row | undefined {
  const split = (comment: string): string[] | undefined => {
    const text = (/(?:^|[=:])\s*\[([^\]]*)\]?[\s;]*$/.exec(comment)?.[1] ?? comment)
      .replace(/\([1-9]\d?\)|%\s*$/g, '')
      .trim();
    const parted = [/\|/, /,/, /\t+|\s{2,}/].map((mark) =>
      text
        .split(mark)
        .map((cell) => cell.trim())
        .filter(Boolean),
    );
    return parted.find(({ length }) => length === width) ?? headersOf(text.split(/\s+/), width);
  };
  const candidates = comments.map(({ line, cells }) => ({ line, cells: split(cells[0]) }));
  for (const [at, { line, cells }] of candidates.entries()) {
    if (!cells) continue;
    const below = candidates[at - 1]?.cells;
    const joined = below ? [cells.map((cell, column) => `${cell} ${below[column]}`)] : [];
    const headers = [...joined, cells].map((each) => names.renamed({ line, cells: each }));
    const header = headers.find((each) => layoutsAt([each, ...rows.slice(0, 5)], 0).length > 0);
    if (header) return header;
  }
  return undefined;
}

/** As notes, such as a title would have. The unit is in the variable's name or in its comment. */
function basesIn(text: string, places: Places): Table {
  const rows = [...text.matchAll(BASE)].flatMap(({ 1: name, 2: value, 3: comment = '', index }) => {
    const unit = (/mva|kva|kv/i.exec(name) ?? /\b(mva|kva|kv)\b/i.exec(comment))?.[0].toLowerCase();
    const stated = unit === 'kva' ? `${Number(value) / 1000} MVA` : `${value} ${unit}`;
    return unit ? { line: places.at(index).line, cells: [`Base: ${stated}`], isComment: true } : [];
  });
  return { delimiter: ' ', rows };
}

/** Scripts often go on to turn a matrix into per unit. The units that the user gives are those of the numbers as written. */
function noteChanges({ name, end }: Matrix, code: string, places: Places, log: ImportLog): void {
  const change = new RegExp(
    String.raw`(?<![\w.])${name.replaceAll('.', '\\.')}[ \t]*(\([^=\r\n]{0,200}\))?[ \t]*=(?!=)`,
    'g',
  );
  const offsets = [...code.slice(end).matchAll(change)].map(({ index }) => end + index);
  if (/^\][ \t]*[^\s;,]/.test(code.slice(end, end + 99))) offsets.unshift(end);
  for (const place of offsets.map((offset) => places.at(offset))) {
    const why = 'Left out: the numbers are taken as they are written, in the units that are given for them.';
    log.warn('later change[s] to a matrix', { name: `${name} in line ${place.line}`, place }, why);
  }
}
