// The first size that fails in one period. With moving taps a larger size may pass again, so a passing trial says nothing
// of the sizes below it: each stretch between two trials is forecast, and tried wherever the forecast is in doubt.
import { clamp } from '../core/numbers.js';
import type { Course } from './course.js';
import { Forecast } from './forecast.js';
import type { Trial } from './rig.js';
import { grainAt, rungAbove, rungAtOrBelow, rungBelow, sizeBetween } from './sizes.js';

/** The next trial is at most so many times the largest so far. */
const GROWTH = { held: 10, controlled: 2 };
/** Evenly spaced trials are made whatever the forecast says, as many as work out so many voltages, up to `most`. */
const EVEN_TRIALS = { smooth: 200, moving: 1200, most: 32 };
/** A third trial must lie so far from a stretch, as a share of its width, or its own error would bend the forecast. */
const APART = { smooth: 0.003, moving: 0.3 };
/** After so many trials on one side of the failure, the range is halved. */
const MOST_ON_ONE_SIDE = 3;

export interface Bracket {
  /** Every size up to this one's keeps the limits. */
  passes: Trial;
  /** At most a rung above it. Absent if the largest size passes. */
  fails?: Trial;
}

/** `start` is a trial that passes. `guessKw` is the first size to try. */
export function firstFailure(course: Course, start: Trial, upToKw: number, guessKw: number): Bracket {
  return new FailureSearch(course, start, upToKw, guessKw).run();
}

class FailureSearch {
  /** By size. */
  private readonly trials: Trial[];
  /** The trials that end a stretch in which the forecast has no doubt. */
  private readonly cleared = new Set<Trial>();
  /** How many trials in a row have passed, or have failed. */
  private streak = { passes: true, count: 0 };

  constructor(
    private readonly course: Course,
    start: Trial,
    private readonly upToKw: number,
    private readonly guessKw: number,
  ) {
    this.trials = [start];
  }

  run(): Bracket {
    const { trials } = this;
    for (;;) {
      const failing = trials.findIndex(({ limit }) => limit);
      const fails = failing < 0 ? undefined : trials[failing];
      const topKw = fails ? Math.max(trials[0].kw, rungBelow(fails.kw)) : this.upToKw;
      const kw = (fails ? this.closeIn(failing, topKw) : this.reachOut()) ?? this.doubtBelow(topKw);
      if (kw === undefined) return { passes: trials.find((trial) => trial.kw === topKw) ?? trials[0], fails };
      this.add(this.course.attempt(kw));
    }
  }

  private add(trial: Trial): void {
    const { trials, streak } = this;
    const at = trials.findLastIndex(({ kw }) => kw < trial.kw) + 1;
    this.cleared.delete(trials[at]);
    trials.splice(at, 0, trial);
    const passes = !trial.limit;
    this.streak = { passes, count: passes === streak.passes ? streak.count + 1 : 1 };
  }

  /** While nothing has failed. */
  private reachOut(): number | undefined {
    const { trials, upToKw, course } = this;
    const last = trials[trials.length - 1];
    if (last.kw >= upToKw) return undefined;
    const onward = (kw: number): number => Math.min(upToKw, Math.max(rungAbove(last.kw), rungAtOrBelow(kw)));
    if (trials.length === 1) return onward(this.guessKw);
    const farthest = onward(last.kw * (course.controls ? GROWTH.controlled : GROWTH.held));
    const before = trials.findLast(({ kw }) => kw <= (1 - APART.moving) * last.kw) ?? trials[0];
    const forecast = this.forecastOn(this.isSmooth(trials.slice(-2)) ? trials[trials.length - 2] : before, last);
    const expected = forecast.firstFailure(last.kw, farthest) ?? farthest;
    // A limit that is always just ahead would be crept up to rung by rung.
    const haste = 1 + 0.01 * (2 ** Math.max(0, this.streak.count - MOST_ON_ONE_SIDE) - 1);
    return onward(Math.max(expected, Math.min(farthest, haste * last.kw)));
  }

  /** Until the rung below the first failure has been tried. */
  private closeIn(failing: number, topKw: number): number | undefined {
    const { trials } = this;
    const [low, high] = [trials[failing - 1], trials[failing]];
    if (topKw <= low.kw) return trials.some(({ kw }) => kw === topKw) ? undefined : topKw;
    const isForecast = high.gauges.length > 0 && (this.streak.count + 1) % (MOST_ON_ONE_SIDE + 1) > 0;
    const expected = isForecast
      ? (this.forecastOn(low, high).firstFailure(low.kw, high.kw) ?? high.kw)
      : (low.kw + high.kw) / 2;
    return clamp(rungAtOrBelow(expected), rungAbove(low.kw), topKw);
  }

  private doubtBelow(topKw: number): number | undefined {
    const { trials, cleared } = this;
    for (let k = 1; k < trials.length && trials[k].kw <= topKw; k++) {
      const kw = cleared.has(trials[k]) ? undefined : this.doubtBetween(trials[k - 1], trials[k], topKw);
      if (kw !== undefined) return kw;
      cleared.add(trials[k]);
    }
    return undefined;
  }

  private doubtBetween(low: Trial, high: Trial, topKw: number): number | undefined {
    const width = high.kw - low.kw;
    if (width < 2 * grainAt(high.kw)) return undefined;
    const isSmooth = this.isSmooth([low, high]);
    const affordable = Math.floor((isSmooth ? EVEN_TRIALS.smooth : EVEN_TRIALS.moving) / this.course.points);
    const parts = Math.ceil((clamp(affordable, 1, EVEN_TRIALS.most) * width) / topKw - 0.01);
    const third = this.thirdFor(low, high);
    if (parts > 1 || !third) return sizeBetween(low.kw, high.kw, low.kw + width / Math.max(2, parts));
    const forecast = new Forecast(this.course, [low, high, third]);
    const { failsAt, doubtAt } = forecast.warning();
    const kw = failsAt === undefined ? doubtAt : wellInside(forecast, failsAt, high.kw);
    return kw === undefined ? undefined : sizeBetween(low.kw, high.kw, kw);
  }

  private forecastOn(low: Trial, high: Trial): Forecast {
    const third = this.thirdFor(low, high);
    return new Forecast(this.course, third ? [low, high, third] : [low, high]);
  }

  /** The nearest that is far enough. */
  private thirdFor(low: Trial, high: Trial): Trial | undefined {
    let [third, least]: [Trial | undefined, number] = [undefined, Infinity];
    for (const trial of this.trials) {
      const apart = Math.max(low.kw - trial.kw, trial.kw - high.kw) / (high.kw - low.kw);
      if (trial.gauges.length === 0 || apart >= least) continue;
      if (apart >= (this.isSmooth([low, high, trial]) ? APART.smooth : APART.moving)) [third, least] = [trial, apart];
    }
    return third;
  }

  /** No control has moved in these trials, so one smooth curve passes through them. */
  private isSmooth(trials: readonly Trial[]): boolean {
    return !this.course.hasCurves && trials.every(({ rounds }) => rounds.length === 1);
  }
}

/** A size that fails by a clear margin: the next rung, unless a tap mends the failure before that. */
function wellInside(forecast: Forecast, failsAt: number, endKw: number): number {
  const fails = (kw: number): boolean => forecast.firstFailure(kw, kw) !== undefined;
  let reach = Math.min(endKw, rungAbove(failsAt)) - failsAt;
  if (failsAt + reach < endKw && fails(failsAt + reach)) return rungAbove(failsAt);
  do reach /= 2;
  while (reach > grainAt(failsAt) / 4 && !fails(failsAt + reach));
  return failsAt + 0.7 * reach;
}
