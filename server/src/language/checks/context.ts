import type { Feeder } from '../../network/feeder.js';
import type { Supply } from '../../network/supply.js';
import type { ReachedBus } from '../../network/topology.js';
import type { Gathering } from '../gather.js';
import type { Problems } from '../problems.js';
import type { Origins } from '../statements/origins.js';

/** What the checks across statements work from. */
export interface CheckContext {
  feeder: Feeder;
  gathering: Gathering;
  origins: Origins;
  problems: Problems;
  /** Every bus that a source or a branch names. */
  buses: ReadonlySet<string>;
  /** The buses that have supply, each after the one that feeds it. */
  reached: readonly ReachedBus[];
  supplied: ReadonlyMap<string, ReachedBus>;
  /** Only on an unbalanced feeder. */
  supply?: Supply;
}
