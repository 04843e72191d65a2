// From the user's files to the tables in them, each with a header.
import { START_OF_FILE } from '../../diagnostics/diagnostic.js';
import type { Place } from '../../network/place.js';
import { decodeText, isWorkbook } from '../decode.js';
import type { ImportJob, SourceFile } from '../import/importer.js';
import { ImportError, type ImportLog } from '../import/log.js';
import { placeOfLine, Places } from '../import/places.js';
import { MatlabError } from '../matpower/matlab/syntax.js';
import { readSheets } from '../sheets.js';
import { checkDecimalMark, TableError, type Table } from '../table.js';
import { faultOfHeader } from './columns.js';
import { QUANTITIES } from './headers.js';
import { tablesInMatlab } from './matrices.js';
import { tidied } from './program-text.js';
import type { Section } from './section.js';
import { sectionsOf, type Sheet } from './sections.js';
import { ColumnNames, reportUnread, withHeaders, type Block, type Headed } from './unheaded.js';

interface Found {
  sheets: Sheet[];
  unread: Block[];
}

/** Undefined where the user must first name the columns of a table. */
export function sheetsIn({ files, options, log }: ImportJob): Sheet[] | undefined {
  const names = new ColumnNames(options.columns);
  const found = files.map((file) => readFile(file, names, log));
  const sheets = found
    .flatMap((each) => each.sheets)
    .map((sheet) => ({ ...sheet, sections: sheet.sections.filter(({ rows }) => rows.length > 0) }));
  const sections = sheets.flatMap((sheet) => sheet.sections);
  const isComplete =
    sections.some(({ kind }) => kind === 'branches') &&
    sections.some((section) => section.column('p') ?? section.column('s'));
  reportUnread(
    found.flatMap(({ unread }) => unread),
    isComplete,
    names,
    log,
  );
  if (log.missing.has('columns')) return undefined;
  for (const name of names.unused) log.warn('value[s] of --columns that no table needs', { name }, 'Not used.');
  return sheets;
}

function readFile(file: SourceFile, names: ColumnNames, log: ImportLog): Found {
  const start = { ...START_OF_FILE, file: file.path };
  try {
    const { tables, unread } = tablesIn(file, names, log);
    const sheets = tables.map((table) => sectionsOf(table, file.path));
    const isEmpty = unread.length === 0 && sheets.every(({ sections }) => sections.length === 0);
    if (isEmpty && tables.some(({ rows }) => rows.length > 0 || !names.isGiven)) throw noHeader(tables, start);
    for (const [index, { sections, notes, strays }] of sheets.entries()) {
      sections.forEach(checkDecimalMarks);
      const { sheet } = tables[index];
      if (sections.length === 0 && sheet !== undefined) {
        const isReported = notes.length === 0 || unread.some(({ name }) => name === sheet);
        if (!isReported)
          log.warn('sheet[s] with no header of branches or loads', { name: sheet, place: start }, 'Left out.');
        continue;
      }
      for (const { line } of strays) {
        const place = placeOfLine(file.path, line);
        log.warn('row[s] with numbers, but of no table', { name: `line ${line}`, place }, 'Left out.');
      }
    }
    return { sheets, unread };
  } catch (error) {
    if (error instanceof MatlabError)
      throw new ImportError(error.message, new Places(file.path, decodeText(file.bytes)).at(error.at ?? 0));
    if (!(error instanceof TableError)) throw error;
    const { message, line = 1 } = error;
    throw new ImportError(message[0].toUpperCase() + message.slice(1), { ...start, line, endLine: line });
  }
}

function tablesIn({ path, bytes }: SourceFile, names: ColumnNames, log: ImportLog): Headed {
  const matrices = isWorkbook(bytes) ? undefined : tablesInMatlab(decodeText(bytes), path, names, log);
  if (matrices) return matrices;
  const stated = readSheets(bytes, true).map(tidied);
  refuseOtherTools(stated, { ...START_OF_FILE, file: path });
  const headed = stated.map((table) => withHeaders(table, path, names));
  return { tables: headed.map(({ table }) => table), unread: headed.flatMap(({ unread }) => unread) };
}

/** Read as plain tables, these would lose their switches and transformers. */
function refuseOtherTools(tables: readonly Table[], start: Place): void {
  if (['bus', 'ext_grid'].every((name) => tables.some(({ sheet }) => sheet === name))) {
    throw new ImportError(
      'This is a pandapower net. Import what its to_json saves, which keeps all its elements.',
      start,
    );
  }
  if (tables.some(({ rows }) => /^id,.*,subnet,voltLvl$/.test(rows.at(0)?.cells.join() ?? ''))) {
    const how = "Read its folder with simbench's csv2pp, and import what pandapower's to_json saves.";
    throw new ImportError(`This is one table of a SimBench grid. ${how}`, start);
  }
}

function noHeader(tables: readonly Table[], start: Place): ImportError {
  for (const row of tables.flatMap(({ rows }) => rows.slice(0, 20))) {
    const fault = faultOfHeader(row);
    if (fault) return new ImportError(fault, { ...start, line: row.line, endLine: row.line + 1 });
  }
  const example = 'From, To, R (ohm), X (ohm), P (kW), Q (kvar)';
  return new ImportError(
    `No row is the header of a table of branches or of loads. Add one, with commas or tabs between its cells, such as: ${example}`,
    start,
  );
}

/** Over all the columns at once, since one column's decimal commas show what another's points are. */
function checkDecimalMarks(section: Section): void {
  const columns = QUANTITIES.filter((role) => section.column(role));
  const cells = section.rows.flatMap((row) => columns.map((role) => section.text(row, role) ?? ''));
  checkDecimalMark(
    section.table,
    cells,
    section.rows.flatMap((row) => columns.map(() => row)),
  );
}
