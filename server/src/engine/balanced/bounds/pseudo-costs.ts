// Pseudo-cost branching: split the control whose earlier splits raised the cost the most.
import type { Snapshot } from '../snapshot.js';
import type { Box, Split } from './box.js';
import { stakeOfStep } from './branching.js';
import type { Sweep } from './sweep.js';

/** A control this near a position stands on it. */
const WHOLE = 0.02;
/** A side that gains nothing counts as this share of the other, so that splits which gain on one side alone still rank. */
const LEAST_SHARE = 0.01;

/** A smooth optimum, with its controls between their positions. */
interface Relaxed {
  positions: readonly number[];
  cost: number;
}

export class PseudoCosts {
  /** By control, downward and then upward: the rises in cost per position, added up, and their number. */
  private readonly sums: Float64Array;
  private readonly counts: Float64Array;
  private readonly splitAt = new WeakMap<Split, Relaxed>();

  constructor(controls: number) {
    this.sums = new Float64Array(2 * controls);
    this.counts = new Float64Array(2 * controls);
  }

  /** `box` is a part of the one that `origin` split, and costs about so much. */
  learn(origin: Split, box: Box, cost: number): void {
    const parent = this.splitAt.get(origin);
    if (!parent || !Number.isFinite(cost)) return;
    const { index: c, at } = origin;
    const side = box.positions[2 * c] > at ? 1 : 0;
    this.sums[2 * c + side] += Math.max(0, cost - parent.cost) / Math.abs(at + side - parent.positions[c]);
    this.counts[2 * c + side]++;
  }

  /** Undefined if every control stands on a position. */
  choose(snapshot: Snapshot, box: Box, sweep: Sweep, relaxed: Relaxed): Split | undefined {
    const means = this.sums.map((sum, n) => sum / this.counts[n]);
    // What has not been tried is taken to be as good as the best, so that it gets tried.
    const untried = means.reduce((most, mean) => (mean > most ? mean : most), 0);
    let best: Split | undefined;
    let mostGain = -1;
    relaxed.positions.forEach((position, c) => {
      const [low, high] = box.positions.subarray(2 * c);
      const isBetween = low < position && position < high && Math.abs(position - Math.round(position)) > WHOLE;
      if (!isBetween) return;
      const at = Math.floor(position);
      const [down, up] = [0, 1].map((side) => {
        const mean = this.counts[2 * c + side] > 0 ? means[2 * c + side] : untried + guess(snapshot, sweep, c);
        return mean * Math.abs(at + side - position);
      });
      const gain = Math.max(down * up, LEAST_SHARE * Math.max(down, up) ** 2);
      if (gain <= mostGain) return;
      mostGain = gain;
      best = { ranges: 'positions', index: c, at, favoursLower: position < at + 0.5 };
    });
    if (best) this.splitAt.set(best, relaxed);
    return best;
  }
}

function guess(snapshot: Snapshot, sweep: Sweep, c: number): number {
  return stakeOfStep(snapshot, sweep, c) + Math.abs(snapshot.costs.position[c]);
}
