// What branch and price asks of the method of a power flow.
import type { Evaluator } from '../../core/evaluator.js';
import type { Job } from '../../core/job.js';
import type { Costs } from '../../core/objective.js';
import type { Setpoint, SettingRanges } from '../../core/setpoint.js';
import type { Gap, Outcome, Solution } from '../outcome.js';

export interface PeriodTask {
  period: number;
  box: SettingRanges;
  /** In place of the period's own, which they hold `weight` times. */
  priced?: { costs: Costs; weight: number };
  /** A search says how many nodes its last step swept. */
  shouldStop: (nodes?: number) => boolean;
}

/** The costs of what a task finds are the task's. */
export interface PeriodSolver {
  readonly evaluator: Evaluator;
  readonly job: Job;
  /** Undefined unless the settings meet the limits. */
  judge(period: number, setpoint: Setpoint): Solution | undefined;
  /** The best dispatch that it finds at the positions of `start`. */
  dispatch(task: PeriodTask, start: Setpoint): Solution | undefined;
  search(task: PeriodTask, gap: Gap, known?: Solution): Outcome;
  /** The best that a few steps of the search find. */
  searchBriefly(task: PeriodTask, gap: Gap): Solution | undefined;
  /** No schedule's highest demand is less, in per unit. */
  leastPeak(): number;
}
