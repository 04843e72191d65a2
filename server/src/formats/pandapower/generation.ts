// Sources, static generators and storage.
import { addFixedPower, powerOf } from './loads.js';
import type { Reading } from './reading.js';
import type { Row } from './row.js';
import { gridSequences } from './sequences.js';

const ASSUMED_SOC = 0.5;
const KEPT_FIXED = "Each is fixed at its present output. Without 'fixed', only its size would limit it.";

export function addSources(reading: Reading): void {
  const { feeder, log } = reading;
  const gens = reading.devices('gen');
  const held = new Map<string, number>();
  for (const [row, bus] of [...reading.devices('ext_grid'), ...gens.filter(([gen]) => gen.flag('slack'))]) {
    const voltagePu = row.positive('vm_pu');
    const source = { bus: bus.name, baseKv: bus.baseKv, voltagePu, place: row.place };
    if (!held.has(bus.name))
      feeder.sources.push({ ...source, ...(reading.isUnbalanced && gridSequences(reading, row, bus.baseKv)) });
    else if (held.get(bus.name) !== voltagePu) throw row.fault('vm_pu differs from that of another source at the bus');
    held.set(bus.name, voltagePu);
  }
  for (const [row, bus] of [...gens.filter(([gen]) => !gen.flag('slack')), ...reading.devices('xward')]) {
    const why = 'Only a source holds its voltage. An sgen gives a fixed output.';
    log.refuse('voltage-holding generator[s]', { name: `${row.name} at bus ${bus.name}`, place: row.place }, why);
  }
}

/** Whether an inverter of this size, left free, would stay within the row's own limits. */
function isFree(row: Row, sizeKva: number, leastKw: number, mostKw: number): boolean {
  const spans = (low: string, high: string, least: number, most: number): boolean =>
    (row.kilo(low) ?? least) <= least && (row.kilo(high) ?? most) >= most;
  return spans('min_p_mw', 'max_p_mw', leastKw, mostKw) && spans('min_q_mvar', 'max_q_mvar', -sizeKva, sizeKva);
}

export function addStaticGenerators(reading: Reading): void {
  const { feeder, log } = reading;
  for (const [row, bus] of reading.devices('sgen')) {
    const { pKw, qKvar } = powerOf(row);
    const isControllable = row.flag('controllable') ?? false;
    const offeredKw = Math.max(pKw, (isControllable && row.kilo('max_p_mw')) || 0);
    const sizeKva = Math.max(row.kilo('sn_mva') || offeredKw, Math.hypot(pKw, qKvar));
    if (pKw < 0 || sizeKva <= 0) {
      addFixedPower(reading, row, bus, 'G', { pKw: -pKw, qKvar: -qKvar });
      log.change('static generator[s] without output', row, 'Each is written as a load.');
      continue;
    }
    const fixed = !isControllable || !isFree(row, sizeKva, 0, 0);
    if (isControllable && fixed) log.warn('controllable generator[s] with limits on P or Q', row, KEPT_FIXED);
    const setting = { outputKw: offeredKw === pKw ? undefined : pKw, outputKvar: qKvar, fixed };
    feeder.pvs.push({
      ...reading.element(row, 'G'),
      bus: bus.name,
      sizeKva,
      pKw: offeredKw,
      ...setting,
      ...reading.wiring(row),
    });
  }
}

export function addStorage(reading: Reading): void {
  const { feeder, log } = reading;
  for (const [row, bus] of reading.devices('storage')) {
    // pandapower counts charging as positive.
    const { pKw, qKvar } = powerOf(row);
    const [mostKwh = 0, leastKwh = 0] = [row.kilo('max_e_mwh'), row.kilo('min_e_mwh')];
    const limitKw = Math.max(row.kilo('max_p_mw') ?? 0, -(row.kilo('min_p_mw') ?? 0));
    const sizeKva = Math.max(row.kilo('sn_mva') || limitKw, Math.hypot(pKw, qKvar));
    const [energyKwh, percent] = [mostKwh - leastKwh, row.optional('soc_percent')];
    const stated = percent === undefined ? ASSUMED_SOC : ((percent / 100) * mostKwh - leastKwh) / energyKwh;
    const soc = Math.min(1, Math.max(0, stated));
    const fixed = !row.flag('controllable') || !isFree(row, sizeKva, -sizeKva, sizeKva);
    // A fixed battery must be able to keep its setting for the period, and end it no emptier.
    if (sizeKva <= 0 || energyKwh <= 0 || (fixed && (pKw < 0 || pKw >= (1 - soc) * energyKwh) && pKw !== 0)) {
      addFixedPower(reading, row, bus, 'B', { pKw, qKvar });
      log.change('storage unit[s] whose setting no fixed battery can keep', row, 'Each is written as a load.');
      continue;
    }
    if (percent === undefined) log.warn('storage unit[s] without a state of charge', row, 'Taken to be half full.');
    if (row.flag('controllable') && fixed)
      log.warn('controllable storage unit[s] with limits on P or Q', row, KEPT_FIXED);
    const setting = { outputKw: -pKw || undefined, outputKvar: -qKvar, fixed };
    feeder.batteries.push({
      ...reading.element(row, 'B'),
      bus: bus.name,
      sizeKva,
      energyKwh,
      soc,
      efficiency: 1,
      ...setting,
    });
  }
}
