// Settings that keep the limits at one size, by descent on the slopes. It is quick and proves nothing.
import type { Control } from '../core/controls.js';
import type { Limits } from '../core/limits.js';
import { addTo } from './forecast.js';
import type { Rig, Today, Trial } from './rig.js';

/** The room, in pu, that each descent seeks at every limit. Settings with more room carry the newcomer farther. */
const MARGINS = [0.012, 0.003, 0.0005, 0, 0];

type Move = [control: number, step: number];

/** From a trial that fails to one of the same size that passes. */
export function seekSettings(rig: Rig, today: Today, failed: Trial): Trial | undefined {
  const { controls } = rig.evaluator.devices;
  let latest = failed;
  for (const margin of failed.gauges.length > 0 ? MARGINS : []) {
    const positions = descend(controls, rig.slopesIn(today).gauges, today.ranges, latest, margin);
    if (positions.every((position, c) => position === latest.setpoint.positions[c])) continue;
    const trial = rig.tryAt(today, failed.kw, positions);
    if (!trial.limit) return trial;
    if (trial.gauges.length > 0) latest = trial;
  }
  // Optimal settings must never host less than the controls do.
  const rest = rig.isControlled ? rig.tryUnderControls(today, failed.kw) : failed;
  return !rest.limit && isAllowed(controls, rest.setpoint.positions) ? rest : undefined;
}

export function isAllowed(controls: readonly Control[], positions: Float64Array): boolean {
  return controls.every(({ low, high }, c) => positions[c] >= low && positions[c] <= high);
}

/** Moves one control, or else two, while that lowers the sum of the squares of what the gauges lack of their margin. */
function descend(
  controls: readonly Control[],
  slopes: readonly Float64Array[],
  { low, high }: Limits,
  from: Trial,
  margin: number,
): Float64Array {
  const [positions, gauges] = [from.setpoint.positions.slice(), from.gauges.slice()];
  const lackAfter = ([c, step]: Move, [other, otherStep]: Move, enough: number): number => {
    const [one, two] = [slopes[c], slopes[other]];
    let sum = 0;
    for (let g = 0; g < gauges.length && sum < enough; g++) {
      const value = gauges[g] + step * one[g] + otherStep * two[g];
      const lack = margin + Math.max(value - high[g], low[g] - value);
      if (lack > 0) sum += lack * lack;
    }
    return sum;
  };
  const none: Move = [0, 0];
  for (let least = controls.length > 0 ? lackAfter(none, none, Infinity) : 0; least > 0;) {
    const singles = controls.flatMap((control, c) =>
      [-1, 1].flatMap((step): Move[] => (canStep(control, positions[c] + step) ? [[c, step]] : [])),
    );
    let best: [Move, Move] | undefined;
    const consider = (first: Move, second: Move): void => {
      const lack = lackAfter(first, second, least);
      if (lack < (1 - 1e-6) * least) [best, least] = [[first, second], lack];
    };
    for (const move of singles) consider(move, none);
    for (const move of best ? [] : singles) for (const other of singles) if (move[0] < other[0]) consider(move, other);
    if (!best) break;
    for (const [c, step] of best as Move[]) {
      positions[c] += step;
      addTo(gauges, step, slopes[c]);
    }
  }
  return positions;
}

function canStep({ low, high }: Control, position: number): boolean {
  return position >= low && position <= high;
}
