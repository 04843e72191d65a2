import type { Battery, Capacitor, Device, Horizon, Load, Pv, Shunt, Source, Zip } from '../../network/feeder.js';
import type { Connection, LoadBand } from '../../network/phases.js';
import { CAPACITY } from '../capacity.js';
import { figure, quote } from '../problems.js';
import type { Entry } from './entry.js';

const MODELS: Record<string, Zip> = { impedance: [1, 0, 0], current: [0, 1, 0], power: [0, 0, 1] };
/** Lets thirds be written as 0.333333. */
const ZIP_TOLERANCE = 1e-5;
const ROUNDING = 1 + 1e-9;

function deviceOf(entry: Entry): Device {
  return { name: entry.name(), bus: entry.name('bus'), phases: entry.text('phases'), connection: connectionOf(entry) };
}

export function connectionOf(entry: Entry): Connection | undefined {
  return entry.text('connection') as Connection | undefined;
}

export function buildSource(entry: Entry): Source {
  const baseKv = entry.number('base');
  const voltagePu = (entry.optional('voltage') ?? 1) / (entry.dimension('voltage') === 'voltage' ? baseKv : 1);
  return {
    bus: entry.name(),
    baseKv,
    voltagePu,
    rOhm: entry.optional('r'),
    xOhm: entry.optional('x'),
    phases: entry.text('phases'),
    r0Ohm: entry.optional('r0'),
    x0Ohm: entry.optional('x0'),
  };
}

export function buildLoad(entry: Entry, defaultProfile?: string): Load {
  const pKw = entry.number('p');
  return {
    pKw,
    qKvar: entry.has('holds') ? 0 : (entry.optional('q') ?? varsAtPowerFactor(entry, pKw)),
    zip: zipOf(entry, 'zip') ?? [...MODELS[entry.text('model') ?? 'power']],
    zipQ: zipOf(entry, 'zipq'),
    exponents: exponentsOf(entry),
    ratedKv: entry.optional('rated'),
    band: bandOf(entry),
    holds: heldVoltageOf(entry),
    profile: entry.text('profile') ?? defaultProfile,
    // Last, since V8 takes ten times as long over an object that begins with a spread.
    ...deviceOf(entry),
  };
}

function varsAtPowerFactor(entry: Entry, pKw: number): number {
  const pf = entry.number('pf');
  if (pf === 0 || Math.abs(pf) > 1) {
    entry.report('value-out-of-range', 'pf', 'A power factor is from -1 to 1, and not 0. Negative means leading.');
    return NaN;
  }
  return (pKw * Math.sqrt(1 - pf ** 2)) / pf + 0;
}

function exponentsOf(entry: Entry): Load['exponents'] {
  const powers = entry.value('exponents')?.list;
  if (!powers) return undefined;
  if (powers.length !== 2)
    entry.report('value-invalid', 'exponents', "'exponents' takes two numbers: for p and for q.");
  return [powers[0], powers[1]];
}

function bandOf(entry: Entry): LoadBand | undefined {
  if (!entry.has('band')) return undefined;
  const band: LoadBand = { lowPu: entry.number('band'), highPu: entry.value('band')?.high ?? NaN };
  if (band.highPu === 0) entry.report('value-out-of-range', 'band', 'The top of the band must be greater than 0.');
  if (entry.has('floor')) band.floorPu = entry.number('floor');
  return band;
}

function heldVoltageOf(entry: Entry): Load['holds'] {
  if (!entry.has('holds')) return undefined;
  return {
    voltagePu: entry.number('holds'),
    lowKvar: entry.number('vars'),
    highKvar: entry.value('vars')?.high ?? NaN,
  };
}

function zipOf(entry: Entry, key: 'zip' | 'zipq'): Zip | undefined {
  const shares = entry.value(key)?.list;
  if (!shares) return undefined;
  const [impedance, current, power] = shares;
  const sum = impedance + current + power;
  if (shares.length !== 3) {
    entry.report('value-invalid', key, `${quote(key)} takes three shares: constant impedance, current and power.`);
  } else if (Math.abs(sum - 1) > ZIP_TOLERANCE) {
    entry.report('zip-sum', key, `The shares sum to ${figure(sum)}, but must sum to 1.`);
  }
  const scale = Math.abs(sum - 1) > 1e-12 ? sum : 1;
  return [impedance / scale, current / scale, power / scale];
}

export function buildShunt(entry: Entry): Shunt {
  if (entry.values.every(({ key }) => key === 'phases' || key === 'connection'))
    entry.report('property-missing', 'q', 'This shunt needs p=… kW or q=… kvar.');
  return { ...deviceOf(entry), pKw: entry.optional('p') ?? 0, qKvar: entry.optional('q') ?? 0 };
}

export function buildCapacitor(entry: Entry): Capacitor {
  const steps = entry.optional('steps') ?? 1;
  const on = entry.optional('on') ?? steps;
  if (steps > CAPACITY.positions) entry.report('too-large', 'steps', `A bank has at most ${CAPACITY.positions} steps.`);
  if (on > steps) {
    const message = `${on} steps cannot be in: the bank has ${steps}.`;
    entry.problems.add('value-out-of-range', entry.placeOfProperty('on', 'number'), message, {
      replacement: `${steps}`,
    });
  }
  const ratedKv = entry.optional('rated');
  return { ...deviceOf(entry), qKvar: entry.number('q'), ratedKv, steps, on, fixed: entry.flag('fixed') };
}

function inverterOf(entry: Entry): Omit<Pv, 'pKw'> {
  const sizeKva = entry.number('size');
  const outputKw = entry.optional('output');
  const outputKvar = entry.optional('q');
  const kva = Math.hypot(outputKw ?? 0, outputKvar ?? 0);
  if (kva > sizeKva * ROUNDING) {
    const message = `The present setting needs ${figure(kva)} kVA, more than the size of ${figure(sizeKva)} kVA.`;
    entry.report('setting-impossible', Math.abs(outputKw ?? 0) > sizeKva ? 'output' : 'q', message);
  }
  return { ...deviceOf(entry), sizeKva, outputKw, outputKvar, fixed: entry.flag('fixed') };
}

export function buildPv(entry: Entry): Pv {
  const pKw = entry.number('p');
  const profile = entry.text('profile');
  if (!entry.has('profile') && entry.number('output') > pKw * ROUNDING) {
    entry.report('setting-impossible', 'output', `The output is more than the ${figure(pKw)} kW that the sun offers.`);
  }
  return { ...inverterOf(entry), pKw, profile };
}

export function buildBattery(entry: Entry, horizon: Horizon): Battery {
  const battery = {
    ...inverterOf(entry),
    energyKwh: entry.number('energy'),
    soc: entry.number('soc'),
    efficiency: entry.number('efficiency'),
  };
  const { outputKw = 0, energyKwh, soc, efficiency } = battery;
  const storedKwh = -outputKw * efficiency * horizon.periods * horizon.hours;
  const roomKwh = (1 - soc) * energyKwh;
  if (battery.fixed && outputKw > 0) {
    const message = 'A fixed battery cannot discharge: it must end the horizon no emptier than it began.';
    entry.report('setting-impossible', 'output', message);
  } else if (battery.fixed && storedKwh > roomKwh * ROUNDING) {
    const message = `Fixed at this output it would store ${figure(storedKwh)} kWh, but has room for ${figure(roomKwh)} kWh.`;
    entry.report('setting-impossible', 'output', message);
  }
  return battery;
}
