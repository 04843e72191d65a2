// A limit that the user writes overrides an imported one wherever it applies, though the import may name its buses.
import type { Feeder } from '../../network/feeder.js';
import { unitsSpelled } from '../../network/schema/units.js';
import type { Entry } from '../statements/entry.js';
import type { Origins } from '../statements/origins.js';

/**
 * Of the statements of one kind of limit. One that has neither `at` nor `on` leaves none of the imported ones, but a
 * limit in kW says nothing of kvar, nor the reverse.
 */
export function withoutOverridden(stated: Entry[]): Entry[] {
  const general = stated.filter(({ node, isImported }) => !isImported && node.$type === 'Limit' && !node.preposition);
  return stated.filter((entry) => !entry.isImported || !general.some((other) => isOnVars(other) === isOnVars(entry)));
}

function isOnVars({ node }: Entry): boolean {
  return node.$type === 'Limit' && unitsSpelled(node.unit ?? '').some(({ dimension }) => dimension === 'reactivePower');
}

/** A limit `at loads` takes the loads' buses out of the imported limits that name them. */
export function overrideAtLoads(feeder: Feeder, origins: Origins): void {
  if (!feeder.voltageLimits.some((limit) => limit.at === 'loads' && !origins.of(limit).isImported)) return;
  const loaded = new Set(feeder.loads.map(({ bus }) => bus));
  feeder.voltageLimits = feeder.voltageLimits.filter((limit) => {
    if (!origins.of(limit).isImported || limit.at === 'all') return true;
    if (limit.at === 'loads') return false;
    limit.at = limit.at.filter((bus) => !loaded.has(bus));
    return limit.at.length > 0;
  });
}
