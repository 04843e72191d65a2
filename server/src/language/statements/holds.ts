import { HELD_KINDS, type Hold } from '../../network/study/hold.js';
import { TARGETS } from '../../network/schema/targets.js';
import type { Gathering } from '../gather.js';
import type { Entry } from './entry.js';
import type { Origins } from './origins.js';

/** Completes each hold with the devices that it covers, and gives their statements. */
export function resolveHolds(holds: readonly Hold[], gathering: Gathering, origins: Origins): Set<Entry> {
  const held = new Set<Entry>();
  const settable = holds.length > 0 ? gathering.entries.filter(TARGETS['device with a setting'].accepts) : [];
  for (const hold of holds) {
    const { all } = hold;
    const named = new Set(hold.devices);
    const covered = settable.filter((entry) => (all ? HELD_KINDS[all](entry) : named.has(entry.name())));
    for (const entry of covered) held.add(entry);
    if (all) hold.devices = covered.map((entry) => entry.name());
    const fixed = covered.filter((entry) => entry.has('fixed'));
    if (fixed.length > 0) hold.fixedAnyway = fixed.map((entry) => entry.name());
    if (all && covered.length === 0 && gathering.problems.errors === 0) {
      const message = `The feeder has no ${all === 'pv' ? 'PV' : all}, so this holds nothing.`;
      gathering.problems.add('hold-unused', origins.of(hold).placeOfPart('kind'), message);
    }
  }
  return held;
}
