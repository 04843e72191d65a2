// Static generators and storage.
import { addFixedPower, powerOf, type Power } from './loads.js';
import {
  capabilityOf,
  clipped,
  curveRangeOf,
  isStated,
  narrowerThan,
  pRangeOf,
  qRangeOf,
  reversed,
  spans,
} from './ranges.js';
import type { Reading } from './reading.js';
import type { Row } from './row.js';

const ASSUMED_SOC = 0.5;
const KEPT_FIXED = 'Each is fixed at its present output, so an answer that needs another is not found.';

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

export function noteCurve({ log }: Reading, row: Row): void {
  log.dropLimit(
    'generator[s] with a capability curve',
    row,
    'Each has the range of vars at its present P, whatever it gives.',
  );
}

/** One that only gives power, and can give no vars, is a PV plant. Any other that is controllable is a generator. */
export function addStaticGenerators(reading: Reading): void {
  const { feeder, net, log } = reading;
  for (const [row, bus] of reading.devices('sgen')) {
    const { pKw, qKvar } = outputOf(reading, row);
    const profile = reading.profiles.of('sgen', row);
    const fixed = !row.flag('controllable');
    const [kw, kvar] = [pRangeOf(row), curveRangeOf(net, row) ?? qRangeOf(row)];
    const [leastKw, mostKw] = kw;
    // Without a profile, the most that a controllable generator may give is what it has to offer.
    const offeredKw = !fixed && !profile && mostKw >= 0 && mostKw < Infinity ? mostKw : pKw;
    const peakKw = offeredKw * (profile?.values.reduce((a, b) => Math.max(a, b)) ?? 1);
    const mostKvar = fixed ? 0 : Math.max(0, ...kvar.filter(Number.isFinite).map(Math.abs));
    const neededKva = Math.hypot(profile ? peakKw : pKw, qKvar);
    const sizeKva = Math.max(row.kilo('sn_mva') || Math.hypot(peakKw, mostKvar), neededKva);
    const reverses = profile?.values.some((value) => value < 0) ?? false;
    const isSolar = pKw >= 0 && !reverses && sizeKva > 0;
    const fitsPv = isSolar && !(leastKw < 0 && leastKw > -Infinity) && (profile ?? pKw <= mostKw) && spans(kvar, 0, 0);
    if (!fixed && row.flag('reactive_capability_curve')) noteCurve(reading, row);
    if (!fixed && !fitsPv && !profile) {
      const size = row.kilo('sn_mva') ? { sizeKva } : {};
      const ranges = capabilityOf(isStated(kw) ? kw : undefined, isStated(kvar) || size.sizeKva ? kvar : undefined);
      const own = { ...reading.element(row, 'G'), bus: bus.name, ...reading.wiring(row) };
      (feeder.generators ??= []).push({ ...own, outputKw: pKw, outputKvar: qKvar, ...size, ...ranges });
      continue;
    }
    const isFree = !fixed && Boolean(fitsPv);
    if (!fixed && !isFree)
      log.dropLimit('controllable generator[s] with a profile that no PV plant fits', row, KEPT_FIXED);
    if (!isSolar) {
      addFixedPower(reading, row, bus, 'G', { pKw: -pKw, qKvar: -qKvar }, profile);
      log.change('static generator[s] that give no power, or at times draw some', row, 'Each is written as a load.');
      continue;
    }
    feeder.pvs.push({
      ...reading.element(row, 'G'),
      bus: bus.name,
      sizeKva,
      pKw: offeredKw,
      profile: profile?.name,
      outputKw: pKw < offeredKw ? pKw : undefined,
      outputKvar: qKvar,
      fixed: !isFree,
      ...(isFree && capabilityOf(narrowerThan(kw, [0, peakKw]), narrowerThan(kvar, [-sizeKva, sizeKva]))),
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
    const [kw, kvar] = [pRangeOf(row), qRangeOf(row)].map(reversed);
    const limitKvar = row.flag('controllable') ? Math.max(0, ...kvar.filter(Number.isFinite).map(Math.abs)) : 0;
    const sizeKva = Math.max(row.kilo('sn_mva') || Math.hypot(limitKw, limitKvar), Math.hypot(pKw, qKvar));
    const [energyKwh, percent] = [mostKwh - leastKwh, row.optional('soc_percent')];
    const stated = percent === undefined ? ASSUMED_SOC : ((percent / 100) * mostKwh - leastKwh) / energyKwh;
    const soc = Math.min(1, Math.max(0, stated));
    const profile = reading.profiles.of('storage', row);
    const canRest = [kw, kvar].every((range) => spans(range, 0, 0));
    const fixed = !row.flag('controllable') || !canRest || sizeKva <= 0 || energyKwh <= 0;
    if (row.flag('controllable') && fixed)
      log.dropLimit('controllable storage unit[s] without energy, or with a range that leaves out 0', row, KEPT_FIXED);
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
      ...(!fixed && capabilityOf(narrowerThan(kw, [-sizeKva, sizeKva]), narrowerThan(kvar, [-sizeKva, sizeKva]))),
    });
  }
}
