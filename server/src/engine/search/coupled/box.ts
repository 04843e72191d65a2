// The ranges of one period's settings in a node of branch and price.
import type { SettingRanges } from '../../core/setpoint.js';

/** Boxes share the ranges that they have in common, so only `positions` may be changed in place. */
export type Box = SettingRanges;

/** Splits range `index` at `at`. A position `at` itself goes to the lower part. */
export interface Split {
  ranges: 'positions' | 'power';
  index: number;
  at: number;
}

export function copyBox(box: Box): Box {
  return { ...box, positions: box.positions.slice() };
}

export function splitBox(box: Box, { ranges, index, at }: Split): Box[] {
  return [
    { ...copyBox(box), [ranges]: box[ranges].with(2 * index + 1, at) },
    { ...copyBox(box), [ranges]: box[ranges].with(2 * index, ranges === 'positions' ? at + 1 : at) },
  ];
}
