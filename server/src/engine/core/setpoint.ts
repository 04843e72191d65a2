// The settings of one period as arrays, and the ranges within which they are sought.
import type { Devices } from './controls.js';
import { reactiveRoom, type InverterRange } from './inverters.js';
import { clamp } from './numbers.js';

/** In the order of the devices' controls and inverters. */
export interface Setpoint {
  /** Whole numbers, except in a sensitivity or a relaxation. */
  positions: Float64Array;
  /** What each inverter gives, in per unit. */
  p: Float64Array;
  q: Float64Array;
}

/** Ranges side by side: entry 2i is the low end of range i, and entry 2i + 1 the high end. */
export interface SettingRanges {
  positions: Int32Array;
  /** Each inverter's active power, then its reactive power. */
  power: Float64Array;
}

export function presentSetpoint({ controls }: Devices, ranges: readonly InverterRange[]): Setpoint {
  return {
    positions: new Float64Array(controls.map((control) => control.present)),
    p: new Float64Array(ranges.map((range) => range.presentP)),
    q: new Float64Array(ranges.map((range) => range.presentQ)),
  };
}

export function copySetpoint({ positions, p, q }: Setpoint): Setpoint {
  return { positions: positions.slice(), p: p.slice(), q: q.slice() };
}

export function settingRanges({ controls }: Devices, ranges: readonly InverterRange[]): SettingRanges {
  return {
    positions: new Int32Array(controls.flatMap(({ low, high }) => [low, high])),
    power: new Float64Array(ranges.flatMap(({ pLow, pHigh, qLow, qHigh }) => [pLow, pHigh, qLow, qHigh])),
  };
}

/** The settings in the ranges that are nearest to these, with each inverter inside its circle. */
export function nearestWithin({ inverters }: Devices, ranges: SettingRanges, wanted: Setpoint): Setpoint {
  const { power } = ranges;
  const positions = wanted.positions.map((at, c) => clamp(at, ranges.positions[2 * c], ranges.positions[2 * c + 1]));
  const p = wanted.p.map((value, g) => clamp(value, power[4 * g], power[4 * g + 1]));
  const q = wanted.q.map((value, g) => {
    const room = reactiveRoom(inverters[g].size, p[g]);
    return clamp(clamp(value, power[4 * g + 2], power[4 * g + 3]), -room, room);
  });
  return { positions, p, q };
}
