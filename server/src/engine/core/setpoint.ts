// The settings of one period as arrays, and the ranges within which they are sought.
import type { Feeder } from '../../network/feeder.js';
import { controllablesOf, type Devices } from './controls.js';
import { alwaysHeld, AS_HELD, inverterRanges, varRoom, varsAtPowerFactor, type InverterRange } from './inverters.js';
import { clamp } from './numbers.js';
import { RANGE_TOLERANCE } from './tolerances.js';

/** In the order of the devices' controls, inverters and adjustable sources. */
export interface Setpoint {
  /** Whole numbers, except in a sensitivity or a relaxation. */
  positions: Float64Array;
  /** What each inverter gives, in per unit. */
  p: Float64Array;
  q: Float64Array;
  /** Of each adjustable source, in pu. */
  voltages: Float64Array;
}

/** Ranges side by side: entry 2i is the low end of range i, and entry 2i + 1 the high end. */
export interface SettingRanges {
  positions: Int32Array;
  /** Each inverter's active power, then its reactive power. */
  power: Float64Array;
  voltages: Float64Array;
}

export const SETPOINT_FIELDS = ['positions', 'p', 'q', 'voltages'] as const satisfies (keyof Setpoint)[];

export function presentSetpoint({ controls, adjustableSources }: Devices, ranges: readonly InverterRange[]): Setpoint {
  return {
    positions: new Float64Array(controls.map((control) => control.present)),
    p: new Float64Array(ranges.map((range) => range.presentP)),
    q: new Float64Array(ranges.map((range) => range.presentQ)),
    voltages: new Float64Array(adjustableSources.map(({ element }) => element.voltagePu)),
  };
}

/** With every generator that can hold a voltage left to do so. Only a power flow takes such a setpoint. */
export function withVoltagesHeld({ inverters }: Devices, setpoint: Setpoint): Setpoint {
  return { ...setpoint, q: setpoint.q.map((q, g) => (inverters[g].holds ? AS_HELD : q)) };
}

export function copySetpoint({ positions, p, q, voltages }: Setpoint): Setpoint {
  return { positions: positions.slice(), p: p.slice(), q: q.slice(), voltages: voltages.slice() };
}

export function settingRanges(
  { controls, adjustableSources }: Devices,
  ranges: readonly InverterRange[],
): SettingRanges {
  return {
    positions: new Int32Array(controls.flatMap(({ low, high }) => [low, high])),
    power: new Float64Array(ranges.flatMap(({ pLow, pHigh, qLow, qHigh }) => [pLow, pHigh, qLow, qHigh])),
    voltages: new Float64Array(adjustableSources.flatMap(({ low, high }) => [low, high])),
  };
}

/** The settings in the ranges that are nearest to these, with each inverter inside its circle and its power factor. */
export function nearestWithin({ inverters }: Devices, ranges: SettingRanges, wanted: Setpoint): Setpoint {
  const { power } = ranges;
  const [positions, voltages] = (['positions', 'voltages'] as const).map((field) =>
    wanted[field].map((at, i) => clamp(at, ranges[field][2 * i], ranges[field][2 * i + 1])),
  );
  const p = wanted.p.map((value, g) => clamp(value, power[4 * g], power[4 * g + 1]));
  const q = wanted.q.map((value, g) => {
    const room = varRoom(inverters[g], p[g]);
    return clamp(clamp(value, power[4 * g + 2], power[4 * g + 3]), -room, room);
  });
  return { positions, p, q, voltages };
}

/** Whether the inverters and the sources are set within their limits. At present they need not be. */
export function keepsRanges(devices: Devices, ranges: readonly InverterRange[], { p, q, voltages }: Setpoint): boolean {
  return (
    devices.adjustableSources.every(({ low, high }, s) => isWithin(voltages[s], low, high, 1)) &&
    devices.inverters.every((inverter, g) => {
      const { pLow, pHigh, qLow, qHigh } = ranges[g];
      const [size, most] = [inverter.size, varsAtPowerFactor(inverter, p[g])];
      const keepsVars = alwaysHeld(inverter) ?? isWithin(q[g], Math.max(qLow, -most), Math.min(qHigh, most), size);
      return keepsVars && isWithin(p[g], pLow, pHigh, size);
    })
  );
}

export function presentKeepsRanges(feeder: Feeder): boolean {
  const devices = controllablesOf(feeder, [], 1);
  for (let t = 0; t < feeder.horizon.periods; t++) {
    const ranges = inverterRanges(devices, t);
    if (!keepsRanges(devices, ranges, presentSetpoint(devices, ranges))) return false;
  }
  return true;
}

function isWithin(value: number, low: number, high: number, size: number): boolean {
  return !(value < low - RANGE_TOLERANCE * size || value > high + RANGE_TOLERANCE * size);
}

/** Whether the positions and the active powers are in these ranges. */
export function boxHolds(box: SettingRanges, { positions, p }: Setpoint): boolean {
  return (
    positions.every((at, c) => box.positions[2 * c] <= at && at <= box.positions[2 * c + 1]) &&
    p.every((value, g) => box.power[4 * g] <= value && value <= box.power[4 * g + 1])
  );
}
