// Static generators and storage.
import { addFixedPower, powerOf, type Power } from './loads.js';
import { clipped, curveRangeOf, pRangeOf, qRangeOf, spans } from './ranges.js';
import type { Reading } from './reading.js';
import type { Row } from './row.js';

const ASSUMED_SOC = 0.5;
const KEPT_FIXED =
  "Each is fixed at its present output, so an answer that needs another is not found. Without 'fixed', only its size would limit it.";

/** Under `enforce_p_lims` and `enforce_q_lims`, runpp clips the output before it scales it. */
function outputOf({ net, log }: Reading, row: Row): Power {
  const stated = { pKw: 1000 * row.number('p_mw'), qKvar: row.kilo('q_mvar') ?? 0 };
  const pKw = net.option('enforce_p_lims') ? clipped(stated.pKw, pRangeOf(row)) : stated.pKw;
  const qKvar = net.option('enforce_q_lims')
    ? clipped(stated.qKvar, curveRangeOf(net, row) ?? qRangeOf(row))
    : stated.qKvar;
  if (pKw !== stated.pKw || qKvar !== stated.qKvar) {
    log.change('static generator[s] set beyond limits that the net enforces', row, 'Each is written at its limit.');
  }
  const scaling = row.optional('scaling') ?? 1;
  return { pKw: scaling * pKw, qKvar: scaling * qKvar };
}

export function addStaticGenerators(reading: Reading): void {
  const { feeder, log } = reading;
  for (const [row, bus] of reading.devices('sgen')) {
    const { pKw, qKvar } = outputOf(reading, row);
    const profile = reading.profiles.of('sgen', row);
    const isControllable = row.flag('controllable') ?? false;
    const [leastKw, mostKw] = pRangeOf(row);
    // Without a profile, the most that a controllable generator may give is what it has to offer.
    const offeredKw = isControllable && !profile && mostKw >= 0 && mostKw < Infinity ? mostKw : pKw;
    const peakKw = offeredKw * (profile?.values.reduce((a, b) => Math.max(a, b)) ?? 1);
    const neededKva = Math.hypot(profile ? peakKw : pKw, qKvar);
    const sizeKva = Math.max(row.kilo('sn_mva') || peakKw, neededKva);
    const draws = pKw < 0 || (profile?.values.some((value) => value < 0) ?? false);
    const isFree =
      leastKw <= 0 &&
      mostKw >= peakKw &&
      spans(qRangeOf(row), -sizeKva, sizeKva) &&
      !row.flag('reactive_capability_curve');
    const fixed = !isControllable || !isFree || draws || sizeKva <= 0;
    // It could also draw power, which a PV plant cannot.
    if (!fixed && leastKw < 0 && leastKw > -Infinity)
      log.dropLimit('controllable generator[s] with a negative min_p_mw', row, 'None goes below 0 kW.');
    if (isControllable && fixed) log.dropLimit('controllable generator[s] with limits on P or Q', row, KEPT_FIXED);
    if (draws || sizeKva <= 0) {
      addFixedPower(reading, row, bus, 'G', { pKw: -pKw, qKvar: -qKvar }, profile);
      log.change('static generator[s] that give no power, or at times draw some', row, 'Each is written as a load.');
      continue;
    }
    const availableKw = fixed ? Math.max(pKw, offeredKw) : offeredKw;
    if (pKw > availableKw) {
      const why = "Each gives only max_p_mw, as in pandapower's optimal power flow, while runpp takes p_mw.";
      log.warn('controllable generator[s] set above max_p_mw', row, why);
    }
    feeder.pvs.push({
      ...reading.element(row, 'G'),
      bus: bus.name,
      sizeKva,
      pKw: availableKw,
      profile: profile?.name,
      outputKw: pKw < availableKw ? pKw : undefined,
      outputKvar: qKvar,
      fixed,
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
    const profile = reading.profiles.of('storage', row);
    const isFree = [pRangeOf(row), qRangeOf(row)].every((range) => spans(range, -sizeKva, sizeKva));
    const fixed = !row.flag('controllable') || !isFree || sizeKva <= 0 || energyKwh <= 0;
    if (row.flag('controllable') && fixed)
      log.dropLimit('controllable storage unit[s] with limits on P or Q', row, KEPT_FIXED);
    if (profile && fixed) {
      addFixedPower(reading, row, bus, 'B', { pKw, qKvar }, profile);
      log.change('storage unit[s] with a profile', row, 'Each is written as a load.');
      continue;
    }
    if (profile)
      log.warn(
        'controllable storage unit[s] with a profile',
        row,
        'The profile is left out, and the schedule is chosen.',
      );
    // A fixed battery must be able to keep its setting for the period, and end it no emptier.
    if (sizeKva <= 0 || energyKwh <= 0 || (fixed && (pKw < 0 || pKw >= (1 - soc) * energyKwh) && pKw !== 0)) {
      addFixedPower(reading, row, bus, 'B', { pKw, qKvar });
      log.change('storage unit[s] whose setting no fixed battery can keep', row, 'Each is written as a load.');
      continue;
    }
    if (percent === undefined) log.warn('storage unit[s] without a state of charge', row, 'Taken to be half full.');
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
