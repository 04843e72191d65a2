// Tables from the plain matrices of a MATLAB script, such as `linedata` and `busdata`, and from vectors such as `Pd`.
import { MATRIX_START } from '../import/content.js';
import { ImportError, shown, type ImportLog } from '../import/log.js';
import { placeOfLine } from '../import/places.js';
import type { Row, Table } from '../table.js';
import { guessColumns } from './guess.js';
import { headingOf, type Role } from './headers.js';
import { Script, type Literal } from './literals.js';
import { layoutsAt } from './sections.js';
import { headersOf } from './spaced.js';
import { checked, isSkipped, type Block, type ColumnNames, type Headed } from './unheaded.js';

const OF_BRANCHES = /line|branch|^(ld|br|l)(ata)?(\b|_|\d)|^ties?(\b|_|data)/i;
const OF_BUSES = /bus|load|node|demand|^[bp]d(ata)?(\b|_|\d)/i;
const OF_TIME = /profile|curve|shape|hour|coeff|factor/i;
/** A single row is a list of values, unless its name says that it is a table. */
const OF_TABLE = /data$|\bbranch$|\btie/i;
/** A variable that holds a base, such as `baseKV`, `Vb` or `MVAb`. */
const BASE = /^[ \t]*(?:\w+\.)?(\w{0,9}base\w{0,9}|(?:kv|mva|[uvs])_?b)[ \t]*=[ \t]*(\d+(?:\.\d*)?)[ \t;]*(%.*)?$/gim;

interface Reading extends Headed {
  script: Script;
  file: string;
  names: ColumnNames;
  log: ImportLog;
}

const shortName = ({ name }: Literal): string => name.replace(/^.*\./, '');
const isVector = (it: Literal): boolean =>
  it.rows[0].cells.length === 1 || (it.rows.length === 1 && !OF_TABLE.test(it.name));

/** Undefined where the text has none. */
export function tablesInMatlab(text: string, file: string, names: ColumnNames, log: ImportLog): Headed | undefined {
  if (!MATRIX_START.test(text)) return undefined;
  const script = new Script(file, text);
  const reading: Reading = { script, file, names, log, tables: [], unread: [] };
  const matrices = script.literals.filter((literal) => !isVector(literal));
  // Those whose names say what they hold come first, and take the first lists of --columns.
  matrices.sort((a, b) => Number(!kindOf(a)) - Number(!kindOf(b)));
  const taken = new Set<string>();
  for (const matrix of matrices) {
    if (!addMatrix(reading, matrix, matrices.length === 1)) continue;
    if (taken.has(matrix.name)) throw setTwice(script, matrix);
    taken.add(matrix.name);
  }
  addVectors(reading, ['from', 'to', 'r', 'x'], 'r');
  addVectors(reading, ['bus', 'p', 'q'], 'p');
  const { tables, unread } = reading;
  return matrices.length > 0 || tables.length > 0 ? { tables: [basesIn(script), ...tables], unread } : undefined;
}

function setTwice({ places }: Script, { name, end }: Literal): ImportError {
  return new ImportError(`${shown(name)} is set twice, so which is meant is not clear. Keep one.`, places.at(end));
}

function kindOf(matrix: Literal): 'branches' | 'buses' | undefined {
  const name = shortName(matrix);
  if (OF_TIME.test(name)) return undefined;
  return OF_BRANCHES.test(name) ? 'branches' : OF_BUSES.test(name) ? 'buses' : undefined;
}

/** False if it is left out, or its columns are not known. */
function addMatrix(reading: Reading, matrix: Literal, isAlone: boolean): boolean {
  const { file, names, log } = reading;
  const { name, rows } = matrix;
  const [kind, width] = [kindOf(matrix), rows[0].cells.length];
  const block: Block = { name, rows, width, file, isIncidental: !kind && !isAlone };
  const stated = headerOf(matrix, names);
  const given = stated?.cells ?? names.take(width);
  const cells = given ?? (block.isIncidental ? undefined : guessColumns(rows, width, kind));
  if (!cells) reading.unread.push(block);
  if (!cells || isSkipped(cells)) return false;
  const odd = rows.find((row) => row.cells.length !== width);
  if (odd)
    throw new ImportError(
      `This row has ${odd.cells.length} values, but the first has ${width}.`,
      placeOfLine(file, odd.line),
    );
  const header = checked({ line: stated?.line ?? rows[0].line, cells }, block);
  if (!given) {
    const message = `The columns of ${shown(name)} are taken to be ${cells.join(', ')}. --columns gives others.`;
    log.add('import-assumed', message, placeOfLine(file, header.line));
  }
  const title = { line: header.line, cells: [shortName(matrix).replace(/_?data/i, ' data')], isComment: true };
  reading.tables.push({ delimiter: ' ', rows: [title, header, ...rows] });
  noteChanges(reading, matrix);
  return true;
}

