// Which buses are sources, and at what voltage.
import type { Place } from '../../network/place.js';
import type { Feeder } from '../../network/feeder.js';
import type { ImportJob } from '../import/importer.js';
import { ImportError, shown } from '../import/log.js';
import type { Row } from '../table.js';
import type { Section } from './section.js';

export const SOURCE_TYPE = /^(slack|swing|ref|reference|source)( bus| node)?$/i;

/** Those of the option, or else of a column of types, or else the one bus at which no closed branch ends. */
export function addSources(feeder: Feeder, sections: readonly Section[], baseKv: number, job: ImportJob): void {
  const places = new Map<string, Place | undefined>();
  for (const { from, to, place } of feeder.branches)
    for (const bus of [from, to]) if (!places.has(bus)) places.set(bus, place);
  const typed = busRows(sections, 'type').filter(({ section, row }) =>
    SOURCE_TYPE.test(section.text(row, 'type') ?? ''),
  );
  const given = job.options.source?.trim();
  const stated =
    given === undefined
      ? typed.map(({ bus }) => bus)
      : places.has(given)
        ? [given]
        : given.split(',').map((bus) => bus.trim());
  const buses = stated.length > 0 ? stated : headsOf(feeder);
  // Several such buses may be sources, or slips.
  if (stated.length === 0 && buses.length !== 1) {
    const some = buses.slice(0, 10).map(shown).join(', ');
    const why = buses.length === 0 ? 'A branch ends at every bus' : `No branch ends at the buses ${some}`;
    return job.log.need('source', `${why}, so the source is not clear.`, places.get(buses[1]));
  }
  const voltages = new Map(busRows(sections, 'voltage').map((entry) => [entry.bus, entry]));
  for (const bus of new Set(buses)) {
    if (!places.has(bus)) throw new ImportError(`The source ${shown(bus)} is not a bus of any branch.`);
    const entry = voltages.get(bus);
    const voltagePu = entry ? voltageOf(entry, job) : 1;
    feeder.sources.push({ bus, baseKv, voltagePu, place: places.get(bus) });
  }
}

interface BusRow {
  section: Section;
  row: Row;
  bus: string;
}

/** The rows of the tables of buses that have a value in this column. */
function busRows(sections: readonly Section[], role: 'type' | 'voltage'): BusRow[] {
  return sections
    .filter((section) => section.kind === 'buses' && (role === 'type' || hasVoltages(section)))
    .flatMap((section) =>
      section.rows
        .filter((row) => section.text(row, role) !== undefined && section.text(row, 'bus') !== undefined)
        .map((row) => ({ section, row, bus: section.name(row, 'bus') })),
    );
}

/** In pu. Volts and kV could be a rating, or between any two wires. */
export function hasVoltages(section: Section): boolean {
  const column = section.column('voltage');
  return section.kind === 'buses' && column !== undefined && (column.unit === 'pu' || /^vm$/i.test(column.header));
}

function voltageOf({ section, row, bus }: BusRow, { log }: ImportJob): number {
  const voltagePu = section.number(row, 'voltage');
  const why = `Held at ${voltagePu} pu, as in the table of buses.`;
  if (voltagePu !== 1) log.warn('source[s] with a voltage', { name: bus, place: section.placeOf(row) }, why);
  return voltagePu;
}

function headsOf({ branches }: Feeder): string[] {
  const closed = branches.filter(({ open }) => !open);
  const fed = new Set(closed.map(({ to }) => to));
  return [...new Set(closed.map(({ from }) => from))].filter((bus) => !fed.has(bus));
}
