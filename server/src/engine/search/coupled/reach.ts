import { POSITION_ROUNDING } from '../../core/tolerances.js';
import type { CoupledHorizon } from './coupled-horizon.js';
import { noPrices, solvePriced } from './pricing.js';

/** Narrows each period's box to the lowest and highest position at which each budgeted control can meet the limits. */
export function narrowToReachable(coupled: CoupledHorizon): void {
  for (const [k, c] of coupled.links.controls.entries()) {
    if (coupled.devices.controls[c].maxMoves === Infinity) continue;
    for (const [t, box] of coupled.boxes.entries()) {
      for (const sign of [1, -1]) {
        const prices = noPrices(coupled).with(k, sign);
        const { incumbent, bound } = solvePriced(coupled, t, box, { weight: 0, prices, absoluteGap: 0.9 });
        if (incumbent) coupled.remember(t, incumbent);
        if (Number.isFinite(bound))
          box.positions[sign > 0 ? 2 * c : 2 * c + 1] = sign * Math.ceil(bound - POSITION_ROUNDING);
      }
    }
  }
}
