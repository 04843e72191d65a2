// What all that joins two buses has in common.
import type { Element } from '../../element.js';
import type { Phases } from '../../phases.js';
import type { Site } from '../../schema/statement.js';
import { flag } from '../../schema/values.js';
import { figure } from '../../schema/wording.js';
import type { Rating } from './rating.js';

export interface BranchEnds extends Element {
  from: string;
  to: string;
  /** At `from`. Default `abc`. */
  phases?: Phases;
  open?: boolean;
  /** It may close a loop. Where it closes none, it is a branch like any other. */
  loop?: boolean;
  rating?: Rating;
}

export const OPEN = flag('open', 'The branch is switched out.');
export const LOOP = flag('loop', 'The branch is meant to close a loop, or to join two sources.');

/** An impedance that would drop all the voltage at 2 A. */
const MOST_OHM_PER_KV = 300;

export function checkImpedance(
  { from, open, rOhm, xOhm }: BranchEnds & { rOhm: number; xOhm: number },
  site: Site,
): void {
  const kv = site.kvAt(from);
  const ohm = Math.max(rOhm, Math.abs(xOhm));
  if (!open && ohm > MOST_OHM_PER_KV * kv) {
    const key = site.has('conductor') ? 'length' : ohm === rOhm ? 'r' : 'x';
    site.doubt(key, `${figure(ohm)} ohm is very high for a branch at ${figure(kv)} kV.`);
  }
}
