// A horizon whose periods interact, and the best that is known of it.
import { costOfMoves, keepsLinks, linksOf, type Links } from '../../core/schedule.js';
import type { Setpoint } from '../../core/setpoint.js';
import { OuterApproximation } from '../../lp/outer-approximation.js';
import { boxHolds, wholeBox, type Box } from '../bounds/box.js';
import type { Solution } from '../flow/evaluate.js';
import type { Snapshot } from '../snapshot.js';
import type { Engine } from '../solve/engine.js';

export interface Schedule {
  answers: Solution[];
  /** With the moves. */
  cost: number;
}

export class CoupledHorizon {
  readonly links: Links;
  readonly snapshots: Snapshot[];
  readonly boxes: Box[];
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
  }

  /** True if the answer is news: no answer with the same linked settings is as cheap. */
  remember(period: number, answer: Solution): boolean {
    const key = this.linkedSettings(answer.setpoint).join();
    const known = this.pool[period].get(key);
    if (known && known.cost <= answer.cost + this.snapshots[period].costs.resolution) return false;
    this.pool[period].set(key, answer);
    return true;
  }

  answersIn(period: number, box: Box): Solution[] {
    return [...this.pool[period].values()].filter(({ setpoint }) => boxHolds(box, setpoint));
  }

  /** The linked taps' positions, then the batteries' power. */
  linkedSettings({ positions, p }: Setpoint): number[] {
    return [...this.links.taps.map((c) => positions[c]), ...this.links.batteries.map((g) => p[g])];
  }

  /** The schedule of these answers, if it keeps the move limits and the stores. It becomes the best if it is. */
  offer(answers: readonly (Solution | undefined)[]): Schedule | undefined {
    const whole = answers.filter((answer) => answer !== undefined);
    if (whole.length < this.snapshots.length) return undefined;
    const { tree } = this.engine;
    const setpoints = whole.map(({ setpoint }) => setpoint);
    whole.forEach((answer, t) => this.remember(t, answer));
    if (!keepsLinks(tree, setpoints)) return undefined;
    const schedule = {
      answers: whole,
      cost: whole.reduce((sum, { cost }) => sum + cost, costOfMoves(tree, setpoints)),
    };
    if (!this.incumbent || schedule.cost < this.incumbent.cost) this.incumbent = schedule;
    return schedule;
  }
}
