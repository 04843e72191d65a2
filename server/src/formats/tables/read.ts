// A feeder from tables of branches and loads, in one file or several.
import { START_OF_FILE } from '../../network/diagnostic.js';
import type { Feeder } from '../../network/feeder.js';
import { blankFeeder, type Imported, type ImportJob, type SourceFile } from '../import/importer.js';
import { ImportError, shown, type ImportLog } from '../import/log.js';
import { Names } from '../import/names.js';
import { readSheets } from '../sheets.js';
import { checkDecimalMark, numberOf, TableError } from '../table.js';
import { addBranches, addLoads } from './elements.js';
import type { Role } from './headers.js';
import { sectionsOf, type Section, type Sheet } from './sections.js';
import { Units, type Bases } from './units.js';

const QUANTITIES: Role[] = ['r', 'x', 'b', 'length', 'p', 'q', 's', 'pf', 'capacitor', 'rating', 'baseKv'];
const NO_HEADER =
  'No row is the header of a table of branches (from, to, R, X) or of loads (bus, P, Q). Commas, semicolons or tabs must part the cells.';

export function readTables(job: ImportJob): Imported {
  const { log } = job;
  const sheets = job.files.flatMap((file) => sheetsOf(file, log));
  const sections = sheets.flatMap((sheet) => sheet.sections);
  const feeder = blankFeeder();
  const [bases, names] = [basesOf(sheets, job), new Names()];
  const readings = sections.map((section) => ({ section, units: new Units(section, job, bases), feeder, names }));
  for (const reading of readings) if (reading.section.column('from')) addBranches(reading);
  if (feeder.branches.length === 0) {
    throw new ImportError('There are no branches. Import a table of loads together with its table of branches.');
  }
  for (const reading of readings) addLoads(reading);
  for (const section of sections) listOtherColumns(section, log);
  addSources(feeder, bases.kv(), job);
  if (feeder.loads.length === 0)
    log.add('import-assumed', 'There are no loads. If they are in another file, import both together.');
  return { feeder };
}

function sheetsOf({ path, bytes }: SourceFile, log: ImportLog): Sheet[] {
  const start = { ...START_OF_FILE, file: path };
  try {
    const tables = readSheets(bytes);
    const sheets = tables.map((table) => sectionsOf(table, path));
    if (sheets.every(({ sections }) => sections.length === 0)) throw new ImportError(NO_HEADER, start);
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

/** Over all the columns at once, since one column's decimal commas show what another's points are. */
function checkDecimalMarks(section: Section): void {
  const columns = QUANTITIES.flatMap((role) => section.column(role)?.index ?? []);
  const cells = section.rows.flatMap((row) => columns.map((index) => row.cells.at(index) ?? ''));
  checkDecimalMark(
    section.table,
    cells,
    section.rows.flatMap((row) => columns.map(() => row)),
  );
}

function listOtherColumns(section: Section, log: ImportLog): void {
  const isBranches = section.column('from') !== undefined;
  const forBranches: (Role | undefined)[] = ['r', 'x', 'b', 'length', 'rating'];
  for (const { role, header, index } of section.columns) {
    const cells = section.rows.map((row) => row.cells.at(index) ?? '').filter(Boolean);
    const subject = { name: header || `column ${index + 1}`, place: section.placeOf(section.header) };
    const isIdle = (cell: string): boolean =>
      numberOf(cell) === 0 || (/ratio|tap|parallel/i.test(header) && numberOf(cell) === 1) || /^(abc|-)$/i.test(cell);
    const isStatus = !isBranches && (role === 'closed' || role === 'open');
    if (role === 'unsupported' || isStatus) {
      if (cells.every((cell) => (isStatus ? /^(1|true|on|yes)$/i.test(cell) === (role === 'closed') : isIdle(cell))))
        continue;
      log.refuse(
        'column[s]',
        subject,
        'Tables carry lines, loads and capacitors. Remove these, and add what they hold to the .feeder file.',
      );
    } else if (cells.length > 0 && (role === undefined || (!isBranches && forBranches.includes(role)))) {
      log.warn('column[s] of unknown meaning', subject, 'Left out.');
    }
  }
}

/** From a column, or else the option, or else a title such as "Base: 12.66 kV, 10 MVA". */
function basesOf(sheets: readonly Sheet[], { options, log }: ImportJob): Bases {
  const notes = sheets.flatMap((sheet) => sheet.notes).map(({ cells }) => cells.join(' ').slice(0, 500));
  const base = (option: 'baseKv' | 'baseMva', unit: string, among: string[], why: string): (() => number) => {
    let value = options[option] === undefined ? undefined : Number(options[option]);
    return () => {
      if (value !== undefined) return value;
      const pattern = new RegExp(`(?<!\\d[.,]?|\\.|/ ?)(\\d+(?:[.,]\\d+)?)\\s*${unit}\\b`, 'gi');
      const stated = new Set(among.flatMap((note) => [...note.matchAll(pattern)].map((match) => numberOf(match[1]))));
      value = stated.size === 1 ? [...stated][0] : NaN;
      if (value > 0)
        log.add('import-assumed', `The base is taken to be ${value} ${unit}, from the text around the table.`);
      else log.need(option, why);
      return value;
    };
  };
  const levels = new Set<number>();
  for (const section of sheets.flatMap((sheet) => sheet.sections)) {
    for (const row of section.rows) {
      const level = section.optional(row, 'baseKv');
      if (level === undefined || levels.add(section.column('baseKv')?.unit === 'v' ? level / 1000 : level).size === 1)
        continue;
      throw section.fault(row, 'This is a second voltage level, and tables carry no transformers.');
    }
  }
  const kv = base('baseKv', 'kV', notes, 'The tables do not give the nominal voltage.');
  const mva = base(
    'baseMva',
    'MVA',
    notes.filter((note) => /base/i.test(note)),
    'Per-unit values need their base power.',
  );
  return { kv: () => [...levels].at(0) ?? kv(), kva: () => 1000 * mva() };
}

/** By default the one bus at which no closed branch ends. Several such buses may be sources, or slips. */
function addSources(feeder: Feeder, baseKv: number, { options, log }: ImportJob): void {
  const places = new Map(
    feeder.branches.toReversed().flatMap(
      ({ from, to, place }) =>
        [
          [to, place],
          [from, place],
        ] as const,
    ),
  );
  const closed = feeder.branches.filter(({ open }) => !open);
  const fed = new Set(closed.map(({ to }) => to));
  const heads = [...new Set(closed.map(({ from }) => from))].filter((bus) => !fed.has(bus));
  const given = options.source?.trim();
  const buses = given === undefined ? heads : places.has(given) ? [given] : given.split(',').map((bus) => bus.trim());
  if (given === undefined && heads.length !== 1) {
    const some = heads.slice(0, 10).map(shown).join(', ');
    const why = heads.length === 0 ? 'A branch ends at every bus' : `No branch ends at the buses ${some}`;
    return log.need('source', `${why}, so the source is not clear.`, places.get(heads[1]));
  }
  for (const bus of new Set(buses)) {
    if (!places.has(bus)) throw new ImportError(`The source ${shown(bus)} is not a bus of any branch.`);
    feeder.sources.push({ bus, baseKv, voltagePu: 1, place: places.get(bus) });
  }
}
