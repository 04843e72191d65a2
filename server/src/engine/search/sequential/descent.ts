// A sequence of MILPs, each linearised at an AC solution, within a trust region that shrinks.
// It finds good settings; it proves nothing.
import { Bundle } from './bundle.js';
import { linearizeAll, type Linearization } from './linearize.js';
import { Proposer, type Proposal, type Step } from './proposer.js';
import { Radii } from './radii.js';
import type { TrustRegion } from './step-model.js';
import { isBetter, PeriodWindow, type Trial } from './window.js';

/** The trust region moves down one row after each step that gains nothing. Past the last, only the inverters move. */
const TRUST_REGIONS = [
  { taps: Infinity, capacitors: Infinity },
  { taps: 8, capacitors: 3 },
  { taps: 4, capacitors: 1 },
  { taps: 2, capacitors: 1 },
  { taps: 1, capacitors: 1 },
];
const FROZEN = { taps: 0, capacitors: 0 };
/** The row of that table and the inverters' radius at the start. The second descent begins once the inverters have settled. */
const FIRST = { level: 0, radius: 0.5 };
const SECOND = { level: 2, radius: 0.1 };
const MOST_STEPS = 60;
/** On a curved cost, the trust region shrinks at only one in so many steps that gain nothing. */
const FAILURES_TO_SHRINK = 3;
/** A step that promises less than this share of the cost is not worth taking. */
const NEGLIGIBLE = 2e-6;
/** The share of the cost that a first step on a curved cost is expected to gain. */
const FIRST_GAIN = 0.05;
/** The share of the excess that any step is expected to remove. */
const EXCESS_GAIN = 0.25;
/** After a step that misses the limits by less than this, in pu, its correction aims as far inside them. */
const MOST_BACKOFF = 1e-3;
/** Inverters creep on for long. A descent ends once so many steps together gain less than this share of the cost. */
const STALL = { steps: 12, share: 2e-4 };
/** The limits are out of reach once a step expects to leave this share of their breach, and more than so many pu. */
const HOPELESS = { share: 0.9, pu: 0.005 };

export interface DescentOptions {
  proposer: Proposer;
  isWhole: boolean;
  /** Whether to end with this as the best trial. */
  isEnough: (best: Trial) => boolean;
  onStep?: (step: Step, proposal: Proposal, seconds: number) => void;
}

/** `isClose` says that the start is likely near the best, so that the trust region begins small. */
export function descend(window: PeriodWindow, start: Trial, options: DescentOptions, isClose = false): Trial {
  const bundle = new Bundle();
  const first = new Descent(window, start, options, bundle, isClose ? SECOND : FIRST).run();
  if (!window.hasContinuousControls || window.devices.controls.length === 0) return first;
  return new Descent(window, first, options, bundle, SECOND).run();
}

class Descent {
  /** Where the next step is linearised: the best trial, or a cheaper one that just breaks a limit. */
  private center: Trial;
  private level: number;
  private backoff = 0;
  private expectedGain: number;
  private failures = 0;
  private readonly radii: Radii;
  private readonly bestCosts: number[] = [];
  private readonly visited = new Set<string>();
  private readonly linearizations = new WeakMap<Trial, Linearization[] | undefined>();

  constructor(
    private readonly window: PeriodWindow,
    private best: Trial,
    private readonly options: DescentOptions,
    private readonly bundle: Bundle,
    start: typeof FIRST,
  ) {
    this.center = best;
    this.level = start.level;
    this.radii = new Radii(start.radius);
    this.expectedGain = window.isCurved ? FIRST_GAIN * Math.abs(best.cost) : 0;
    this.visit(best);
  }

  run(): Trial {
    for (let steps = 0; steps < MOST_STEPS && !this.hasEnded() && this.takeStep(); steps++);
    return this.best;
  }

  private hasEnded(): boolean {
    const isFrozen = this.level >= TRUST_REGIONS.length;
    return (
      this.options.isEnough(this.best) || (isFrozen && (!this.window.hasContinuousControls || this.radii.haveSettled))
    );
  }

