// A generator that holds a voltage is in one of three regimes: at that voltage, below it with all its vars, or above it
// with its fewest. A box takes its vars for a setting, which is a relaxation, and is exact once it lies in one regime.
import { alwaysHeld } from '../../core/inverters.js';
import type { Setpoint } from '../../core/setpoint.js';
import { LIMIT_TOLERANCE } from '../../core/tolerances.js';
import type { Tree, TreeLimits } from '../tree.js';
import { copyBox, type Box, type Ranges } from './box.js';

/** The parts of the box in each regime of the first generator that may be in several. Undefined if there is none. */
export function splitByRegime({ inverters }: Tree, box: Box): Box[] | undefined {
  for (const [g, inverter] of inverters.entries()) {
    const held = alwaysHeld(inverter);
    const [low, high] = [2 * inverter.node, 2 * inverter.node + 1];
    if (!held || box.power[4 * g + 2] === box.power[4 * g + 3]) continue;
    const [below, above] = [1 - LIMIT_TOLERANCE, 1 + LIMIT_TOLERANCE].map((factor) => factor * held.voltagePu ** 2);
    if (box.v[low] >= below && box.v[high] <= above) continue;
    const partIn = (vLow: number, vHigh: number, q?: number): Box => ({
      ...copyBox(box),
      v: box.v.with(low, Math.max(box.v[low], vLow)).with(high, Math.min(box.v[high], vHigh)),
      power: q === undefined ? box.power : box.power.slice().fill(q, 4 * g + 2, 4 * g + 4),
    });
    const parts = [partIn(below, above), partIn(0, above, held.qHigh), partIn(below, Infinity, held.qLow)];
    return parts.filter(({ v }) => v[low] <= v[high]);
  }
  return undefined;
}

/** The ranges of power, with each such generator's vars kept at the end at which these settings have them. */
export function inRegimesOf({ inverters }: Tree, power: Ranges, { q }: Setpoint): Ranges {
  return inverters.reduce((ranges, inverter, g) => {
    const held = alwaysHeld(inverter);
    return held && (q[g] >= held.qHigh || q[g] <= held.qLow) ? ranges.slice().fill(q[g], 4 * g + 2, 4 * g + 4) : ranges;
  }, power);
}

/** The limits, with the voltage of each such generator kept to the regime that its range of vars stands for. */
export function limitsInRegimes({ inverters }: Tree, power: Ranges, limits: TreeLimits): TreeLimits {
  return inverters.reduce((narrowed, inverter, g) => {
    const held = alwaysHeld(inverter);
    if (!held) return narrowed;
    const [j, target] = [inverter.node, held.voltagePu ** 2];
    const { vLow, vHigh } = narrowed;
    return {
      ...narrowed,
      vLow: power[4 * g + 2] >= held.qHigh ? vLow : vLow.with(j, Math.max(vLow[j], target)),
      vHigh: power[4 * g + 3] <= held.qLow ? vHigh : vHigh.with(j, Math.min(vHigh[j], target)),
    };
  }, limits);
}
