// The loads, generators and capacitors in a table's rows.
import { reachBuses } from '../../network/topology.js';
import { shown } from '../import/log.js';
import type { Row } from '../table.js';
import { isOff } from './branches.js';
import { CAPACITORS, GENERATION, RESULTS, wordsOf } from './headers.js';
import { nameOf, type Reading } from './reading.js';
import type { Section } from './section.js';

interface Power {
  pKw: number;
  qKvar: number;
}

const POWERS = ['p', 'q', 's', 'pg', 'qg', 'capacitor'] as const;
/** With one of these in its title or above P, a table is about loads, whatever else the title names. */
const LOADS = /\b(loads?|demands?|p[ld]|bus|buses|nodes?|with|without)\b/;

export function addDevices(readings: readonly Reading[]): void {
  const loaded = new Set<string>();
  for (const reading of readings.filter(({ section }) => section.kind !== 'conductors')) {
    const { feeder, log } = reading;
    const before = feeder.loads.length;
    addDevicesOf(reading);
    // A second table may be another season, or the same loads again.
    const added = feeder.loads.slice(before).filter(({ pKw }) => pKw > 0);
    for (const { bus, place } of added.filter((load) => loaded.has(load.bus))) {
      log.warn('bus[es] with loads in several tables', { name: bus, place }, 'The loads add up.');
    }
    for (const { bus } of added) loaded.add(bus);
  }
}

/** In a table of branches, a load stands at the row's second bus, unless a header says otherwise. */
function addDevicesOf(reading: Reading): void {
  const { section, units, feeder, names, log } = reading;
  const subject = subjectOf(reading);
  checkOtherPowers(section);
  const [kw, kvar, kva, generatedKw, generatedKvar, bankKvar] = POWERS.map((role) => units.power(role));
  const end = section.column('bus') ? 'bus' : section.columns.some(({ isAtFrom }) => isAtFrom) ? 'from' : 'to';
  const check = end === 'bus' ? undefined : endChecker(reading, end);
  const sources = new Set(feeder.sources.map(({ bus }) => bus));
  for (const row of section.rows) {
    const [p, q, s, pg = 0, qg = 0, bank = 0] = POWERS.map((role) => section.optional(row, role));
    const hasPower = section.column('p') ? p || q : s || q;
    if (!hasPower && !pg && !qg && !bank) continue;
    const [bus, place] = [section.name(row, end), section.placeOf(row)];
    check?.(row, bus);
    if (section.kind === 'buses' && isOff(section, row)) {
      log.leaveOut('row[s] out of service', { name: `line ${row.line}`, place });
      continue;
    }
    const stated = section.kind === 'buses' ? section.text(row, 'name') : undefined;
    const scale = section.optional(row, 'scaling') ?? 1;
    const addLoad = (name: string, { pKw, qKvar }: Power, factor: number): unknown =>
      feeder.loads.push({ name, bus, pKw: factor * pKw + 0, qKvar: factor * qKvar + 0, zip: [0, 0, 1], place });
    const addGenerator = (power: Power): void => {
      if (sources.has(bus)) return log.leaveOut('generator[s] at a source', { name: `at bus ${bus}`, place });
      if (/^(pv|2)$/i.test(section.text(row, 'type') ?? '') && subject !== 'generators') {
        const why = "Only a source holds its voltage. Make the bus's type PQ for a fixed output.";
        log.refuse('voltage-holding generator[s]', { name: `at bus ${bus}`, place }, why);
      }
      const name = names.claim(nameOf(subject === 'generators' ? stated : undefined, 'G', bus));
      addLoad(name, power, -scale);
      const what =
        subject === 'generators' ? `generator[s], to judge by ${shown(section.title ?? 'the header')}` : 'generator[s]';
      log.warn(what, { name, place }, 'Each is written as a negative load, at all of this output.');
    };
    const qKvar = bank * bankKvar + (subject === 'capacitors' ? (q ?? 0) * kvar : 0);
    if (qKvar)
      feeder.capacitors.push({ name: names.claim(`C${bus}`), bus, qKvar, steps: 1, on: 1, fixed: true, place });
    if (pg || qg) addGenerator({ pKw: pg * generatedKw, qKvar: qg * generatedKvar });
    if (!hasPower || subject === 'capacitors') continue;
    const power = powerOf(reading, row, p && p * kw, q && q * kvar, s && s * kva);
    if (subject === 'generators') addGenerator(power);
    else addLoad(names.claim(nameOf(stated, 'D', bus)), power, scale);
  }
}

