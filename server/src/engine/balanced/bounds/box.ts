// Ranges within which a period's answer is sought, and how to split them in two.
import { alwaysHeld } from '../../core/inverters.js';
import { settingRanges, type SettingRanges } from '../../core/setpoint.js';
import { ANY_VOLTAGE, LIMIT_TOLERANCE } from '../../core/tolerances.js';
import type { Snapshot } from '../snapshot.js';
import type { Tree } from '../tree.js';

/** Ranges side by side: entry 2i is the low end of range i, and entry 2i + 1 the high end. */
export type Ranges = Float64Array;

/** Boxes share the ranges that they have in common, so only `positions` may be changed in place. */
export interface Box extends SettingRanges {
  /** Each node's squared voltage. */
  v: Ranges;
  /** The active, then the reactive power sent into each edge. Absent until one of them is split. */
  flows?: Ranges;
}

/** Splits range `index` at `at`. A position `at` itself goes to the lower part. */
export interface Split {
  ranges: keyof Box;
  index: number;
  at: number;
  /** The lower part is likely to hold the better answers. */
  favoursLower?: boolean;
}

/** Every point that meets the limits lies in this box. */
export function wholeBox({ tree, inverters, limits }: Snapshot): Box {
  const v = new Float64Array(2 * tree.size);
  for (let j = 0; j < tree.size; j++) {
    v[2 * j] = Math.max(limits.vLow[j] * (1 - LIMIT_TOLERANCE), ANY_VOLTAGE.low ** 2);
    v[2 * j + 1] = Math.min(limits.vHigh[j] * (1 + LIMIT_TOLERANCE), ANY_VOLTAGE.high ** 2);
  }
  const { positions, power, voltages } = settingRanges(tree, inverters);
  return { positions, power, voltages, v };
}

export function copyBox({ positions, power, voltages, v, flows }: Box): Box {
  return { positions: positions.slice(), power, voltages, v, flows };
}

export function splitBox(box: Box, { ranges, index, at }: Split): [Box, Box] {
  const [lower, upper] = [copyBox(box), copyBox(box)];
  if (ranges === 'positions') {
    lower.positions[2 * index + 1] = at;
    upper.positions[2 * index] = at + 1;
  } else {
    const whole = box[ranges] ?? unlimitedFlows(box);
    lower[ranges] = whole.with(2 * index + 1, at);
    upper[ranges] = whole.with(2 * index, at);
  }
  return [lower, upper];
}

export function unlimitedFlows({ v }: Box): Ranges {
  return new Float64Array(2 * v.length).map((_, end) => (end % 2 ? Infinity : -Infinity));
}

export function positionsAreFixed({ positions }: Box): boolean {
  for (let end = 0; end < positions.length; end += 2) if (positions[end] < positions[end + 1]) return false;
  return true;
}

/** Whether no power and no source's voltage is left open, not even the vars that hold a voltage. */
export function powerIsFixed({ power, voltages }: Box): boolean {
  for (let end = 0; end < power.length; end += 2) if (power[end] < power[end + 1]) return false;
  for (let end = 0; end < voltages.length; end += 2) if (voltages[end] < voltages[end + 1]) return false;
  return true;
}

/** Whether anything but positions is left to choose. The vars that hold a voltage are no choice. */
export function hasDispatch({ inverters }: Tree, { power, voltages }: SettingRanges): boolean {
  for (let g = 0; g < inverters.length; g++) {
    if (power[4 * g] < power[4 * g + 1]) return true;
    if (power[4 * g + 2] < power[4 * g + 3] && !alwaysHeld(inverters[g])) return true;
  }
  for (let end = 0; end < voltages.length; end += 2) if (voltages[end] < voltages[end + 1]) return true;
  return false;
}
