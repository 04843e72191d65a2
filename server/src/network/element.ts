import type { Place } from './place.js';

export interface Located {
  /** The whole statement. Absent where the feeder did not come from text. */
  place?: Place;
}

export interface Element extends Located {
  name: string;
}
