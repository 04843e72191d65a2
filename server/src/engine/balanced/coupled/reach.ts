import { POSITION_ROUNDING } from '../../core/tolerances.js';
import type { Day } from './day.js';
import { solvePriced } from './pricing.js';

/** Narrows each period's box to the lowest and highest position at which each budgeted tap can meet the limits. */
export function narrowToReachable(day: Day): void {
  const { taps, batteries } = day.links;
  for (const [k, c] of taps.entries()) {
    const control = day.engine.tree.controls[c];
    if (control.kind !== 'tap' || control.maxMoves === Infinity) continue;
    for (const [t, box] of day.boxes.entries()) {
      for (const sign of [1, -1]) {
        const prices = [...taps, ...batteries].map((_, n) => (n === k ? sign : 0));
        const { best, bound } = solvePriced(day, t, box, { weight: 0, prices, absoluteGap: 0.9 });
        if (best) day.remember(t, best);
        if (Number.isFinite(bound))
          box.positions[sign > 0 ? 2 * c : 2 * c + 1] = sign * Math.ceil(bound - POSITION_ROUNDING);
      }
    }
  }
}
