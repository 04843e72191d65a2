// A feeder from tables of branches and loads, in one file or several.
import { START_OF_FILE } from '../../diagnostics/diagnostic.js';
import type { Place } from '../../network/place.js';
import { blankFeeder, type Imported, type ImportJob, type SourceFile } from '../import/importer.js';
import { ImportError, type ImportLog } from '../import/log.js';
import { Names } from '../import/names.js';
import { readSheets } from '../sheets.js';
import { checkDecimalMark, numberOf, TableError, type Table } from '../table.js';
import { basesOf } from './bases.js';
import { addBranches, takesConductors } from './branches.js';
import { faultOfHeader, type Column } from './columns.js';
import { addDevices } from './devices.js';
import type { Role } from './headers.js';
import type { Section } from './section.js';
import { sectionsOf, type Sheet } from './sections.js';
import { addSources, hasVoltages, SOURCE_TYPE } from './sources.js';
import { splitAtSpaces } from './spaced.js';
import { Units } from './units.js';

const OF_LINES: Role[] = ['r', 'x', 'b', 'halfB', 'c', 'length', 'rating'];
const OF_DEVICES: Role[] = ['p', 'q', 's', 'pf', 'scaling', 'pg', 'qg', 'capacitor'];
const QUANTITIES: Role[] = [...OF_LINES, ...OF_DEVICES, 'baseKv'];

export function readTables(job: ImportJob): Imported {
  const { log } = job;
  const sheets = job.files.flatMap((file) => sheetsOf(file, log));
  const sections = sheets.flatMap((sheet) => sheet.sections);
  const feeder = blankFeeder();
  const [bases, names] = [basesOf(sheets, job), new Names()];
  const readings = sections.map((section) => ({
    section,
    units: new Units(section, job, bases),
    bases,
    feeder,
    names,
    log,
  }));
  const lineUnits = addBranches(readings);
  if (feeder.branches.length === 0) {
    throw new ImportError('There are no branches. Import a table of loads together with its table of branches.');
  }
  addSources(feeder, sections, bases.kv(), job);
  addDevices(readings);
  for (const section of sections) listOtherColumns(section, log);
  if (feeder.loads.length === 0)
    log.add('import-assumed', 'There are no loads. If they are in another file, import both together.');
  return { feeder, lineUnits };
}

function sheetsOf({ path, bytes }: SourceFile, log: ImportLog): Sheet[] {
  const start = { ...START_OF_FILE, file: path };
  try {
    const tables = readSheets(bytes).map(splitAtSpaces);
    if (['bus', 'ext_grid'].every((name) => tables.some(({ sheet }) => sheet === name))) {
      throw new ImportError(
        'This is a pandapower net. Import what its to_json saves, which keeps all its elements.',
        start,
      );
    }
    const sheets = tables.map((table) => sectionsOf(table, path));
    if (sheets.every(({ sections }) => sections.length === 0)) throw noHeader(tables, start);
    for (const [index, { sections, notes, strays }] of sheets.entries()) {
      sections.forEach(checkDecimalMarks);
      if (sections.length > 0) {
        for (const row of strays) {
          log.warn(
            'row[s] with numbers, but of no table',
            { name: `line ${row.line}`, place: sections[0].placeOf(row) },
            'Left out.',
          );
        }
      } else if (notes.length > 0) {
        log.warn(
          'sheet[s] with no header of branches or loads',
          { name: tables[index].sheet, place: start },
          'Left out.',
        );
      }
    }
    return sheets;
  } catch (error) {
    if (!(error instanceof TableError)) throw error;
    const { message, line = 1 } = error;
    throw new ImportError(message[0].toUpperCase() + message.slice(1), { ...start, line, endLine: line });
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

function listOtherColumns(section: Section, log: ImportLog): void {
  for (const column of section.columns) {
    const { role, header, index } = column;
    const isUnsupported = role === 'unsupported';
    if (!isUnsupported && isRead(section, column)) continue;
    const cells = section.rows.map((row) => row.cells.at(index) ?? '').filter(Boolean);
    const subject = { name: header || `column ${index + 1}`, place: section.placeOf(section.header) };
    const isIdle = (cell: string): boolean =>
      numberOf(cell) === 0 || (/ratio|tap|parallel/i.test(header) && numberOf(cell) === 1) || /^(abc|-)$/i.test(cell);
    if (cells.length === 0 || (isUnsupported && cells.every(isIdle))) continue;
    if (isUnsupported) {
      const why =
        'Tables carry lines, loads, fixed generation and capacitors. Remove these, and add what they hold to the .feeder file.';
      log.refuse('column[s]', subject, why);
    } else if (column.isSpare) log.leaveOut('column[s] with the values of another in other units', subject);
    else if (role !== 'type' || !cells.every((cell) => SOURCE_TYPE.test(cell) || /^(pq|load)$/i.test(cell))) {
      log.warn('column[s] of unknown meaning', subject, 'Left out.');
    }
  }
}

function isRead(section: Section, column: Column): boolean {
  const { role } = column;
  if (role === 'name' || role === 'count') return true;
  if (!role || role === 'type' || role === 'z' || role === 'ends' || section.column(role) !== column) return false;
  if (role === 'voltage') return hasVoltages(section);
  if (role === 'conductor') return section.kind !== 'buses';
  if (OF_DEVICES.includes(role)) return section.kind !== 'conductors';
  if (!OF_LINES.includes(role)) return true;
  return section.kind !== 'buses' && (!takesConductors(section) || role === 'length' || role === 'rating');
}
