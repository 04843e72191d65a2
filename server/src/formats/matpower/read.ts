// A MATPOWER case, as its own runpf understands it.
import type { Feeder } from '../../network/feeder.js';
import { settleBuses, type ListedBus } from '../import/buses.js';
import { addGridLimits, type GridLimits } from '../import/grid-limits.js';
import { blankFeeder, type Imported, type ImportJob } from '../import/importer.js';
import { ImportError, type ImportLog } from '../import/log.js';
import { settleLoops } from '../import/loops.js';
import { Names } from '../import/names.js';
import { mergeParallel } from '../import/parallel.js';
import { addBranches, type CaseBus, type Reading } from './branches.js';
import { CaseFile } from './case-file.js';
import { BUS, BUS_TYPE, GEN, GEN_LIMITS } from './columns.js';
import { FIELDS } from './coverage.js';
import { gridLimitsOf, noteAngleLimits, noteCapability, rangesOf, type Generator } from './limits.js';

/** Per-unit results are the same on any base. */
const ASSUMED_KV = 10;

export function readMatpower(job: ImportJob): Imported {
  const { log } = job;
  const file = new CaseFile(job.files[0]);
  const baseMva = file.number('baseMVA') ?? NaN;
  if (!(baseMva > 0 && baseMva < Infinity)) {
    throw new ImportError('baseMVA must be a positive number.', file.placeOf('baseMVA'));
  }
  refuseThreePhases(file, log);
  const feeder = blankFeeder();
  if (file.number('feeder.single_phase')) feeder.system = 'single-phase';
  const buses = readBuses(file, job);
  const reading: Reading = { file, feeder, log, buses, baseKva: 1000 * baseMva, names: new Names() };
  const shifts = addBranches(reading);
  for (const bus of buses.values()) addDemand(reading, bus);
  const gridLimits = addGenerators(reading);
  noteAngleLimits(reading);
  mergeParallel(feeder, log, shifts);
  listTheRest(file, log);
  const busLabels = settleBuses(feeder, [...buses.values()].map(listed), log);
  const degrees = new Map([...buses.values()].map(({ name, va }) => [name, va]));
  settleLoops(feeder, { ofSource: ({ bus }) => degrees.get(bus) ?? 0, shifts }, log);
  addGridLimits(feeder, gridLimits, log);
  return { feeder, busLabels };
}

function readBuses(file: CaseFile, { options, log }: ImportJob): Map<number, CaseBus> {
  const rows = file.rows('bus', BUS);
  const labels = file.texts('bus_name', rows.length);
  // In a case that Feeder exported, the numbers only stand in for the names.
  const isNamed = Boolean(file.number('feeder.named_buses')) && new Set(labels).size === rows.length;
  const otherKv = Number(options.baseKv ?? rows.find(({ baseKv }) => baseKv > 0)?.baseKv ?? ASSUMED_KV);
  const buses = new Map<number, CaseBus>();
  for (const [index, row] of rows.entries()) {
    const { number, type, place } = row;
    if (buses.has(number)) throw new ImportError(`Bus ${number} is listed twice.`, place);
    if (!Object.values<number>(BUS_TYPE).includes(type)) {
      throw new ImportError(`Bus ${number} has the type ${type}, but the types are 1 to 4.`, place);
    }
    const bus = Object.assign(row, {
      name: isNamed ? labels[index] : `${number}`,
      label: isNamed ? undefined : labels[index],
    });
    if (bus.baseKv <= 0) {
      bus.baseKv = otherKv;
      const why = `Taken to be ${otherKv} kV, which changes no power and no voltage in pu. --base-kv gives another.`;
      if (!options.baseKv) log.warn('bus[es] without a base voltage', bus, why);
    }
    buses.set(number, bus);
  }
  return buses;
}

function listed({ name, place, baseKv, label, vMin, vMax }: CaseBus): ListedBus {
  return { name, place, baseKv, label, lowPu: vMin, highPu: vMax };
}

function addDemand({ feeder, names }: Reading, { name: bus, place, pd, qd, gs, bs }: CaseBus): void {
  const device = (prefix: string): Pick<Feeder['loads'][number], 'name' | 'bus' | 'place'> => ({
    name: names.claim(prefix + bus),
    bus,
    place,
  });
  if (pd || qd) feeder.loads.push({ pKw: 1000 * pd, qKvar: 1000 * qd, zip: [0, 0, 1], ...device('D') });
  if (bs > 0 && !gs) feeder.capacitors.push({ ...device('C'), qKvar: 1000 * bs, steps: 1, on: 1, fixed: true });
  else if (gs || bs) feeder.shunts.push({ ...device('S'), pKw: 1000 * gs, qKvar: -1000 * bs });
}

