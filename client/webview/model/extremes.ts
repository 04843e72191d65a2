import type { Extreme, PeriodDigest } from '../../../server/src/present/digest.js';

/** The lowest or highest voltage of all periods, and the period, counted from 0, in which it first comes. */
export function extremeOf(periods: readonly PeriodDigest[], end: 'lowest' | 'highest'): Extreme & { period: number } {
  const sign = end === 'lowest' ? -1 : 1;
  const period = periods.reduce(
    (best, next, index) => (sign * next[end].voltagePu > sign * periods[best][end].voltagePu ? index : best),
    0,
  );
  return { ...periods[period][end], period };
}
