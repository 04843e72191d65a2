import type { Feeder } from './feeder.js';
import { reachBuses } from './topology.js';

/**
 * A feeder that is not unbalanced, on phase a alone, with the same ohms, powers and voltages in pu. Its base voltages
 * become those to neutral, so a balanced feeder's volts and amperes come out √3 times too large.
 */
export function onPhaseA(feeder: Feeder): Feeder {
  return {
    ...feeder,
    sources: feeder.sources.map((source) => ({ ...source, phases: 'a', baseKv: Math.sqrt(3) * source.baseKv })),
    buses: reachBuses(feeder).map(({ name, baseKv }) => ({ name, baseKv: Math.sqrt(3) * baseKv })),
    branches: feeder.branches.map((branch) => ({ ...branch, phases: 'a' })),
  };
}