  /** False if there is nothing more to gain. */
  private takeStep(): boolean {
    const { window, center, options } = this;
    const began = window.effort.seconds;
    const around = this.linearizations.get(center) ?? this.linearizeAt(center);
    this.linearizations.set(center, around);
    const step = around && { window, center, around, region: this.trustRegion() };
    const proposal = step && options.proposer.propose(step);
    if (!proposal) return false;
    options.onStep?.(step, proposal, window.effort.seconds - began);
    if (window.isCurved) this.expectedGain = Math.abs(center.cost - proposal.cost);

    const trial = window.judge(proposal.schedule);
    const promisesNothing = center === this.best && center.breach === 0 && this.promisedGain(proposal) <= 0;
    const gains = isBetter(trial, this.best);
    if (gains) this.best = trial;
    if (promisesNothing) return this.retriesSmaller(proposal);
    if (this.isHopeless(center, proposal)) return false;
    if (window.hasContinuousControls) {
      this.backoff = trial.breach > 0 && trial.breach < MOST_BACKOFF ? this.backoff + trial.breach : 0;
      if (this.hasStalled()) return false;
    }
    this.radii.follow(around, proposal);
    const isNew = this.visit(trial);
    if (gains || this.isWorthCorrecting(trial, isNew)) this.center = trial;
    else this.retreatFrom(trial);
    return true;
  }

  private trustRegion(): TrustRegion {
    const { bundle, backoff } = this;
    const expectedGain = this.window.minimizesExcess ? EXCESS_GAIN * this.center.cost : this.expectedGain;
    const { isWhole } = this.options;
    return {
      ...(TRUST_REGIONS[this.level] ?? FROZEN),
      radiusOf: this.radii.of,
      isWhole,
      bundle,
      expectedGain,
      backoff,
    };
  }

  private linearizeAt({ schedule }: Trial): Linearization[] | undefined {
    const around = linearizeAll(this.window, schedule);
    if (around && this.window.isCurved) this.bundle.add(schedule, around);
    return around;
  }

  private promisedGain({ cost }: Proposal): number {
    return this.best.cost - NEGLIGIBLE * Math.abs(this.best.cost) - cost;
  }

  /** Only a MILP that ran out of nodes proposes a loss. A smaller one may do better. */
  private retriesSmaller({ cost }: Proposal): boolean {
    const wasCutShort = cost > this.best.cost + NEGLIGIBLE * Math.abs(this.best.cost);
    return wasCutShort && this.window.hasContinuousControls && this.level++ < TRUST_REGIONS.length;
  }

  private isHopeless(center: Trial, { breach }: Proposal): boolean {
    return this.best.breach > 0 && breach > Math.max(HOPELESS.share * center.breach, HOPELESS.pu);
  }

  private hasStalled(): boolean {
    const { best, bestCosts } = this;
    if (best.breach === 0) bestCosts.push(best.cost);
    return (bestCosts.at(-1 - STALL.steps) ?? Infinity) - best.cost < STALL.share * Math.abs(best.cost);
  }

  /** True if the trial's positions are new. */
  private visit({ schedule }: Trial): boolean {
    const { size } = this.visited;
    return this.visited.add(schedule.map(({ positions }) => positions.join()).join()).size > size;
  }

  /** Linearised at a cheaper trial, the limit that it just breaks is known far better, so the next step can correct it. */
  private isWorthCorrecting(trial: Trial, isNew: boolean): boolean {
    const { best, center, window } = this;
    const mayGoOn = center === best || (window.minimizesExcess && trial.breach < center.breach / 2);
    return mayGoOn && trial.breach < Infinity && trial.cost < best.cost && (isNew || window.hasContinuousControls);
  }

  private retreatFrom(trial: Trial): void {
    const { best, window } = this;
    this.center = best;
    if (best.breach === 0) this.backoff = 0;
    // The cut at a step that failed keeps the next from repeating it, with no need to shrink the trust region.
    const hasLearned = window.isCurved && trial.cost > best.cost && trial.breach < Infinity && this.linearizeAt(trial);
    if (hasLearned && ++this.failures % FAILURES_TO_SHRINK > 0) return;
    this.level++;
    this.radii.halve();
  }
}
