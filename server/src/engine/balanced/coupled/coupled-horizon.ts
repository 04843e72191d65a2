// A horizon whose periods interact, and the best that is known of it.
import { costOfMoves, costOfPeak, keepsLinks, linksOf, priceOfPeak, type Links } from '../../core/schedule.js';
import type { Setpoint } from '../../core/setpoint.js';
import { OuterApproximation } from '../../lp/outer-approximation.js';
import { boxHolds, copyBox, wholeBox, type Box } from '../bounds/box.js';
import type { Solution } from '../flow/evaluate.js';
import type { Snapshot } from '../snapshot.js';
import type { Engine } from '../solve/engine.js';

export interface Schedule {
  answers: Solution[];
  /** With the moves and the peak. */
  cost: number;
}

export class CoupledHorizon {
  readonly links: Links;
  readonly snapshots: Snapshot[];
  readonly boxes: Box[];
  /** What each per unit of the highest demand costs, and a bound below that demand. Both are 0 where it costs nothing. */
  readonly peak: { price: number; least: number };
  /** Every answer met so far in each period: the columns of the master problem. */
  private readonly pool: Map<string, Solution>[];
  incumbent?: Schedule;

  constructor(
    readonly engine: Engine,
    readonly relaxation: OuterApproximation,
    readonly shouldStop: (nodes?: number) => boolean,
  ) {
    const { tree, snapshotAt } = engine;
    this.links = linksOf(tree);
    this.snapshots = Array.from({ length: tree.feeder.horizon.periods }, (_, t) => snapshotAt(t));
    this.boxes = this.snapshots.map(wholeBox);
    this.pool = this.snapshots.map(() => new Map<string, Solution>());
    const price = priceOfPeak(tree);
    this.peak = { price, least: price > 0 ? this.leastPeak() : 0 };
  }

  /** True if the answer is news: no answer with the same linked settings and demand is as cheap. */
  remember(period: number, answer: Solution): boolean {
    const key = [...this.linkedSettings(answer.setpoint), this.peak.price > 0 && answer.demand.toFixed(9)].join();
    const known = this.pool[period].get(key);
    if (known && known.cost <= answer.cost + this.snapshots[period].costs.resolution) return false;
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
    if (whole.length < this.snapshots.length) return undefined;
    const { tree } = this.engine;
    const setpoints = whole.map(({ setpoint }) => setpoint);
    whole.forEach((answer, t) => this.remember(t, answer));
    if (!keepsLinks(tree, setpoints)) return undefined;
    const demands = whole.map(({ demand }) => demand);
    const ofLinks = costOfMoves(tree, setpoints) + costOfPeak(tree, demands);
    const schedule = { answers: whole, cost: whole.reduce((sum, { cost }) => sum + cost, ofLinks) };
    if (!this.incumbent || schedule.cost < this.incumbent.cost) this.incumbent = schedule;
    return schedule;
  }

  /** A period without any answer leaves ranges that mean nothing, but then every bound holds. */
  private leastPeak(): number {
    const { sweep } = this.engine.workspace;
    return this.snapshots.reduce((peak, snapshot, t) => {
      sweep.tighten(snapshot, copyBox(this.boxes[t]));
      return Math.max(
        peak,
        snapshot.tree.sources.reduce((sum, node) => sum + sweep.p[2 * node], 0),
      );
    }, -Infinity);
  }
}
