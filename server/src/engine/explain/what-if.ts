// Whether an unbalanced or meshed feeder would have an answer after some changes to its text.
import type { Change } from '../../diagnostics/limit-problem.js';
import type { Breach } from '../../diagnostics/limit-violated.js';
import { tidy } from '../../diagnostics/phrases.js';
import type { Feeder } from '../../network/feeder.js';
import { Job } from '../core/job.js';
import type { Period } from '../core/result.js';
import { hasLinks } from '../core/schedule.js';
import { evaluatorOf } from '../evaluator-of.js';
import { Prover } from '../unbalanced/bounds/prover.js';
import { withChanges } from './changes.js';
import type { Verdict } from './trials.js';

/** In the units of `Effort`: for one period of one question, and for all the questions about a feeder. */
const WORK = { each: 2e6, all: 1e7 };
const VOLTAGE_STEP = 0.001;

export class WhatIf {
  private readonly job: Job;
  /** Those in which the nearest settings break a limit. Easing a limit leaves the others met. */
  private readonly failing: number[];
  private isAffordable = true;

  constructor(
    private readonly feeder: Feeder,
    nearest: readonly Period[],
    shouldStop: () => boolean,
  ) {
    this.job = new Job({ shouldStop });
    this.failing = [...nearest.keys()].filter((t) => nearest[t].violations.length > 0);
  }

  /** In one period taken alone, or else over the whole horizon. */
  verdict(changes: readonly Change[], period?: number): Verdict {
    if (this.isSpent) return 'undecided';
    const evaluator = evaluatorOf(withChanges(this.feeder, changes));
    if (period === undefined && hasLinks(evaluator.devices)) return 'undecided';
    const prover = new Prover(evaluator, this.job);
    this.isAffordable = prover.leastWork <= WORK.each && !prover.uncovered([evaluator.present(0)]);
    const aim = { gap: Infinity, allowance: { first: WORK.each, most: WORK.each } };
    for (const t of period === undefined ? this.failing : [period]) {
      if (this.isSpent) return 'undecided';
      const { incumbent, bound } = prover.provePeriod(t, aim, { bound: -Infinity });
      if (!incumbent) return bound === Infinity ? 'unmet' : 'undecided';
    }
    return 'met';
  }

  /**
   * `widening` eases each broken limit to what the nearest settings meet. This takes back what it can of the breach's
   * own part in that. `bound` is a value of its limit that is proven to be out of reach, and past the written one.
   */
  leastWidening(breach: Breach, widening: Change[]): { bound?: number; widening: Change[] } {
    const own = widening.findIndex(({ element }) => element === breach.statement);
    const scale = own < 0 ? undefined : scaleOf(breach, widening[own]);
    if (!scale) return { widening };
    const easedBy = (steps: number): Change[] => widening.with(own, scale.changeAt(steps));
    let [short, enough, bound] = [0, scale.steps, 0];
    while (short + 1 < enough) {
      const steps = (short + enough) >> 1;
      const verdict = this.verdict(easedBy(steps), breach.period);
      if (verdict === 'unmet') bound = steps;
      if (verdict === 'met') enough = steps;
      else short = steps;
    }
    const isLess = enough < scale.steps && this.verdict(easedBy(enough)) === 'met';
    return { bound: bound > 0 ? scale.valueAt(bound) : undefined, widening: isLess ? easedBy(enough) : widening };
  }

  private get isSpent(): boolean {
    return !this.isAffordable || this.job.effort.work > WORK.all || this.job.effort.isInterrupted();
  }
}

/** The round values from a written limit to an eased one, which is so many steps away. */
interface Scale {
  steps: number;
  valueAt: (steps: number) => number;
  changeAt: (steps: number) => Change;
}

function scaleOf({ worst }: Breach, eased: Change): Scale | undefined {
  const between = (written: number, last: number, step: number, changeTo: (value: number) => Change): Scale => {
    const steps = Math.floor(tidy(Math.abs(last - written) / step));
    const valueAt = (taken: number): number => tidy(last + Math.sign(written - last) * step * (steps - taken));
    return { steps, valueAt, changeAt: (taken) => changeTo(valueAt(taken)) };
  };
  if (eased.kind === 'band' && worst.kind === 'voltage') {
    const side = worst.voltagePu < worst.limitPu ? 'lowPu' : 'highPu';
    return between(eased.element[side], eased[side], VOLTAGE_STEP, (value) => ({ ...eased, [side]: value }));
  }
  if (eased.kind !== 'rating' || !eased.element.rating) return undefined;
  const { rating } = eased;
  const step = 10 ** (Math.floor(Math.log10(rating.value)) - 2);
  return between(eased.element.rating.value, rating.value, step, (value) => ({
    ...eased,
    rating: { ...rating, value },
  }));
}
