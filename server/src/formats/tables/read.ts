// A feeder from tables of branches and loads, in one file or several.
import { blankFeeder, type Imported, type ImportJob } from '../import/importer.js';
import { ImportError, type ImportLog } from '../import/log.js';
import { AS_MESHED, CLOSING, markLoops } from '../import/loops.js';
import { Names } from '../import/names.js';
import { numberOf } from '../table.js';
import { basesOf } from './bases.js';
import { addBranches, takesConductors } from './branches.js';
import type { Column } from './columns.js';
import { addDevices } from './devices.js';
import { sheetsIn } from './files.js';
import { OF_DEVICES, OF_LINES } from './headers.js';
import type { Section } from './section.js';
import { addSources, hasVoltages, SOURCE_TYPE } from './sources.js';
import { Units } from './units.js';
import { addVoltageLimits } from './voltage-limits.js';

/** A header that is not understood, but seems to be that of a limit. */
const LIMIT = /max|min(?![a-z])|^min|limit|^cap$|ampac/i;
/** As MATPOWER writes none, for a rating or for an angle. */
const NO_LIMIT = /^(0|-?360)(\.0*)?$/;

export function readTables(job: ImportJob): Imported {
  const { log } = job;
  const sheets = sheetsIn(job);
  if (!sheets) return { feeder: blankFeeder() };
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
  for (const branch of markLoops(feeder)) {
    log.warn(CLOSING, branch, `${AS_MESHED} If it is a tie that is open, add a column 'status' with 0 for it.`);
  }
  addDevices(readings);
  addVoltageLimits(feeder, sections, log);
  for (const section of sections) listOtherColumns(section, log);
  if (feeder.loads.length === 0)
    log.add('import-assumed', 'There are no loads. If they are in another file, import both together.');
  return { feeder, lineUnits };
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
    // The index that pandas writes.
    if (!header && index === 0 && cells.every((cell, at) => cell === `${at}`)) continue;
    if (isUnsupported) {
      const why =
        'Tables carry lines, loads, fixed generation and capacitors. Remove these, and add what they hold to the .feeder file.';
      log.refuse('column[s]', subject, why);
    } else if (column.isSpare) log.leaveOut('column[s] with the values of another in other units', subject);
    else if ((LIMIT.test(header) || role === 'rating') && !cells.every((cell) => NO_LIMIT.test(cell)))
      log.dropLimit('column[s] that may hold a limit', subject, 'Left out.');
    else if (role !== 'type' || !cells.every((cell) => SOURCE_TYPE.test(cell) || /^(pq|load)$/i.test(cell))) {
      log.warn('column[s] of unknown meaning', subject, 'Left out.');
    }
  }
}

function isRead(section: Section, column: Column): boolean {
  const { role } = column;
  if (role === 'name' || role === 'count' || role === 'skip') return true;
  if (!role || role === 'type' || role === 'z' || role === 'ends' || section.column(role) !== column) return false;
  if (role === 'vMin' || role === 'vMax') return section.kind === 'buses';
  if (role === 'voltage') return hasVoltages(section);
  if (role === 'conductor') return section.kind !== 'buses';
  if (OF_DEVICES.includes(role)) return section.kind !== 'conductors';
  if (!OF_LINES.includes(role)) return true;
  return section.kind !== 'buses' && (!takesConductors(section) || role === 'length' || role === 'rating');
}
