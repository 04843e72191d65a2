import type { Rounding } from './result.js';

/** A continuous tap this close to a position is on it, and is not rounded past it. */
const ON_POSITION = 1e-3;

export const ROUNDERS: Record<Rounding, (tap: number) => number> = {
  nearest: Math.round,
  up: (tap) => Math.ceil(tap - ON_POSITION),
  down: (tap) => Math.floor(tap + ON_POSITION),
};
