// The circuit's part in branch and price.
import type { Evaluator } from '../../core/evaluator.js';
import type { Job } from '../../core/job.js';
import { scaledCosts } from '../../core/objective.js';
import type { Setpoint } from '../../core/setpoint.js';
import { DEFAULT_GAP } from '../../core/tolerances.js';
import type { PeriodSolver, PeriodTask } from '../../search/coupled/period-solver.js';
import type { Gap, Outcome, Solution } from '../../search/outcome.js';
import type { Prover } from './prover.js';
import { questionOf } from './relaxation.js';

/** The work of each kind of search, in times the least that is worth starting. */
const WORK = { dispatch: 0.3, brief: 0.5, search: 10 };
const PEAK_GAP = 1e-3;

export class CircuitSolver implements PeriodSolver {
  readonly evaluator: Evaluator;
  readonly job: Job;
  /** By period: the ranges of its whole box, which hold at any prices. */
  private readonly ranges = new Map<number, Float64Array>();
  private peak?: number;

  /** `known` has an answer for each period. */
  constructor(
    private readonly prover: Prover,
    private readonly known: readonly Outcome[],
  ) {
    ({ evaluator: this.evaluator, job: this.job } = prover);
  }

  judge(period: number, setpoint: Setpoint): Solution | undefined {
    return this.prover.judge(period, setpoint);
  }

  dispatch(task: PeriodTask, start: Setpoint): Solution | undefined {
    const box = { ...task.box, positions: task.box.positions.map((_, end) => start.positions[end >> 1]) };
    return this.run({ ...task, box }, { gap: DEFAULT_GAP }, WORK.dispatch, start).incumbent;
  }

  search(task: PeriodTask, gap: Gap, known?: Solution): Outcome {
    return this.run(task, gap, WORK.search, known?.setpoint);
  }

  searchBriefly(task: PeriodTask, gap: Gap): Solution | undefined {
    return this.run(task, gap, WORK.brief).incumbent;
  }

  /** The least demand of the period that has the most so far. -Infinity if none is proven. */
  leastPeak(): number {
    if (this.peak !== undefined) return this.peak;
    const demands = this.known.map(({ incumbent }) => incumbent?.demand ?? -Infinity);
    const period = demands.reduce((highest, demand, t) => (demand > demands[highest] ? t : highest), 0);
    const { settings: box, costs } = questionOf(this.evaluator, period);
    const priced = { costs: { ...scaledCosts(costs, 0), demand: 1 }, weight: 0 };
    const task = { period, box, priced, shouldStop: this.job.effort.isInterrupted };
    return (this.peak = this.search(task, { gap: PEAK_GAP }, this.known[period].incumbent).bound);
  }

  private run({ period, box, priced, shouldStop }: PeriodTask, gap: Gap, share: number, start?: Setpoint): Outcome {
    const { prover } = this;
    const whole = questionOf(this.evaluator, period);
    const ranges = this.ranges.get(period) ?? prover.settledRanges(whole);
    this.ranges.set(period, ranges);
    const work = share * prover.leastWork;
    const question = { ...whole, settings: box, costs: priced?.costs ?? whole.costs, ranges };
    return prover.search(question, { ...gap, allowance: { first: work, most: work } }, start, () => shouldStop(0));
  }
}
