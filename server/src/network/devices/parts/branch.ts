// What all that joins two buses has in common.
import type { Element } from '../../element.js';
import type { Phases } from '../../phases.js';
import { flag } from '../../schema/values.js';
import type { Rating } from './rating.js';

export interface BranchEnds extends Element {
  from: string;
  to: string;
  /** At `from`. Default `abc`. */
  phases?: Phases;
  open?: boolean;
  rating?: Rating;
}

export const OPEN = flag('open', 'The branch is switched out.');
