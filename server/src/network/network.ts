import type { Equipment } from './devices/list.js';
import type { System } from './phases.js';

/** What is built and how it is set at present, whatever is asked of it. */
export interface Network extends Equipment {
  title?: string;
  system: System;
}
