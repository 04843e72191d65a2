// Where the limits of a study fall on its network.
import type { Feeder, VoltageLimit } from './feeder.js';
import type { ReachedBus } from './topology.js';

/** The limit that holds at each bus. A source's bus has one only where a limit names it or its loads. */
export function voltageLimitsByBus(feeder: Feeder, buses: readonly ReachedBus[]): Map<string, VoltageLimit> {
  const limits = new Map<string, VoltageLimit>();
  const all = feeder.voltageLimits.findLast((limit) => limit.at === 'all');
  const atLoads = feeder.voltageLimits.findLast((limit) => limit.at === 'loads');
  if (all) for (const bus of buses) if (bus.parent >= 0) limits.set(bus.name, all);
  if (atLoads) for (const load of feeder.loads) limits.set(load.bus, atLoads);
  for (const limit of feeder.voltageLimits) {
    if (Array.isArray(limit.at)) for (const bus of limit.at) limits.set(bus, limit);
  }
  return limits;
}
