// What draws a fixed power or has a fixed admittance.
import type { Load, Profile, Zip } from '../../network/feeder.js';
import { BusGroups } from '../../network/groups.js';
import { isTie } from '../import/parallel.js';
import { capabilityOf, isStated, pRangeOf, qRangeOf, reversed } from './ranges.js';
import type { NetBus, Reading } from './reading.js';
import type { Row } from './row.js';

export interface Power {
  pKw: number;
  qKvar: number;
}

type Behaviour = Pick<Load, 'zip' | 'profile'>;

export function powerOf(row: Row, phase = ''): Power {
  const scale = 1000 * (row.optional('scaling') ?? 1);
  return { pKw: scale * row.number(`p${phase}_mw`), qKvar: scale * (row.optional(`q${phase}_mvar`) ?? 0) };
}

/** A profile scales only P. */
export function addFixedPower(
  reading: Reading,
  row: Row,
  bus: NetBus,
  prefix: string,
  power: Power,
  profile?: Profile,
): void {
  addLoad(reading, row, bus, prefix, power, { zip: [0, 0, 1], profile: profile?.name }, { zip: [0, 0, 1] });
}

/** As two loads where P and Q behave differently. */
function addLoad(
  reading: Reading,
  row: Row,
  { name: bus }: NetBus,
  prefix: string,
  { pKw, qKvar }: Power,
  ofP: Behaviour,
  ofQ: Behaviour,
): void {
  const { feeder, log } = reading;
  const isOne = pKw === 0 || qKvar === 0 || (ofP.zip.join() === ofQ.zip.join() && ofP.profile === ofQ.profile);
  const at = { bus, ...reading.wiring(row) };
  feeder.loads.push({ pKw, qKvar: isOne ? qKvar : 0, ...(pKw ? ofP : ofQ), ...reading.element(row, prefix), ...at });
  if (isOne) return;
  feeder.loads.push({ ...reading.element(row, prefix, '_q'), ...at, pKw: 0, qKvar, ...ofQ });
  log.change(
    `load[s] with ${ofP.profile === ofQ.profile ? 'other ZIP shares' : 'another profile'} for P than for Q`,
    row,
    'Each is written as two.',
  );
}

export function addLoads(reading: Reading): void {
  const { feeder, log, profiles } = reading;
  for (const [row, bus] of reading.devices('load')) {
    const [ofP, ofQ] = (['p', 'q'] as const).map((part) => ({
      zip: zipOf(reading, row, part),
      profile: profiles.of('load', row, `_${part}load`)?.name,
    }));
    const [kw, kvar] = [pRangeOf(row), qRangeOf(row)].map((range) => (isStated(range) ? reversed(range) : undefined));
    const isPlain = [ofP, ofQ].every(({ zip, profile }) => zip[2] === 1 && !profile);
    if (row.flag('controllable') && isPlain && (kw ?? kvar)) {
      const { pKw, qKvar } = powerOf(row);
      const own = { ...reading.element(row, 'D'), bus: bus.name, ...reading.wiring(row) };
      (feeder.generators ??= []).push({ ...own, outputKw: 0 - pKw, outputKvar: 0 - qKvar, ...capabilityOf(kw, kvar) });
      log.warn(
        'controllable load[s]',
        row,
        'Each is a generator of negative power. Nothing prices the load that it sheds.',
      );
      continue;
    }
    addLoad(reading, row, bus, 'D', powerOf(row), ofP, ofQ);
    if (row.flag('controllable')) {
      log.dropLimit(
        'controllable load[s] without ranges, or not of constant power',
        row,
        'Each keeps its present power, so an answer that needs another is not found.',
      );
    }
  }
  for (const [row, bus] of reading.devices('motor')) {
    const share = (row.optional('loading_percent') ?? 100) / row.positive('efficiency_percent', 100);
    const pKw = 1000 * row.number('pn_mech_mw') * share * (row.optional('scaling') ?? 1);
    addFixedPower(reading, row, bus, 'M', { pKw, qKvar: Math.abs(pKw) * Math.tan(Math.acos(row.positive('cos_phi'))) });
    log.change('motor[s]', row, 'Each is written as a load.');
  }
  for (const [row, bus] of reading.devices('ward')) {
    const [pKw, qKvar, pz, qz] = ['ps_mw', 'qs_mvar', 'pz_mw', 'qz_mvar'].map((column) => row.kilo(column) ?? 0);
    addFixedPower(reading, row, bus, 'W', { pKw, qKvar });
    if (pz || qz) feeder.shunts.push({ ...reading.element(row, 'W', '_z'), bus: bus.name, pKw: pz, qKvar: qz });
    log.change('ward equivalent[s]', row, 'Each is written as a load and a shunt.');
  }
}

