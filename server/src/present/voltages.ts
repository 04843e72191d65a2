// The extremes of voltage and of unbalance, as figures and as sentences.
import { busAndPhase } from '../diagnostics/phrases.js';
import type { Feeder } from '../network/feeder.js';
import { voltageLimitsByBus } from '../network/limits-by-bus.js';
import { reachBuses } from '../network/topology.js';
import type { Extreme, PeriodDigest } from './digest.js';
import { decimal } from './numbers.js';
import { scaleOf } from '../network/voltage-scale.js';

/** How a host writes a user's name, such as shortened to fit. */
export type Naming = (name: string) => string;

/** What a key of `voltagesPu` stands for. A balanced feeder may have a bus that is called `7.a`. */
export function pointOf(key: string, { system }: Feeder): { bus: string; phase?: string } {
  return system === 'unbalanced' ? { bus: key.slice(0, -2), phase: key.slice(-1) } : { bus: key };
}

/** Such as "bus 7 phase a". */
export function pointText(feeder: Feeder, point: { bus: string; phase?: string }, name: Naming = String): string {
  return `bus ${name(point.bus)}${busAndPhase(feeder, point).slice(point.bus.length)}`;
}

/** The lowest or highest voltage of all periods, and the period, counted from 0, in which it first comes. */
export function extremeOf(periods: readonly PeriodDigest[], end: 'lowest' | 'highest'): Extreme & { period: number } {
  const sign = end === 'lowest' ? -1 : 1;
  const period = periods.reduce(
    (best, next, index) => (sign * next[end].voltagePu > sign * periods[best][end].voltagePu ? index : best),
    0,
  );
  return { ...periods[period][end], period };
}

/** Undefined on a balanced feeder, and where no bus has three phases. The period is counted from 0. */
export function worstUnbalance(
  periods: readonly PeriodDigest[],
): { bus: string; share: number; period: number } | undefined {
  let worst: ReturnType<typeof worstUnbalance>;
  for (const [period, { worstUnbalance: found }] of periods.entries()) {
    if (found && found.share > (worst?.share ?? -1)) worst = { ...found, period };
  }
  return worst;
}

export function unbalanceText(share: number): string {
  return decimal(100 * share, 2);
}

function inPeriod(periods: readonly PeriodDigest[], period: number): string {
  return periods.length > 1 ? ` in period ${period + 1}` : '';
}

export function voltageSentence(feeder: Feeder, periods: readonly PeriodDigest[], name: Naming = String): string {
  const limits = voltageLimitsByBus(feeder, reachBuses(feeder));
  // Without this, an extreme at a free bus reads as a broken limit.
  const note = (bus: string): string =>
    limits.has(bus) ? '' : feeder.sources.some((source) => source.bus === bus) ? ' (source)' : ' (no limit)';
  const [lowest, highest] = (['lowest', 'highest'] as const).map((end) => {
    const { bus: key, voltagePu, period } = extremeOf(periods, end);
    const point = pointOf(key, feeder);
    return `${scaleOf(feeder).text(voltagePu)} at ${pointText(feeder, point, name)}${note(point.bus)}${inPeriod(periods, period)}`;
  });
  return `Voltages run from ${lowest} to ${highest}${scaleOf(feeder).unit === 'V' ? ', on a 120 V base' : ''}.`;
}

export function unbalanceSentences(periods: readonly PeriodDigest[], name: Naming = String): string[] {
  const worst = worstUnbalance(periods);
  if (!worst) return [];
  const where = `bus ${name(worst.bus)}${inPeriod(periods, worst.period)}`;
  return [`The voltage unbalance is at most ${unbalanceText(worst.share)} %, at ${where}.`];
}
