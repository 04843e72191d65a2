// A solution that beats the best answer has its currents near their tangent planes, since straying from them costs.
// On the planes, a voltage is a fixed multiple of the one that feeds it, so the voltages cannot stray far either.
// These are (L14) to (L16) of docs/theory/lagrangian.md.
import { zeroedColumns } from '../../core/numbers.js';
import { SWEEP_PADDING } from '../../core/tolerances.js';
import type { PrimalDual } from '../interior-point/primal-dual.js';
import type { Ranges } from './box.js';
import type { Sweep } from './sweep.js';

/**
 * The swept voltages, narrowed to the solutions with Σ lDual × (l − its plane at `point`) ≤ `room`, summed over the
 * edges with a positive multiplier. The edges of a path share that room, by the inequality of Cauchy and Schwarz.
 */
export function voltagesNearTangents(point: PrimalDual, lDual: Float64Array, swept: Sweep, room: number): Ranges {
  const { size, parent, r, x } = point.tree;
  const v = swept.v.slice();
  // A voltage lies within √spread of the range `centre`, or up to `sag` below that.
  const [centreLow, centreHigh, spread, sag] = zeroedColumns(4, size);
  for (let j = 0; j < size; j++) {
    const i = parent[j];
    const [low, high] = [2 * j, 2 * j + 1];
    const zSquared = r[j] ** 2 + x[j] ** 2;
    const fall = 1 + (2 * (r[j] * point.p[j] + x[j] * point.q[j]) + zSquared * point.l[j]) / point.v[j];
    const ownSag = zSquared === 0 ? 0 : (zSquared * room) / (fall * lDual[j]);
    const gain = swept.ratio[high] / fall;
    centreLow[j] = (swept.ratio[low] / fall) * (i < 0 ? 1 : centreLow[i]) - SWEEP_PADDING;
    centreHigh[j] = gain * (i < 0 ? 1 : centreHigh[i]) + SWEEP_PADDING;
    spread[j] = 4 * v[high] * ownSag + (i < 0 ? 0 : gain * gain * spread[i]);
    sag[j] = Math.max(ownSag, i < 0 ? 0 : gain * sag[i]);
    const reach = fall > 0 && ownSag >= 0 && centreLow[j] > 0 ? Math.sqrt(spread[j]) : Infinity;
    const isNarrower = centreHigh[j] - centreLow[j] + 2 * reach + sag[j] < v[high] - v[low];
    if (reach < Infinity) {
      v[low] = Math.max(v[low], centreLow[j] - reach - sag[j]);
      v[high] = Math.min(v[high], centreHigh[j] + reach);
    }
    if (!isNarrower) [centreLow[j], centreHigh[j], spread[j], sag[j]] = [v[low], v[high], 0, 0];
  }
  return v;
}
