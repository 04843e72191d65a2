// A limit that the user writes overrides an imported one wherever it applies, though the import may name its buses.
import type { Feeder } from '../../network/feeder.js';
import type { Entry } from '../statements/entry.js';
import type { Origins } from '../statements/origins.js';

/** Of the statements of one kind of limit. One that has neither `at` nor `on` leaves none of the imported ones. */
export function withoutOverridden(stated: Entry[]): Entry[] {
  const isGeneral = ({ node, isImported }: Entry): boolean =>
    !isImported && node.$type === 'Limit' && !node.preposition;
  return stated.some(isGeneral) ? stated.filter(({ isImported }) => !isImported) : stated;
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
