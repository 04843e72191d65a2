import { POSITION_ROUNDING } from '../../core/tolerances.js';
import type { CoupledHorizon } from './coupled-horizon.js';
import { solvePriced } from './pricing.js';

/** Narrows each period's box to the lowest and highest position at which each budgeted tap can meet the limits. */
export function narrowToReachable(coupled: CoupledHorizon): void {
  const { taps, batteries } = coupled.links;
  for (const [k, c] of taps.entries()) {
    const control = coupled.engine.tree.controls[c];
    if (control.kind !== 'tap' || control.maxMoves === Infinity) continue;
    for (const [t, box] of coupled.boxes.entries()) {
      for (const sign of [1, -1]) {
        const prices = [...taps, ...batteries].map((_, n) => (n === k ? sign : 0));
        const { incumbent, bound } = solvePriced(coupled, t, box, { weight: 0, prices, absoluteGap: 0.9 });
        if (incumbent) coupled.remember(t, incumbent);
        if (Number.isFinite(bound))
          box.positions[sign > 0 ? 2 * c : 2 * c + 1] = sign * Math.ceil(bound - POSITION_ROUNDING);
      }
    }
  }
}
