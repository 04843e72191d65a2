// The searches of one solve on an unbalanced feeder, and how long each is worth going on.
import type { Evaluator } from '../../core/evaluator.js';
import type { Job } from '../../core/job.js';
import { meetsLimits } from '../../core/limits.js';
import { workOf } from '../../core/network-flow.js';
import type { Setpoint } from '../../core/setpoint.js';
import { ENCLOSED } from '../../core/tolerances.js';
import { cutoffOf, type Gap, type Outcome, type Solution } from '../../search/outcome.js';
import { UnbalancedFlow } from '../flow/network-flow.js';
import { OnePhaseFlow } from '../flow/one-phase-flow.js';
import { agreesWithFlow, isEnclosed, uncoveredIn } from './coverage.js';
import { dualBound, hasDualBound } from './lagrangian/dual-bound.js';
import { PER_WORK, questionOf, Relaxation, type Question } from './relaxation.js';
import { Search } from './search.js';

/** Past its first allowance, a search goes on while each doubling of its work leaves at most this share of its gap. */
const PROGRESS = 0.7;
/** A search gets as far as a bound only after about so many models of the whole box. */
const LEAST_MODELS = 30;
/** Where half of the first allowance leaves more than this gap, the Lagrangian bound gets so many first allowances. */
const FAR_GAP = 0.01;
const DUAL_SHARE = 2;

/** In the units of `Effort`. */
export interface Allowance {
  first: number;
  most: number;
  /** It goes on to the most, even if it gains nothing. */
  persists?: boolean;
}

export interface ProofAim extends Gap {
  allowance: Allowance;
  /** A period that has had its turn. */
  skipped?: number;
}

export class Prover {
  constructor(
    readonly evaluator: Evaluator,
    readonly job: Job,
    readonly relaxation = new Relaxation(circuitFlowOf(evaluator)),
  ) {}

  /** A search with less work than this is not worth starting. */
  get leastWork(): number {
    return LEAST_MODELS * this.relaxation.workOfWholeBox;
  }

  during(job: Job): Prover {
    return new Prover(this.evaluator, job, this.relaxation);
  }

  /** Names what a proof would leave out, if anything. The enclosure is tried on the first of these that has a power flow. */
  uncovered(schedule: readonly Setpoint[]): string | undefined {
    const { evaluator, relaxation } = this;
    const unknown = uncoveredIn(evaluator, relaxation.flow.devices);
    if (unknown) return unknown;
    for (const [t, setpoint] of schedule.entries()) {
      const question = questionOf(evaluator, t);
      if (!evaluator.flow.solve(t, setpoint)) continue;
      if (
        meetsLimits(question.limits, evaluator.flow.readings) &&
        !isEnclosed(relaxation, relaxation.begin(question))
      ) {
        return `a load or an inverter below ${ENCLOSED.least} or above ${ENCLOSED.most} pu`;
      }
      return agreesWithFlow(relaxation, question, setpoint) ? undefined : 'some part of this network';
    }
    return undefined;
  }

  /** Undefined unless the settings meet the limits. */
  judge(period: number, setpoint: Setpoint): Solution | undefined {
    const { evaluator } = this;
    this.job.effort.work += workOf(evaluator.flow);
    if (!evaluator.evaluate(period, setpoint) || !evaluator.meetsLimits) return undefined;
    return { setpoint, cost: evaluator.objective, demand: evaluator.flow.demand };
  }

  isClosed(period: number, aim: Gap, { incumbent, bound }: Outcome): boolean {
    return bound >= cutoffOf(incumbent, aim, this.evaluator.costsAt(period).resolution);
  }

  provePeriod(period: number, aim: ProofAim, known: Outcome): Outcome {
    if (period === aim.skipped || this.isClosed(period, aim, known)) return known;
    const question = questionOf(this.evaluator, period);
    const { effort } = this.job;
    const search = new Search(this.relaxation, question, aim);
    if (known.incumbent) search.offer(known.incumbent.setpoint);
    const isHopeless = patienceWith(search, aim.allowance);
    const shouldStop = (): boolean => isHopeless() || effort.isInterrupted();
    const isDone = search.run(() => shouldStop() || search.work >= aim.allowance.first / 2);
    const floor = isDone || known.bound > -Infinity ? known.bound : this.secondBound(search, question, aim);
    if (!isDone) search.run(() => floor >= search.cutoff || shouldStop());
    effort.work += search.work;
    const { incumbent, bound, isRefuted } = search;
    return { incumbent, bound: isRefuted ? bound : Math.max(bound, Math.min(floor, incumbent?.cost ?? Infinity)) };
  }

  settledRanges(question: Question): Float64Array {
    const before = this.relaxation.multiplications;
    const ranges = this.relaxation.settle(question);
    this.job.effort.work += (this.relaxation.multiplications - before) / PER_WORK;
    return ranges;
  }

  /** The outcome has the question's costs. */
  search(question: Question, aim: ProofAim, start?: Setpoint, shouldStop = this.job.effort.isInterrupted): Outcome {
    const search = new Search(this.relaxation, question, aim);
    if (start) search.offer(start);
    const isHopeless = patienceWith(search, aim.allowance);
    search.run(() => isHopeless() || shouldStop());
    this.job.effort.work += search.work;
    return { incumbent: search.incumbent, bound: search.bound };
  }

  /** The Lagrangian bound, which does not need narrow boxes. It is worked out only where the search is far from done. */
  private secondBound(search: Search, question: Question, { allowance }: ProofAim): number {
    const { relaxation, job } = this;
    const { incumbent, bound, work } = search;
    const isFar = incumbent && !search.isRefuted && bound < incumbent.cost - FAR_GAP * Math.abs(incumbent.cost);
    if (!isFar || !hasDualBound(relaxation, question) || job.effort.isInterrupted()) return -Infinity;
    const last = work + Math.min(allowance.most, DUAL_SHARE * allowance.first);
    const isEnough = (found: number): boolean =>
      found >= search.cutoff || search.work > last || job.effort.isInterrupted();
    return dualBound(relaxation, question, relaxation.settle(question), incumbent.setpoint, isEnough);
  }
}

function circuitFlowOf({ flow }: Evaluator): UnbalancedFlow {
  const inner = flow instanceof OnePhaseFlow ? flow.flow : flow;
  if (inner instanceof UnbalancedFlow) return inner;
  throw new Error('This power flow has no circuit.');
}

function patienceWith(search: Search, { first, most, persists }: Allowance): () => boolean {
  let checkpoint = first / 2;
  let lastGap: number | undefined;
  let isGaining = true;
  return () => {
    const { work, incumbent } = search;
    if (isGaining && work >= checkpoint && !persists) {
      const gap = incumbent ? incumbent.cost - search.bound : Infinity;
      isGaining = lastGap === undefined || (gap < PROGRESS * lastGap && gap < Math.abs(incumbent?.cost ?? 0));
      [checkpoint, lastGap] = [2 * Math.max(checkpoint, lastGap === undefined ? 0 : work), gap];
    }
    return !isGaining || work > most;
  };
}
