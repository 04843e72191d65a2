// The most that an inverter can gain where its P and Q each earn at a fixed rate, and the ranges that come near that.
import { reactiveRoom, varRoom, type Inverter } from '../../core/inverters.js';
import { clamp } from '../../core/numbers.js';
import { SWEEP_PADDING } from '../../core/tolerances.js';
import type { Tree } from '../tree.js';
import type { Ranges } from './box.js';

/** Each end of a range is found to within its width over 2 to this power. */
const HALVINGS = 10;

export type Gains = Record<'p' | 'q', number>;

/** `ranges` are those of P and of Q. No setting within them and the inverter's circle gains more. */
export function mostGainWithin(inverter: Inverter, { p, q }: Gains, ranges: ArrayLike<number>): number {
  const leastVars = Math.max(0, ranges[2] - SWEEP_PADDING, -ranges[3] - SWEEP_PADDING);
  const room = reactiveRoom(inverter.size, leastVars);
  const [pLow, pHigh] = [clamp(-room, ranges[0], ranges[1]), clamp(room, ranges[0], ranges[1])];
  return mostGain(inverter, p, Math.abs(q), pLow, pHigh, q > 0 ? ranges[3] : -ranges[2]);
}

/** (L17): shaves off each range the ends in which the inverter gains less than its most by over `room`. */
export function narrowedPower({ inverters }: Tree, power: Ranges, gainsOf: (g: number) => Gains, room: number): Ranges {
  const narrowed = power.slice();
  const slab = new Float64Array(4);
  inverters.forEach((inverter, g) => {
    // The range of a holder's vars also says which regime it is in.
    if (inverter.holds) return;
    const [own, gains] = [narrowed.subarray(4 * g, 4 * g + 4), gainsOf(g)];
    const least = mostGainWithin(inverter, gains, own) - room;
    for (let end = 0; end < 4; end++) {
      const isUselessUpTo = (at: number): boolean => {
        slab.set(own);
        slab[end ^ 1] = at;
        return isOutsideCircle(inverter, slab) || mostGainWithin(inverter, gains, slab) < least;
      };
      let [useless, useful] = [own[end], own[end ^ 1]];
      if (useless === useful || !isUselessUpTo(useless)) continue;
      for (let n = 0; n < HALVINGS; n++) {
        const middle = (useless + useful) / 2;
        if (isUselessUpTo(middle)) useless = middle;
        else useful = middle;
      }
      own[end] = useless;
    }
  });
  return narrowed;
}

export function isOutsideCircle({ size }: Inverter, ranges: ArrayLike<number>): boolean {
  return Math.hypot(Math.max(0, ranges[0], -ranges[1]), Math.max(0, ranges[2], -ranges[3])) > size + SWEEP_PADDING;
}

/**
 * The most of pGain × p + qGain × q, where qGain is not negative. With q as high as it may be, that is concave in p. So
 * it is greatest at an end, where two limits on q meet, or where the circle is tangent.
 */
function mostGain(
  inverter: Inverter,
  pGain: number,
  qGain: number,
  pLow: number,
  pHigh: number,
  qHigh: number,
): number {
  const { size, varsPerWatt } = inverter;
  const gainAt = (wanted: number): number => {
    const p = clamp(wanted || 0, pLow, pHigh);
    return pGain * p + qGain * Math.min(qHigh, varRoom(inverter, p));
  };
  const corner = reactiveRoom(size, qHigh);
  const tangent = (size * pGain) / Math.hypot(pGain, qGain);
  const most = Math.max(gainAt(pLow), gainAt(pHigh), gainAt(tangent), gainAt(corner), gainAt(-corner));
  if (varsPerWatt === Infinity) return most;
  return Math.max(most, gainAt(qHigh / varsPerWatt), gainAt(size / Math.hypot(1, varsPerWatt)));
}