function zipOf({ net }: Reading, row: Row, part: 'p' | 'q'): Zip {
  if (net.option('voltage_depend_loads') === false) return [0, 0, 1];
  const [z, i] = ['z', 'i'].map(
    (model) => row.optional(`const_${model}_${part}_percent`) ?? row.optional(`const_${model}_percent`) ?? 0,
  );
  return [z / 100, i / 100, (100 - z - i) / 100];
}

export function addShunts(reading: Reading): void {
  const { feeder, log, net } = reading;
  for (const [row, bus] of reading.devices('shunt')) {
    const device = { ...reading.element(row, 'C'), bus: bus.name };
    const [ratedKv, on] = [row.positive('vn_kv', bus.baseKv), row.optional('step') ?? 1];
    const steps = Math.max(on, row.optional('max_step') ?? 1);
    const isTabled = row.flag('step_dependency_table');
    const isStep = (entry: Row): boolean =>
      entry.optional('id_characteristic') === row.number('id_characteristic_table') && entry.optional('step') === on;
    const values = isTabled ? net.rows('shunt_characteristic_table').find(isStep) : row;
    if (!values) throw row.fault(`the table of characteristics has no row for step ${on}`);
    const [pKw, qKvar] = [values.kilo('p_mw') ?? 0, 1000 * values.number('q_mvar')];
    if (!isTabled && pKw === 0 && qKvar < 0 && steps > 0 && on >= 0 && [on, steps].every(Number.isInteger)) {
      const rated = ratedKv === bus.baseKv ? undefined : ratedKv;
      feeder.capacitors.push({
        ...device,
        qKvar: -qKvar * steps,
        ratedKv: rated,
        steps,
        on,
        fixed: steps === 1 && on === 1,
      });
      continue;
    }
    const scale = (isTabled ? 1 : on) * (bus.baseKv / ratedKv) ** 2;
    feeder.shunts.push({ ...device, pKw: scale * pKw, qKvar: scale * qKvar });
    if (steps > 1) log.warn('stepped shunt[s] other than plain capacitors', row, 'Each keeps its present step.');
  }
}

/** pandapower gives all the power at a bus the mean of its loads' shares. Here each load keeps its own. */
export function noteMixedShares({ feeder, log }: Reading): void {
  if (feeder.loads.every(({ zip }) => zip[2] === 1)) return;
  const kinds = new Map<string, Set<string>>();
  // pandapower makes one bus of those that closed switches join.
  const busbars = new BusGroups();
  for (const branch of feeder.branches) if (!branch.open && isTie(branch)) busbars.join(branch.from, branch.to);
  const add = (bus: string, zip: Zip): void => {
    const busbar = busbars.find(bus);
    kinds.set(busbar, (kinds.get(busbar) ?? new Set<string>()).add(zip.join()));
  };
  for (const { bus, zip, pKw } of feeder.loads) if (pKw) add(bus, zip);
  for (const { bus } of [...feeder.pvs, ...feeder.batteries]) add(bus, [0, 0, 1]);
  const place = feeder.loads.at(0)?.place;
  const why =
    "Each keeps its own, while pandapower's power flow gives them all the loads' mean, so results may differ.";
  for (const [name, { size }] of kinds) {
    if (size > 1) log.warn('bus[es] whose devices have different ZIP shares', { name, place }, why);
  }
}
