// The first size at which no setting keeps the limits. Each setting carries the newcomer over a range of sizes, and where
// it fails another is sought. The ranges must join, since whole taps can leave a gap below a size that passes.
import { clamp } from '../core/numbers.js';
import type { Proof } from '../core/result.js';
import { keepsMoveLimits } from '../core/schedule.js';
import { heldAt } from './course.js';
import { decideSize } from './decide-size.js';
import { firstFailure } from './first-failure.js';
import type { Site } from './question.js';
import type { Rig, Trial } from './rig.js';
import { seekSettings } from './seek-settings.js';
import { grainAt, rungAtOrBelow, rungBelow, sizeBetween } from './sizes.js';

/** The first trial of a new setting is so many times the size at which it was found. */
const FIRST_STRIDE = 1.15;

/** Positions for each of the chain's periods. */
type Schedule = Float64Array[];

interface Link {
  fromKw: number;
  toKw: number;
  schedule: Schedule;
}

export interface Failure {
  period: number;
  trial: Trial;
}

export class Chain {
  /** Where the last link ends. Absent if it reaches the largest size. */
  failure?: Failure;
  /** What proves that no setting keeps the limits there. */
  proof?: Proof;
  /** Whether the optimizer has had its say on that size. */
  isDecided = false;
  private readonly links: Link[] = [];

  /** `periods` is one period, or a horizon that limits on moves tie together. */
  constructor(
    private readonly rig: Rig,
    private readonly site: Site,
    readonly periods: readonly number[],
    private readonly guessKw: number,
  ) {
    const { devices } = rig.evaluator;
    const today = periods.map((t) =>
      rig
        .todayIn(t)
        .state.setpoint.positions.map((at, c) => clamp(at, devices.controls[c].low, devices.controls[c].high)),
    );
    // Today's controls know nothing of a limit on moves.
    const present = Float64Array.from(devices.controls, (control) => control.present);
    const schedule = this.keepsMoves(today) ? today : periods.map(() => present);
    this.failure = this.failureOf(schedule, 0);
    if (this.failure) this.links.push({ fromKw: 0, toKw: 0, schedule });
    else this.follow(schedule, 0);
  }

  get kw(): number {
    return this.failure ? rungAtOrBelow(this.last.toKw) : this.last.toKw;
  }

  private get last(): Link {
    return this.links[this.links.length - 1];
  }

  /** Goes on as far as quick descents lead, or as far as the optimizer does, but not once it has passed `enoughKw`. */
  async extend(isThorough: boolean, enoughKw = Infinity): Promise<void> {
    while (this.failure) {
      const { last } = this;
      const { kw } = this.failure.trial;
      if (kw > enoughKw) return;
      const schedule = await this.find(kw, last.schedule, isThorough);
      const gap = schedule && (await this.gapBetween(last.toKw, last.schedule, kw, schedule, isThorough));
      if (gap) this.failure = gap;
      if (!schedule || gap) break;
      if (kw === 0) this.links.length = 0;
      this.follow(schedule, kw);
    }
    this.isDecided = isThorough;
  }

  /** A trial for each period, at a size that the chain covers. If one fails after all, the chain ends below it. */
  confirm(kw: number): Trial[] | undefined {
    const { rig, links, periods } = this;
    const at = links.findLastIndex(({ fromKw }) => fromKw <= kw);
    const link = links[at];
    const trials = periods.map((t, n) => rig.tryAt(rig.todayIn(t), kw, link.schedule[n]));
    const failing = trials.findIndex(({ limit }) => limit);
    if (failing < 0 || kw === link.fromKw) return trials;
    links.length = at + 1;
    link.toKw = Math.max(link.fromKw, rungBelow(kw));
    [this.failure, this.proof, this.isDecided] = [
      { period: periods[failing], trial: trials[failing] },
      undefined,
      false,
    ];
    return undefined;
  }

  private follow(schedule: Schedule, fromKw: number): void {
    const { rig } = this;
    let toKw = rig.question.upToKw;
    this.failure = undefined;
    for (const [n, period] of this.periods.entries()) {
      const today = rig.todayIn(period);
      const course = heldAt(rig, today, schedule[n]);
      const start = { ...course.attempt(fromKw), limit: undefined };
      const guessKw = n > 0 ? toKw : FIRST_STRIDE * fromKw || this.guessKw;
      const { passes, fails } = firstFailure(course, start, toKw, guessKw);
      if (fails) [toKw, this.failure] = [passes.kw, { period, trial: fails }];
    }
    this.links.push({ fromKw, toKw, schedule });
  }

  private async find(kw: number, near: Schedule, isThorough: boolean): Promise<Schedule | undefined> {
    const { rig, periods } = this;
    const schedule: Schedule = [];
    for (const [n, period] of periods.entries()) {
      const today = rig.todayIn(period);
      const tried = rig.tryAt(today, kw, near[n]);
      const found = tried.limit ? seekSettings(rig, today, tried, isThorough) : tried;
      if (!found) break;
      schedule.push(found.setpoint.positions);
    }
    if (schedule.length === periods.length && this.keepsMoves(schedule)) return schedule;
    if (!isThorough) return undefined;
    const decision = await decideSize(rig, this.site, periods, kw);
    this.proof = decision.proof;
    return decision.schedule;
  }

  /** One schedule passes at the lower size and another at the higher. Gives a size between them for which none is found. */
  private async gapBetween(
    lowKw: number,
    low: Schedule,
    highKw: number,
    high: Schedule,
    isThorough: boolean,
  ): Promise<Failure | undefined> {
    if (low === high || highKw - lowKw < 2 * grainAt(highKw) || !this.failureOf(high, lowKw)) return undefined;
    const kw = sizeBetween(lowKw, highKw, (lowKw + highKw) / 2);
    const failure = this.failureOf(low, kw);
    const middle = !failure ? low : !this.failureOf(high, kw) ? high : await this.find(kw, low, isThorough);
    if (!middle) return failure;
    return (
      (await this.gapBetween(lowKw, low, kw, middle, isThorough)) ??
      this.gapBetween(kw, middle, highKw, high, isThorough)
    );
  }

  private failureOf(schedule: Schedule, kw: number): Failure | undefined {
    for (const [n, period] of this.periods.entries()) {
      const trial = this.rig.tryAt(this.rig.todayIn(period), kw, schedule[n]);
      if (trial.limit) return { period, trial };
    }
    return undefined;
  }

  private keepsMoves(schedule: Schedule): boolean {
    const steps = schedule.map((positions) => ({ positions }));
    return keepsMoveLimits(this.rig.evaluator.devices, steps);
  }
}
