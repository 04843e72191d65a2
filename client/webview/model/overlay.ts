import type { Tip } from '../ui/tip.js';
import type { Moment } from './session.js';
import type { Target } from './topology.js';

/** A study's own measure of each bus, for the diagram and the tooltips. Buses are indices into the network's. */
export interface Overlay {
  /** In the choice of what to colour by. */
  name: string;
  /** The colours from 0 to 1, and the words for the two ends. */
  legend: { ramp: string[]; low: string; high: string };
  /** From 0 to 1. NaN where the bus has no figure. */
  shareAt(bus: number): number;
  /** Stands beside the bus's name, where there is room. */
  labelAt(bus: number): string | undefined;
  rowsAt(bus: number): Tip['rows'];
  /** What the diagram rings, and what its legend calls the ring. */
  markedTitle: string;
  marked(): Target[];
  /** The state that the views show beside the baseline in a period, if any. */
  proposalIn(period: number): Omit<Moment, 'present'> | undefined;
}
