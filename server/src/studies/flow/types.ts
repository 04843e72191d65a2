import type { Settings } from '../../engine/core/result.js';

export interface FlowOptions {
  /** For all periods, or one for each: a solve's `periods` will do. What is left out keeps its present setting. */
  settings?: Settings | Settings[];
  /** Lets the feeder's controls act, from those settings, and carries their state from each period to the next. */
  controls?: boolean;
}