/** What P and Q are of. The headers of a table of generators may be just those of loads. */
function subjectOf({ section, log }: Reading): 'loads' | 'generators' | 'capacitors' {
  const title = section.kind === 'buses' ? wordsOf(section.title ?? '') : '';
  const [busHeader, pHeader] = (['bus', 'p'] as const).map((role) => wordsOf(section.column(role)?.header ?? ''));
  const isOfLoads = LOADS.test(`${title} ${pHeader}`);
  const isAbout = (kind: RegExp): boolean => kind.test(busHeader) || (kind.test(title) && !isOfLoads);
  if (!section.column('pg')) {
    if (isAbout(GENERATION)) return 'generators';
    if (GENERATION.test(title) && !LOADS.test(pHeader)) {
      const subject = { name: section.title, place: section.placeOf(section.header) };
      log.warn(
        'table[s] with generation in the title',
        subject,
        'Read as loads. For generation, call the columns Pg and Qg.',
      );
    }
  }
  if (!section.column('q') || section.column('p') || section.column('s')) return 'loads';
  if (isAbout(CAPACITORS)) return 'capacitors';
  throw section.fault(section.header, 'Loads need a column P beside Q. For capacitors, call the column Qc.');
}

/** A table that seems to lack P or Q may only call it something else. */
function checkOtherPowers(section: Section): void {
  for (const { role, unit = '', header, isSpare } of section.columns) {
    const meant = /^[km]?w$/.test(unit) ? 'p' : /^[km]?var$/.test(unit) ? 'q' : undefined;
    if (role || isSpare || !meant || section.column(meant) || RESULTS.test(wordsOf(header))) continue;
    const how = `If it is the load of all three phases, call it ${meant.toUpperCase()}. Otherwise remove it.`;
    throw section.fault(section.header, `The column ${shown(header)} holds a power, but of what is not clear. ${how}`);
  }
}

function powerOf({ section, bases }: Reading, row: Row, p?: number, q?: number, s?: number): Power {
  const [hasP, hasQ, hasPf] = (['p', 'q', 'pf'] as const).map((role) => section.column(role) !== undefined);
  if (hasP && hasQ && (q !== undefined || !hasPf)) return { pKw: p ?? 0, qKvar: q ?? 0 };
  const known = hasP ? p : q;
  if (!hasPf && s !== undefined && known !== undefined) {
    if (Math.abs(known) > s) throw section.fault(row, `S is less than ${hasP ? 'P' : 'Q'}.`);
    const other = Math.sqrt(s ** 2 - known ** 2);
    return hasP ? { pKw: known, qKvar: other } : { pKw: other, qKvar: known };
  }
  const pf = hasPf ? powerFactorOf(section, row) : bases.powerFactor();
  const pKw = hasP ? (p ?? 0) : (s ?? 0) * Math.abs(pf);
  return { pKw, qKvar: (pKw * Math.sqrt(1 - pf ** 2)) / pf };
}

function powerFactorOf(section: Section, row: Row): number {
  const pf = section.number(row, 'pf') / (section.column('pf')?.unit === '%' ? 100 : 1);
  if (pf === 0 || Math.abs(pf) > 1)
    throw section.fault(row, `A power factor is from -1 to 1 and not 0, but this is ${pf}.`);
  return pf;
}

/** A load in a branch's row may be a repeat, or belong to the other end. */
function endChecker({ section, feeder, log }: Reading, end: 'from' | 'to'): (row: Row, bus: string) => void {
  const seen = new Set<string>();
  let backward: Set<string> | undefined;
  return (row, bus) => {
    if (isOff(section, row) || (end === 'from' && seen.has(bus))) {
      const [what, how] = end === 'to' ? ['open branch', 'a closed branch'] : ['row', 'a table of loads'];
      const why = `This ${what} has a load, which may repeat that of bus ${shown(bus)}.`;
      throw section.fault(row, `${why} Move it to ${how}, or remove it.`);
    }
    if (end === 'from') return void seen.add(bus);
    backward ??= new Set(
      reachBuses(feeder).flatMap(({ name, branch }) => (branch?.from === name ? `${name}\n${branch.to}` : [])),
    );
    if (backward.size === 0 || !backward.has(`${section.text(row, 'from') && section.name(row, 'from')}\n${bus}`))
      return;
    const why = "Each is put at its row's second bus. If it belongs at the first, swap the two.";
    log.warn(
      'load[s] on a branch that points to the source',
      { name: `line ${row.line}`, place: section.placeOf(row) },
      why,
    );
  };
}