/** A comment such as `% From To R X` or `% No.(1) | From(2) | …`, perhaps with more of it in the comment below. */
function headerOf({ comments, rows }: Literal, names: ColumnNames): Row | undefined {
  const candidates = comments.map(({ line, text }) => ({ line, cells: cellsOf(text, rows[0].cells.length) }));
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

function cellsOf(comment: string, width: number): string[] | undefined {
  const listed = /(?:^|[=:])\s*\[([^\]]*)\]?[\s;]*$/.exec(comment)?.[1] ?? comment;
  const text = listed.replace(/\([1-9]\d?\)|%\s*$/g, '').trim();
  const parted = [/\|/, /,/, /\t+|\s{2,}/].map((mark) => text.split(mark).flatMap((cell) => cell.trim() || []));
  return parted.find(({ length }) => length === width) ?? headersOf(text.split(/\s+/), width);
}

/** The cells of the tables so far that have one of these roles. */
function cellsUnder({ tables }: Reading, roles: Role[]): string[] {
  return tables.flatMap(({ rows }) => {
    const columns = layoutsAt(rows, 1).flatMap((layout) =>
      layout.columns.filter(({ role }) => role && roles.includes(role)),
    );
    return rows.slice(2).flatMap(({ cells }) => columns.map(({ index }) => cells[index]));
  });
}

/** Vectors named like columns make one table, unless a matrix has given the `main` one of them. */
function addVectors(reading: Reading, roles: Role[], main: Role): void {
  const { script, file, log } = reading;
  const roleOf = (vector: Literal): Role | undefined => headingOf(shortName(vector)).role;
  const vectors = roles.flatMap((role) => script.literals.filter((it) => isVector(it) && roleOf(it) === role));
  const first = vectors.find((vector) => roleOf(vector) === main);
  if (!first || cellsUnder(reading, [main]).length > 0) return;
  const { line } = first.rows[0];
  const columns = vectors.map(({ rows }) => rows.flatMap(({ cells }) => cells));
  const [headers, { length }] = [vectors.map(shortName), columns[0]];
  const all = vectors
    .map(({ name }) => shown(name))
    .slice(0, 6)
    .join(', ');
  const fault = (why: string): ImportError => new ImportError(`The vectors ${all} ${why}`, placeOfLine(file, line));
  if (columns.some((column) => column.length !== length)) throw fault('are not equally long.');
  if (main === 'p' && roleOf(vectors[0]) !== 'bus') {
    const buses = new Set(cellsUnder(reading, ['from', 'to']).map(Number));
    const numbers = Array.from({ length }, (_, at) => at + 1);
    if (buses.size !== length || !numbers.every((bus) => buses.has(bus)))
      throw fault(
        `have ${length} values, but the buses are not 1 to ${length}. Add a vector 'bus' with the bus of each.`,
      );
    headers.push('bus');
    columns.push(numbers.map(String));
    log.add(
      'import-assumed',
      `The values of ${all} are taken to be the loads of the buses 1 to ${length}.`,
      placeOfLine(file, line),
    );
  }
  const rows = columns[0].map((_, at) => ({ line, cells: columns.map((column) => column[at]) }));
  const header = checked({ line, cells: headers }, { rows, width: headers.length, file });
  reading.tables.push({ delimiter: ' ', rows: [{ line, cells: ['vectors'], isComment: true }, header, ...rows] });
  for (const vector of vectors) noteChanges(reading, vector);
}

/** As notes, such as a title would have. The unit is in the variable's name or in its comment. */
function basesIn({ text, places }: Script): Table {
  const rows = [...text.matchAll(BASE)].flatMap(({ 1: name, 2: value, 3: comment = '', index }) => {
    const unit = (/mva|kva|kv/i.exec(name) ?? /\b(mva|kva|kv)\b/i.exec(comment))?.[0].toLowerCase();
    const stated = unit === 'kva' ? `${Number(value) / 1000} MVA` : `${value} ${unit}`;
    return unit ? { line: places.at(index).line, cells: [`Base: ${stated}`], isComment: true } : [];
  });
  return { delimiter: ' ', rows };
}

function noteChanges({ script, log }: Reading, literal: Literal): void {
  for (const place of script.changesTo(literal)) {
    const why = 'Left out: the numbers are taken as they are written, in the units that are given for them.';
    log.warn('later change[s] to a matrix', { name: `${literal.name} in line ${place.line}`, place }, why);
  }
}
