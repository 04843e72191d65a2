// Settings that keep the limits at one size, by descent on the slopes. It is quick and proves nothing.
import type { Control } from '../core/controls.js';
import type { Limits } from '../core/limits.js';
import { addTo } from './forecast.js';
import type { Rig, Today, Trial } from './rig.js';

/**
 * Each descent seeks so much room, in pu, at every limit: settings with more room carry the newcomer farther. The later
 * ones take fresh slopes, and may leave so many valleys.
 */
const DESCENTS = [
  { margin: 0.012, escapes: 0 },
  { margin: 0.003, escapes: 0 },
  { margin: 0.0003, escapes: 0 },
  { margin: 0.0003, escapes: 150 },
  { margin: 0, escapes: 300 },
  { margin: 0, escapes: 300 },
];
/** The most gauges that one descent may work out: a few hundredths of a second's work. */
const MOST_WORK = 1e7;
/** What the weight of a gauge gains each time that it is outside its limit at the foot of a valley. */
const WEIGHT_GAIN = 1.5;

type Move = [control: number, step: number];

/** From a trial that fails to one of the same size that passes. */
export function seekSettings(rig: Rig, today: Today, failed: Trial, isThorough: boolean): Trial | undefined {
  const { controls } = rig.evaluator.devices;
  let latest = failed;
  const hasChoice = failed.gauges.length > 0 && controls.some(({ low, high }) => low < high);
  for (const { margin, escapes } of hasChoice ? DESCENTS.filter(({ escapes }) => isThorough || escapes === 0) : []) {
    const slopes = escapes > 0 ? rig.slopesAround(today, latest) : rig.slopesIn(today);
    const positions = new Descent(controls, slopes.gauges, today.ranges, latest, margin).run(escapes);
    if (positions.every((position, c) => position === latest.setpoint.positions[c])) {
      if (margin === 0) break;
      continue;
    }
    const trial = rig.tryAt(today, failed.kw, positions);
    if (!trial.limit) return trial;
    if (trial.gauges.length > 0) latest = trial;
  }
  // Optimal settings must never host less than the controls do.
  const rest = rig.isControlled ? rig.tryUnderControls(today, failed.kw) : failed;
  return !rest.limit && controls.every((control, c) => allows(control, rest.setpoint.positions[c])) ? rest : undefined;
}

function allows({ low, high }: Control, position: number): boolean {
  return position >= low && position <= high;
}

const NO_MOVE: Move = [0, 0];

/**
 * Moves one control, or else two, while that lowers the weighted sum of the squares of what the gauges lack of their margin.
 * At the foot of a valley the gauges that still lack something gain weight, until a move pays again.
 */
class Descent {
  private readonly positions: Float64Array;
  private readonly gauges: Float64Array;
  private readonly weights: Float64Array;
  /** The gauges that two steps could take within the margin. */
  private near: number[] = [];
  private readonly reach: Float64Array;
  private work = 0;

  constructor(
    private readonly controls: readonly Control[],
    private readonly slopes: readonly Float64Array[],
    private readonly ranges: Limits,
    from: Trial,
    private readonly margin: number,
  ) {
    this.positions = from.setpoint.positions.slice();
    this.gauges = from.gauges.slice();
    this.weights = new Float64Array(from.gauges.length).fill(1);
    this.reach = from.gauges.map((_, g) => 2 * slopes.reduce((most, slope) => Math.max(most, Math.abs(slope[g])), 0));
  }

  /** The positions whose worst gauge lacked least. */
  run(escapes: number): Float64Array {
    const { positions, gauges, weights } = this;
    let [best, least] = [positions.slice(), Infinity];
    for (;;) {
      const worst = this.survey();
      if (worst < least) [best, least] = [positions.slice(), worst];
      if (worst <= 0 || this.work > MOST_WORK) return best;
      const moves = this.bestMoves();
      for (const [c, step] of moves ?? []) {
        positions[c] += step;
        addTo(gauges, step, this.slopes[c]);
      }
      if (moves) continue;
      if (escapes-- === 0) return best;
      for (const g of this.near) if (this.lackOf(g, gauges[g]) > 0) weights[g] *= WEIGHT_GAIN;
    }
  }

  /** Finds the gauges that are near, those that lack something first. Returns the most that any lacks. */
  private survey(): number {
    const { gauges, reach } = this;
    const [lacking, others]: number[][] = [[], []];
    let worst = -Infinity;
    for (let g = 0; g < gauges.length; g++) {
      const lack = this.lackOf(g, gauges[g]);
      worst = Math.max(worst, lack);
      if (lack + reach[g] > 0) (lack > 0 ? lacking : others).push(g);
    }
    this.near = lacking.concat(others);
    this.work += gauges.length;
    return worst;
  }

  private bestMoves(): Move[] | undefined {
    const singles = this.controls.flatMap((control, c) =>
      [-1, 1].flatMap((step): Move[] => (allows(control, this.positions[c] + step) ? [[c, step]] : [])),
    );
    let best: Move[] | undefined;
    let least = (1 - 1e-6) * this.costAfter(NO_MOVE, NO_MOVE, Infinity);
    const consider = (first: Move, second: Move): void => {
      const cost = this.costAfter(first, second, least);
      if (cost < least) [best, least] = [[first, second], (1 - 1e-6) * cost];
    };
    for (const move of singles) consider(move, NO_MOVE);
    for (const move of best ? [] : singles) for (const other of singles) if (move[0] < other[0]) consider(move, other);
    return best;
  }

  /** It stops counting once it has reached `enough`. */
  private costAfter(first: Move, second: Move, enough: number): number {
    const { gauges, weights, near } = this;
    const one = this.slopes[first[0]];
    const two = this.slopes[second[0]];
    let sum = 0;
    let n = 0;
    for (; n < near.length && sum < enough; n++) {
      const g = near[n];
      const lack = this.lackOf(g, gauges[g] + first[1] * one[g] + second[1] * two[g]);
      if (lack > 0) sum += weights[g] * lack * lack;
    }
    this.work += n;
    return sum;
  }

  private lackOf(g: number, value: number): number {
    const { low, high } = this.ranges;
    return this.margin + Math.max(value - high[g], low[g] - value);
  }
}
