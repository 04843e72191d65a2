// The default limit covers only loads, so an answer may buy its saving with the voltage of a bus that has none.
import type { NetworkFlow } from '../core/network-flow.js';
import type { Period } from '../core/result.js';
import type { UnlimitedBuses } from './types.js';

/** The ends of ANSI C84.1's Range B on a primary, 108 and 127 V on the 120 V base. */
export const TOLERABLE = { lowPu: 0.9, highPu: 1.058 } as const;
/** A voltage that would read as the end of the range is not beyond it. */
const ROUNDING = 5e-5;

/** Undefined where all are tolerable. The voltage of a source is the user's own statement, and is left out. */
export function unlimitedBuses(
  { points, devices }: NetworkFlow,
  periods: readonly Period[],
): UnlimitedBuses | undefined {
  const sources = new Set(devices.feeder.sources.map(({ bus }) => bus));
  const free = points.filter(({ bus, limit }) => !limit && !sources.has(bus));
  const excesses = new Map<string, number>();
  let worst: UnlimitedBuses['worst'] | undefined;
  let most = 0;
  for (const [t, { voltagesPu }] of periods.entries()) {
    for (const { name, bus, phase } of free) {
      const voltagePu = voltagesPu[name];
      const excess = Math.max(TOLERABLE.lowPu - voltagePu, voltagePu - TOLERABLE.highPu);
      if (excess <= (excesses.get(bus) ?? ROUNDING)) continue;
      excesses.set(bus, excess);
      if (excess > most) [worst, most] = [{ bus, ...(phase && { phase }), voltagePu, period: t + 1 }, excess];
    }
  }
  return worst && { buses: [...excesses].sort((a, b) => b[1] - a[1]).map(([bus]) => bus), worst };
}
