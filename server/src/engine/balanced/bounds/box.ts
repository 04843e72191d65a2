// Ranges within which a period's answer is sought, and how to cut them in two.
import { reactiveRoom, type Setpoint, type SettingRanges, type Snapshot } from '../snapshot.js';
import { ANY_VOLTAGE, LIMIT_TOLERANCE } from '../../core/tolerances.js';

/** Ranges side by side: entry 2i is the low end of range i, and entry 2i + 1 the high end. */
export type Ranges = Float64Array;

/** Boxes share the ranges that they have in common, so only `positions` may be changed in place. */
export interface Box extends SettingRanges {
  /** Each node's squared voltage. */
  v: Ranges;
  /** The active, then the reactive power sent into each edge. Absent until one of them is cut. */
  flows?: Ranges;
}

/** Cuts range `index` at `at`. A position `at` itself goes to the lower part. */
export interface Split {
  ranges: keyof Box;
  index: number;
  at: number;
  /** The lower part is likely to hold the better answers. */
  favoursLower?: boolean;
}

/** Every point that meets the limits lies in this box. */
export function wholeBox({ tree, inverters }: Snapshot): Box {
  const v = new Float64Array(2 * tree.size);
  for (let j = 0; j < tree.size; j++) {
    v[2 * j] = Math.max(tree.vLow[j] * (1 - LIMIT_TOLERANCE), ANY_VOLTAGE.low ** 2);
    v[2 * j + 1] = Math.min(tree.vHigh[j] * (1 + LIMIT_TOLERANCE), ANY_VOLTAGE.high ** 2);
  }
  return {
    positions: new Int32Array(tree.controls.flatMap(({ low, high }) => [low, high])),
    power: new Float64Array(inverters.flatMap(({ pLow, pHigh, qLow, qHigh }) => [pLow, pHigh, qLow, qHigh])),
    v,
  };
}

export function copyBox({ positions, power, v, flows }: Box): Box {
  return { positions: positions.slice(), power, v, flows };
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

export function powerIsFixed({ power }: Box): boolean {
  for (let end = 0; end < power.length; end += 2) if (power[end] < power[end + 1]) return false;
  return true;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The settings in the box that are nearest to these, with each inverter inside its circle. */
export function nearestInBox({ tree }: Snapshot, box: Box, wanted: Setpoint): Setpoint {
  const positions = wanted.positions.map((at, c) => clamp(at, box.positions[2 * c], box.positions[2 * c + 1]));
  const p = wanted.p.map((value, g) => clamp(value, box.power[4 * g], box.power[4 * g + 1]));
  const q = wanted.q.map((value, g) => {
    const room = reactiveRoom(tree.inverters[g].size, p[g]);
    return clamp(clamp(value, box.power[4 * g + 2], box.power[4 * g + 3]), -room, room);
  });
  return { positions, p, q };
}

export function boxHolds(box: Box, { positions, p }: Setpoint): boolean {
  return (
    positions.every((at, c) => box.positions[2 * c] <= at && at <= box.positions[2 * c + 1]) &&
    p.every((value, g) => box.power[4 * g] <= value && value <= box.power[4 * g + 1])
  );
}
