// Where a box is split.
import { copyBox, type Box } from './box.js';
import { norm } from './dense.js';
import type { Relaxation } from './relaxation.js';
import type { SettingLayout } from './setting-layout.js';

/**
 * A range narrower than this, in per unit, is not split. With nothing to dispatch, only vars that hold a voltage are left.
 * Where a load's jump leaves no power flow, no split of those would ever decide the box.
 */
const NARROWEST = { withDispatch: 1e-9, without: 1e-2 };
/** The share of the blame that goes by the remainders' sizes alone, whatever they cost the bound. */
const BY_SIZE = 0.1;

/**
 * For each setting: how much of the latest bound's loss comes from each unit of its range. A term's share goes to the
 * settings that move its input, and half of it to those that multiply that input.
 */
export function blameOf({ enclosure, shares }: Relaxation): Float64Array {
  const { terms, values, coordinates, looseness } = enclosure;
  const { free, half, width } = coordinates;
  const blame = new Float64Array(half.length);
  const moves = new Float64Array(free.length);
  const total = shares.reduce((sum, share) => sum + share, 0);
  terms.forEach(({ input, settings, radius }, j) => {
    if (radius === 0) return;
    const share = (total > 0 ? shares[j] / total : 0) + (BY_SIZE * radius) / looseness;
    const ownRange = settings.reduce((sum, s) => sum + half[s], 0);
    enclosure.read(input);
    let moved = 0;
    for (let k = 0; k < free.length; k++) moved += moves[k] = norm(values[k + 1], values[width + k + 1]);
    const ofInput = ownRange > 0 ? share / 2 : share;
    for (let k = 0; moved > 0 && k < free.length; k++) blame[free[k]] += (ofInput * moves[k]) / moved;
    if (ownRange > 0) for (const s of settings) blame[s] += ((share / 2) * half[s]) / ownRange;
  });
  for (const s of free) blame[s] /= 2 * half[s];
  return blame;
}

export function blameIn({ low, high }: Box, blame: Float64Array): number {
  return blame.reduce((sum, each, s) => sum + each * (high[s] - low[s]), 0);
}

/** Halves the range with the most blame, or without any the widest. */
export function halvesOf(box: Box, layout: SettingLayout, blame?: Float64Array): [Box, Box] | undefined {
  const { low, high } = box;
  const narrowest = layout.hasDispatch(box) ? NARROWEST.withDispatch : NARROWEST.without;
  let [setting, most] = [-1, 0];
  for (let s = 0; s < low.length; s++) {
    const score = (high[s] - low[s]) * ((blame?.[s] ?? 0) + Number.EPSILON);
    if (high[s] - low[s] > narrowest && score > most) [setting, most] = [s, score];
  }
  return setting < 0
    ? undefined
    : splitAt(box, setting, (low[setting] + high[setting]) / 2, setting < layout.wholeCount);
}

export function splitAt(box: Box, setting: number, at: number, isWhole: boolean): [Box, Box] {
  const [lower, upper] = [copyBox(box), copyBox(box)];
  lower.high[setting] = isWhole ? Math.floor(at) : at;
  upper.low[setting] = isWhole ? Math.floor(at) + 1 : at;
  return [lower, upper];
}
