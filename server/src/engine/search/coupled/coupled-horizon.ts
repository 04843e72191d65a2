// A horizon whose periods interact, and the best that is known of it.
import { costOfMoves, costOfPeak, keepsLinks, linksOf, priceOfPeak, type Links } from '../../core/schedule.js';
import { boxHolds, settingRanges, type Setpoint } from '../../core/setpoint.js';
import type { Devices } from '../../core/controls.js';
import type { Job } from '../../core/job.js';
import type { Costs } from '../../core/objective.js';
import type { PeriodSolver } from './period-solver.js';
import type { Box } from './box.js';
import type { Solution } from '../outcome.js';

export interface Schedule {
  answers: Solution[];
  /** With the moves and the peak. */
  cost: number;
}

export class CoupledHorizon {
  readonly links: Links;
  readonly devices: Devices;
  readonly job: Job;
  /** By period, as are the boxes. */
  readonly costs: Costs[];
  readonly boxes: Box[];
  /** What each per unit of the highest demand costs, and a bound below that demand. Both are 0 where it costs nothing. */
  readonly peak: { price: number; least: number };
  /** Every answer met so far in each period: the columns of the master problem. */
  private readonly pool: Map<string, Solution>[];
  incumbent?: Schedule;

  constructor(
    readonly solver: PeriodSolver,
    readonly shouldStop: (nodes?: number) => boolean,
  ) {
    const { evaluator, job } = solver;
    const devices = (this.devices = evaluator.devices);
    this.job = job;
    this.links = linksOf(devices);
    this.costs = Array.from({ length: devices.feeder.horizon.periods }, (_, t) => evaluator.costsAt(t));
    this.boxes = this.costs.map((_, t) => settingRanges(devices, evaluator.rangesAt(t)));
    this.pool = this.costs.map(() => new Map<string, Solution>());
    const price = priceOfPeak(devices);
    this.peak = { price, least: price > 0 ? solver.leastPeak() : 0 };
  }

  /** True if the answer is news: no answer with the same linked settings and demand is as cheap. */
  remember(period: number, answer: Solution): boolean {
    const key = [...this.linkedSettings(answer.setpoint), this.peak.price > 0 && answer.demand.toFixed(9)].join();
    const known = this.pool[period].get(key);
    if (known && known.cost <= answer.cost + this.costs[period].resolution) return false;
    this.pool[period].set(key, answer);
    return true;
  }

  answersIn(period: number, box: Box): Solution[] {
    return [...this.pool[period].values()].filter(({ setpoint }) => boxHolds(box, setpoint));
  }

  /** An answer's cost, with what it would add to a peak of this height. */
  costBeside({ cost, demand }: Solution, peak: number): number {
    return cost + this.peak.price * Math.max(0, demand - peak);
  }

  /** The linked controls' positions, then the batteries' power. */
  linkedSettings({ positions, p }: Setpoint): number[] {
    return [...this.links.controls.map((c) => positions[c]), ...this.links.batteries.map((g) => p[g])];
  }

  /** The schedule of these answers, if it keeps the move limits and the stores. It becomes the best if it is. */
  offer(answers: readonly (Solution | undefined)[]): Schedule | undefined {
    const whole = answers.filter((answer) => answer !== undefined);
    if (whole.length < this.boxes.length) return undefined;
    const { devices } = this;
    const setpoints = whole.map(({ setpoint }) => setpoint);
    whole.forEach((answer, t) => this.remember(t, answer));
    if (!keepsLinks(devices, setpoints)) return undefined;
    const demands = whole.map(({ demand }) => demand);
    const ofLinks = costOfMoves(devices, setpoints) + costOfPeak(devices, demands);
    const schedule = { answers: whole, cost: whole.reduce((sum, { cost }) => sum + cost, ofLinks) };
    if (!this.incumbent || schedule.cost < this.incumbent.cost) this.incumbent = schedule;
    return schedule;
  }
}