/** Gives the limits of each source. */
function addGenerators(reading: Reading): GridLimits[] {
  const { file, feeder, log, buses, names } = reading;
  const running = new Map<CaseBus, Generator[]>();
  const limits = file.optionalRows('gen', GEN_LIMITS);
  for (const gen of file.rows('gen', GEN).map((row, index) => ({ ...row, ...limits[index] }))) {
    const bus = buses.get(gen.bus);
    if (!bus) throw new ImportError(`This generator is at bus ${gen.bus}, which is not listed.`, gen.place);
    if (gen.status <= 0 || bus.type === BUS_TYPE.isolated) log.leaveOut('generator[s] out of service', gen);
    else if (!running.get(bus)?.push(gen)) running.set(bus, [gen]);
  }
  const references = referencesOf([...buses.values()], running);
  for (const bus of references) {
    const gen = running.get(bus)?.at(-1);
    if (!gen) log.warn('reference bus[es] without a generator', bus, 'Taken to be held at its Vm.');
    feeder.sources.push({ bus: bus.name, baseKv: bus.baseKv, voltagePu: gen?.vg ?? bus.vm, place: (gen ?? bus).place });
  }
  for (const [bus, gens] of running) {
    for (const gen of gens) noteCapability(gen, log);
    if (references.has(bus)) continue;
    for (const gen of gens) {
      const { pg, qg, place } = gen;
      const own = { name: names.claim(`G${bus.name}`), bus: bus.name, place };
      const holds = bus.type !== BUS_TYPE.pq;
      const ranges = rangesOf(gen, holds);
      if (!ranges.powerRange && !ranges.varRange) {
        feeder.loads.push({ ...own, pKw: -1000 * pg, qKvar: -1000 * qg, zip: [0, 0, 1] });
        log.change('generator[s] of fixed output', own, 'Each is written as a negative load.');
        continue;
      }
      const setting = holds ? { holdsPu: gens[gens.length - 1].vg, adjustable: true } : { outputKvar: 1000 * qg };
      (feeder.generators ??= []).push({ ...own, outputKw: 1000 * pg, ...setting, ...ranges });
      const why = "Each keeps Qmin and Qmax in the power flow too, as under MATPOWER's pf.enforce_q_lims.";
      if (holds && Number.isFinite((gen.qMax ?? NaN) - (gen.qMin ?? NaN)))
        log.warn('voltage-holding generator[s]', own, why);
    }
  }
  return [...references].map((bus) => gridLimitsOf(reading, bus, running.get(bus) ?? []));
}

/** As in MATPOWER, a reference bus needs a running generator, and the first PV bus stands in for a missing one. */
function referencesOf(buses: readonly CaseBus[], running: ReadonlyMap<CaseBus, unknown>): Set<CaseBus> {
  const stated = buses.filter(({ type }) => type === BUS_TYPE.reference);
  const references = [
    stated.filter((bus) => running.has(bus)),
    buses.filter((bus) => bus.type === BUS_TYPE.pv && running.has(bus)).slice(0, 1),
    stated,
  ].find((found) => found.length > 0);
  if (!references) throw new ImportError('The case has no reference bus, of type 3.', buses.at(0)?.place);
  return new Set(references);
}

function listTheRest(file: CaseFile, log: ImportLog): void {
  for (const line of file.rows('dcline', { status: 2 })) {
    if (line.status > 0) log.refuse('DC line[s]', line, 'A feeder has none.');
    else log.leaveOut('DC line[s] out of service', line);
  }
  for (const unused of file.unused()) {
    if (FIELDS.get(unused.field.split('.')[0]) === 'warned')
      log.dropLimit('field[s] with further constraints', unused, 'These are left out, so an answer may break them.');
    else log.leaveOut('field[s] that the power flow does not use', unused);
  }
}

/** First, since such a case may have no balanced part at all. */
function refuseThreePhases(file: CaseFile, log: ImportLog): void {
  for (const field of file.unused()) {
    if (FIELDS.get(field.field) !== 'refused' || field.field === 'dcline') continue;
    log.refuse('field[s] of three-phase data', field, 'Only balanced cases are read.');
  }
}
