// The lines that a table's rows stand for.
import type { Line } from '../../network/feeder.js';
import type { LineUnits } from '../import/importer.js';
import { shown } from '../import/log.js';
import type { Row } from '../table.js';
import { nameOf, type Reading } from './reading.js';
import type { Section } from './section.js';
import { isUnlimited, type Scale, type Units } from './units.js';

/** A row's values, for a line whose length in km is asked for only if they need it. */
type Values = (
  row: Row,
  lengthKm: () => number,
) => Pick<Line, 'rOhm' | 'xOhm' | 'bSiemens' | 'rating'> & { units: LineUnits };
type Conductors = Map<string, { row: Row; values: Values }>;

const YES = /^(1|true|yes|y|x)$/i;
const NO = /^(0|false|n|no)$/i;

/** Gives the units of each line, by its name. */
export function addBranches(readings: readonly Reading[]): Map<string, LineUnits> {
  const lineUnits = new Map<string, LineUnits>();
  const conductors: Conductors = new Map();
  for (const reading of readings) if (reading.section.kind === 'conductors') addConductors(reading, conductors);
  for (const reading of readings) if (reading.section.kind === 'branches') addLines(reading, conductors, lineUnits);
  return lineUnits;
}

function addConductors(reading: Reading, conductors: Conductors): void {
  const { section, units } = reading;
  const values = valuesOf(reading);
  if ([units.impedance('r'), units.impedance('x')].some(({ isPerKm }) => isPerKm === false)) {
    throw section.fault(section.header, "A conductor's R and X need a unit per length, such as ohm/km.");
  }
  for (const row of section.rows) {
    const name = section.name(row, 'conductor');
    if (conductors.has(name.toLowerCase())) throw section.fault(row, `The conductor ${shown(name)} is listed twice.`);
    conductors.set(name.toLowerCase(), { row, values });
  }
}

function valuesOf({ section, units }: Reading): Values {
  const lacking = (['r', 'x'] as const).find((role) => !section.column(role));
  if (lacking)
    throw section.fault(section.header, `The table of ${section.kind} has no column ${lacking.toUpperCase()}.`);
  const charging = (['b', 'halfB', 'c'] as const).find((role) => section.column(role)) ?? 'b';
  const [r, x, b, rating] = [units.impedance('r'), units.impedance('x'), units.charging(charging), units.rating()];
  return (row, lengthKm) => {
    const total = (value: number, { factor, isPerKm }: Scale): number => value * factor * (isPerKm ? lengthKm() : 1);
    const own = ratingIn(section, row, rating);
    return {
      rOhm: total(section.number(row, 'r'), r),
      xOhm: total(section.number(row, 'x'), x),
      bSiemens: total(section.optional(row, charging) ?? 0, b),
      rating: own,
      units: { r: r.unit, x: x.unit, b: b.unit },
    };
  };
}

function valuesByConductor({ section, units }: Reading, conductors: Conductors): Values {
  const rating = units.rating();
  return (row, lengthKm) => {
    const name = section.name(row, 'conductor');
    const conductor = conductors.get(name.toLowerCase());
    if (!conductor) {
      const how = 'Add it to a table with the columns Conductor, R (ohm/km) and X (ohm/km).';
      throw section.fault(row, `No table gives the conductor ${shown(name)}. ${how}`);
    }
    const values = conductor.values(conductor.row, lengthKm);
    return { ...values, rating: ratingIn(section, row, rating) ?? values.rating };
  };
}

function ratingIn(section: Section, row: Row, scale: ReturnType<Units['rating']>): Line['rating'] {
  const most = scale && !isUnlimited(section.text(row, 'rating')) ? section.optional(row, 'rating') : undefined;
  return most && scale ? { value: most * scale.factor, unit: scale.unit } : undefined;
}

function addLines(reading: Reading, conductors: Conductors, lineUnits: Map<string, LineUnits>): void {
  const { section, units, feeder, names, log } = reading;
  const values = takesConductors(section) ? valuesByConductor(reading, conductors) : valuesOf(reading);
  const { factor: km, unit: lengthUnit } = units.length();
  for (const row of section.rows) {
    // The source's row in a table of buses and their parents, or a load beside the end of the branches.
    if ((['from', 'r', 'x', 'length', 'conductor'] as const).every((role) => section.text(row, role) === undefined))
      continue;
    const length = section.optional(row, 'length');
    const { units: stated, ...line }: Line & { units: LineUnits } = {
      kind: 'line',
      name: names.claim(nameOf(section.text(row, 'name'), 'L', feeder.branches.length + 1)),
      from: section.name(row, 'from'),
      to: section.name(row, 'to'),
      lengthKm: length === undefined ? undefined : length * km,
      open: isOff(section, row),
      place: section.placeOf(row),
      ...values(row, () => section.number(row, 'length') * km),
    };
    feeder.branches.push(line);
    lineUnits.set(line.name, { ...stated, length: lengthUnit });
    if (line.open && section.ties.has(row)) log.change('tie line[s]', line, 'Each is written as open.');
  }
}

export function takesConductors(section: Section): boolean {
  return section.kind === 'branches' && !section.column('r') && !section.column('x');
}

/** Whether a branch is open, or a device out of service. A status goes before a heading of tie lines. */
export function isOff(section: Section, row: Row): boolean {
  const role = section.column('closed') ? 'closed' : 'open';
  const text = section.text(row, role)?.replace(/[.,]0+(e\+00)?$/, '');
  if (text === undefined) return section.kind === 'branches' && section.ties.has(row);
  if (/^(closed?|on|in|n\.?c\.?)$/i.test(text)) return false;
  if (/^(open|off|out|tie)$/i.test(text)) return true;
  if (YES.test(text) || NO.test(text)) return YES.test(text) === (role === 'open');
  throw section.fault(row, `${shown(text)} is no status. Write 1 or closed, and 0 or open.`);
}
