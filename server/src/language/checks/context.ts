import type { Feeder } from '../../network/feeder.js';
import type { Place } from '../../network/place.js';
import { traceSupply, type Supply } from '../../network/supply.js';
import { reachBuses, type ReachedBus } from '../../network/topology.js';
import type { Gathering } from '../gather.js';
import type { Problems } from '../problems.js';
import type { Origins } from '../statements/origins.js';

/** What the checks across statements work from. */
export interface CheckContext {
  feeder: Feeder;
  gathering: Gathering;
  origins: Origins;
  problems: Problems;
  /** Where the main file begins. */
  start: Place;
  /** Every bus that a source or a branch names. */
  buses: ReadonlySet<string>;
  /** The buses that have supply, each after the one that feeds it. */
  reached: readonly ReachedBus[];
  supplied: ReadonlyMap<string, ReachedBus>;
  /** Only on an unbalanced feeder. */
  supply?: Supply;
}

export function contextOf(feeder: Feeder, gathering: Gathering, origins: Origins, start: Place): CheckContext {
  const buses = new Set(feeder.sources.map((source) => source.bus));
  for (const branch of feeder.branches) buses.add(branch.from).add(branch.to);
  const supply = feeder.system === 'unbalanced' ? traceSupply(feeder) : undefined;
  const reached = supply?.buses ?? reachBuses(feeder);
  const supplied = new Map(reached.map((bus) => [bus.name, bus]));
  return { feeder, gathering, origins, problems: gathering.problems, start, buses, reached, supplied, supply };
}
