import type { VoltageScale } from '../../../server/src/network/voltage-scale.js';
import type { State } from '../model/power-flow.js';
import type { Network, Target } from '../model/topology.js';
import type { Shading } from './shading.js';

/** The distance between neighbours, in pixels, from which each kind of detail is drawn. */
export const SHOWN_FROM = { buses: 6, names: 13, loads: 34, voltages: 90 };
/** With more buses in view than this, labels may lie over lines. */
export const MOST_TRACED = 1500;
/** Half the height of a bus's bar. */
export const BAR = 5;

export interface Scene {
  network: Network;
  scale: VoltageScale;
  shading: Shading;
  state?: State;
  /** What an explanation of limits that cannot be met is about. */
  offenders: Target[];
  selected?: Target;
}
