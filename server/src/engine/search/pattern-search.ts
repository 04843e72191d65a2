// A local search over the positions of some controls. It needs only power flows, and proves nothing.
import type { Control } from '../core/controls.js';
import { clamp } from '../core/numbers.js';
import type { Setpoint } from '../core/setpoint.js';
import { compareScores, type Score } from './scorer.js';

/** Among more controls than this, pairs are too many to try. */
const MOST_PAIRED = 6;
const WAYS = [1, -1];

type Move = [control: number, steps: number][];

/** Moves the `free` controls while that lowers the score: each alone in strides that double, then two at a time. */
export function patternSearch(
  controls: readonly Control[],
  free: readonly number[],
  start: Setpoint,
  scoreOf: (setpoint: Setpoint) => Score,
  isEnough: (score: Score) => boolean = () => false,
): Setpoint {
  let [best, least] = [start, scoreOf(start)];
  const improves = (move: Move, times: number): boolean => {
    if (isEnough(least)) return false;
    const positions = best.positions.slice();
    for (const [c, steps] of move)
      positions[c] = clamp(positions[c] + times * steps, controls[c].low, controls[c].high);
    const tried = { ...best, positions };
    const score = scoreOf(tried);
    if (compareScores(score, least) >= 0) return false;
    [best, least] = [tried, score];
    return true;
  };
  const follows = (move: Move): boolean => {
    let times = 1;
    while (improves(move, times)) times *= 2;
    return times > 1;
  };
  const singles = free.flatMap((c) => WAYS.map((way): Move => [[c, way]]));
  const pairs = (free.length > MOST_PAIRED ? [] : singles).flatMap(([first]) =>
    singles.flatMap(([second]): Move[] => (first[0] < second[0] ? [[first, second]] : [])),
  );
  while (singles.filter(follows).length > 0 || pairs.some(follows));
  return best;
}
