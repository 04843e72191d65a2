// The branches and devices that a table's rows stand for.
import type { Feeder } from '../../network/feeder.js';
import { shown } from '../import/log.js';
import type { Names } from '../import/names.js';
import type { Row } from '../table.js';
import type { Section } from './sections.js';
import type { Scale, Units } from './units.js';

export interface Reading {
  section: Section;
  units: Units;
  feeder: Feeder;
  names: Names;
}

const YES = /^(1|true|yes|y|x)$/i;
const NO = /^(0|false|n)$/i;

/** A name that is only a number gets a letter, since branches and loads share one set of names. */
function nameOf(stated: string | undefined, letter: string, otherwise: string | number): string {
  return stated === undefined || /^\d+$/.test(stated) ? letter + (stated ?? otherwise) : stated;
}

/** pandas writes 2 as 2.0 in a column that has an empty cell. */
function busOf(section: Section, row: Row, role: 'from' | 'to' | 'bus'): string {
  return section
    .required(row, role)
    .normalize('NFC')
    .replace(/^(\d+)[.,]0+$/, '$1');
}

export function addBranches({ section, units, feeder, names }: Reading): void {
  const lacking = (['r', 'x'] as const).find((role) => !section.column(role));
  if (lacking) throw section.fault(section.header, `The table of branches has no column ${lacking.toUpperCase()}.`);
  const [r, x, b, km, rating] = [
    units.impedance('r'),
    units.impedance('x'),
    units.susceptance(),
    units.length(),
    units.rating(),
  ];
  for (const row of section.rows) {
    const length =
      r.isPerKm || x.isPerKm || b.isPerKm ? section.number(row, 'length') : section.optional(row, 'length');
    const total = (value: number, { factor, isPerKm }: Scale): number =>
      value * factor * (isPerKm ? (length ?? 0) * km : 1);
    const most = section.optional(row, 'rating');
    feeder.branches.push({
      kind: 'line',
      name: names.claim(nameOf(section.text(row, 'name'), 'L', feeder.branches.length + 1)),
      from: busOf(section, row, 'from'),
      to: busOf(section, row, 'to'),
      rOhm: total(section.number(row, 'r'), r),
      xOhm: total(section.number(row, 'x'), x),
      bSiemens: total(section.optional(row, 'b') ?? 0, b),
      lengthKm: length === undefined ? undefined : length * km,
      rating: most && rating ? { value: most * rating.factor, unit: rating.unit } : undefined,
      open: isOpen(section, row),
      place: section.placeOf(row),
    });
  }
}

function isOpen(section: Section, row: Row): boolean {
  const role = section.column('closed') ? 'closed' : 'open';
  const text = section.text(row, role)?.replace(/[.,]0+$/, '');
  if (text === undefined || /^(closed?|on|in)$/i.test(text)) return false;
  if (/^(open|off|out|tie)$/i.test(text)) return true;
  if (YES.test(text) || NO.test(text) || /^no$/i.test(text)) return YES.test(text) === (role === 'open');
  throw section.fault(row, `${shown(text)} is no status. Write 1 or closed, and 0 or open.`);
}

/** In a table of branches, a load stands at the row's second bus. */
export function addLoads({ section, units, feeder, names }: Reading): void {
  const has = (role: 'p' | 'q' | 's' | 'pf'): boolean => section.column(role) !== undefined;
  const isComplete = (has('p') && has('q')) || ((has('p') || has('s')) && has('pf'));
  if (!isComplete && (has('p') || has('q') || has('s'))) {
    throw section.fault(section.header, 'Loads need the columns P and Q, or P or S with a power factor.');
  }
  const [kw, kvar, kva, bankKvar] = (['p', 'q', 's', 'capacitor'] as const).map((role) => units.power(role));
  const isOwnTable = !section.column('from');
  for (const row of section.rows) {
    const [p, q, s, bank] = (['p', 'q', 's', 'capacitor'] as const).map((role) => section.optional(row, role));
    const isLoad = has('p') ? p || q : s;
    if (!isLoad && !bank) continue;
    const [bus, place] = [busOf(section, row, section.column('bus') ? 'bus' : 'to'), section.placeOf(row)];
    if (!isOwnTable && !section.column('bus') && isOpen(section, row)) {
      throw section.fault(
        row,
        `This open branch has a load, which may repeat that of bus ${shown(bus)}. Move it to a closed branch, or remove it.`,
      );
    }
    if (bank)
      feeder.capacitors.push({
        name: names.claim(`C${bus}`),
        bus,
        qKvar: bank * bankKvar,
        steps: 1,
        on: 1,
        fixed: true,
        place,
      });
    if (!isLoad) continue;
    const pf = has('p') && has('q') && (q !== undefined || !has('pf')) ? undefined : powerFactorOf(section, row);
    const pKw = has('p') ? (p ?? 0) * kw : (s ?? 0) * kva * Math.abs(pf ?? 1);
    const qKvar = pf === undefined ? (q ?? 0) * kvar : (pKw * Math.sqrt(1 - pf ** 2)) / pf;
    const name = names.claim(nameOf(isOwnTable ? section.text(row, 'name') : undefined, 'D', bus));
    feeder.loads.push({ name, bus, pKw, qKvar, zip: [0, 0, 1], place });
  }
}

function powerFactorOf(section: Section, row: Row): number {
  const pf = section.number(row, 'pf') / (section.column('pf')?.unit === '%' ? 100 : 1);
  if (pf === 0 || Math.abs(pf) > 1)
    throw section.fault(row, `A power factor is from -1 to 1 and not 0, but this is ${pf}.`);
  return pf;
}
