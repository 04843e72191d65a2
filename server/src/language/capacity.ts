import { MOST_POSITIONS } from '../network/devices/parts/tap-changer.js';
import { MOST_PERIODS } from '../network/study/horizon.js';

/** Far above real use. Past them the reader refuses at once, where it would otherwise run out of time or memory. */
export const CAPACITY = {
  /** In all: a file, its includes and its tables. */
  characters: 50_000_000,
  statements: 500_000,
  /** Words, numbers and signs in one file. */
  tokens: 5_000_000,
  periods: MOST_PERIODS,
  includeDepth: 32,
  /** Tap positions either side of 0, and capacitor steps. */
  positions: MOST_POSITIONS,
  /** Listed for one feeder; the rest are counted. */
  diagnostics: 1000,
} as const;
