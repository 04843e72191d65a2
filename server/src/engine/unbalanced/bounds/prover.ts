// The searches of one solve on an unbalanced feeder, and how long each is worth going on.
import type { Evaluator } from '../../core/evaluator.js';
import type { Job } from '../../core/job.js';
import { workOf } from '../../core/network-flow.js';
import type { Setpoint } from '../../core/setpoint.js';
import { cutoffOf, type Gap, type Outcome, type Solution } from '../../search/outcome.js';
import { UnbalancedFlow } from '../flow/network-flow.js';
import { OnePhaseFlow } from '../flow/one-phase-flow.js';
import { agreesWithFlow, uncoveredIn } from './coverage.js';
import { PER_WORK, questionOf, Relaxation, type Question } from './relaxation.js';
import { Search } from './search.js';

/** Past its first allowance, a search goes on while each doubling of its work leaves at most this share of its gap. */
const PROGRESS = 0.7;
/** A search gets as far as a bound only after about so many models of the whole box. */
const LEAST_MODELS = 30;

/** In the units of `Effort`. */
export interface Allowance {
  first: number;
  most: number;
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
    const { incumbent, bound } = this.search(questionOf(this.evaluator, period), aim, known.incumbent?.setpoint);
    const holds = bound > -Infinity && known.bound > bound;
    return { incumbent, bound: holds ? Math.min(known.bound, incumbent?.cost ?? Infinity) : bound };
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
}

function circuitFlowOf({ flow }: Evaluator): UnbalancedFlow {
  const inner = flow instanceof OnePhaseFlow ? flow.flow : flow;
  if (inner instanceof UnbalancedFlow) return inner;
  throw new Error('This power flow has no circuit.');
}

function patienceWith(search: Search, { first, most }: Allowance): () => boolean {
  let checkpoint = first / 2;
  let lastGap: number | undefined;
  return () => {
    const { work, incumbent } = search;
    if (work < checkpoint || work > most) return work > most;
    const gap = incumbent ? incumbent.cost - search.bound : Infinity;
    const isGaining = lastGap === undefined || (gap < PROGRESS * lastGap && gap < Math.abs(incumbent?.cost ?? 0));
    [checkpoint, lastGap] = [2 * checkpoint, gap];
    return !isGaining;
  };
}
