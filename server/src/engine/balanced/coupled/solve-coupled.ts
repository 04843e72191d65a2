// Branch and price over a horizon whose periods are tied by moves, stored energy or the peak.
import { hasContinuousControls } from '../../core/inverters.js';
import { clamp } from '../../core/numbers.js';
import type { Plan, PlanRequest } from '../../core/plan.js';
import { drawnFromStore } from '../../core/stores.js';
import { GOOD_ENOUGH, LINK_MISMATCH_MARGIN, OBJECTIVE_RESOLUTION } from '../../core/tolerances.js';
import type { LinearProgram } from '../../lp/highs.js';
import { BranchAndBound } from '../../search/branch-and-bound.js';
import { splitBox, type Box, type Split } from '../bounds/box.js';
import type { Outcome } from '../bounds/search.js';
import type { Engine } from '../solve/engine.js';
import { firstAnswers, planOf } from '../solve/independent.js';
import type { Aim } from '../solve/period.js';
import { solveEachPeriod } from '../solve/sharing.js';
import { Columns } from './columns.js';
import { CoupledHorizon } from './coupled-horizon.js';
import type { Linked, Mixture } from './master.js';
import { narrowToReachable } from './reach.js';
import {
  improveSchedule,
  offerIdleSchedules,
  roundedSchedule,
  scheduleFromSource,
  withStoresSettled,
} from './schedules.js';

const WORK = { shortAttempt: 1e7, most: 5e8 };
const MAX_ROUNDS = 200;
/** The costly ways to a schedule are tried every so many rounds, on the whole problem. */
const SCHEDULE_EVERY = 6;

interface Node {
  boxes: Box[];
  bound: number;
  prices?: Linked;
}

export async function solveCoupled(engine: Engine, aim: Aim, start?: PlanRequest['start']): Promise<Plan> {
  const { effort, tree } = engine;
  const shouldStop = effort.allowance(tree.size, aim.work ?? (effort.hasTimeLimit ? Infinity : WORK.most));
  const first = firstAnswers(engine, start);
  if (first.at(-1)?.bound === Infinity) return planOf(first);
  const coupled = new CoupledHorizon(engine, await engine.relaxation(), shouldStop);
  coupled.offer(first.map(({ incumbent }) => incumbent));
  // A solve that is stopped early should have a schedule to return.
  if (!coupled.incumbent) offerIdleSchedules(coupled, first);
  const search = new CoupledSearch(coupled, await engine.newProgram(), aim.gap);
  // A battery that owes nothing to the other periods gives a bound too weak to be worth sharpening.
  const apart = await engine.job.within(0.4, () =>
    solveEachPeriod(
      engine,
      { ...aim, gap: Math.max(aim.gap, search.settledGap * (coupled.links.batteries.length > 0 ? 4 : 0.25)) },
      first,
    ),
  );
  const alone = planOf(apart);
  if (!alone.schedule) return alone;
  const bound = search.run(apart, alone.bound + coupled.peak.price * coupled.peak.least);
  return { schedule: coupled.incumbent?.answers.map(({ setpoint }) => setpoint), bound };
}

class CoupledSearch {
  readonly settledGap: number;
  private readonly nodes = new BranchAndBound<Node>(() => this.cutoff);
  private startingWork = 0;

  constructor(
    private readonly coupled: CoupledHorizon,
    private readonly program: LinearProgram,
    private readonly gap: number,
  ) {
    const goodEnough = coupled.links.batteries.length > 0 ? GOOD_ENOUGH.battery : GOOD_ENOUGH.moves;
    this.settledGap = coupled.engine.job.options.gap ?? Math.max(gap, goodEnough);
  }

  /** Returns the bound. The best schedule is left in the horizon. */
  run(apart: readonly Outcome[], bound: number): number {
    const { coupled } = this;
    this.startingWork = coupled.engine.effort.work;
    apart.forEach(({ incumbent }, t) => incumbent && coupled.remember(t, incumbent));
    coupled.offer(apart.map(({ incumbent }) => incumbent));
    offerIdleSchedules(coupled, apart);
    // With inverters, narrowing takes longer than finding a schedule mostly does.
    if (!coupled.incumbent && hasContinuousControls(coupled.engine.tree)) bound = this.attemptWhole(bound);
    if (!coupled.incumbent && bound < Infinity) narrowToReachable(coupled);

    const root = { boxes: coupled.boxes, bound };
    this.nodes.add(root);
    this.nodes.run(
      (node) => this.branch(node, node === root),
      () => coupled.shouldStop(),
    );
    return Math.min(this.nodes.bound, coupled.incumbent?.cost ?? Infinity);
  }

  private get wantedGap(): number {
    return this.coupled.engine.effort.work - this.startingWork < WORK.shortAttempt ? this.gap : this.settledGap;
  }

  private get cutoff(): number {
    const { incumbent, snapshots, peak, engine } = this.coupled;
    const { moves = 0, switchings = 0 } = engine.tree.feeder.objective.weights;
    const resolution =
      snapshots.length * snapshots[0].costs.resolution + OBJECTIVE_RESOLUTION * (moves + switchings + peak.price);
    return incumbent
      ? incumbent.cost - Math.max(0.99 * this.wantedGap * Math.abs(incumbent.cost), resolution)
      : Infinity;
  }

  /** Returns the bound, raised. */
  private attemptWhole(bound: number): number {
    const columns = new Columns(this.coupled, this.program, this.coupled.boxes, 1, { bound });
    if (columns.begin()) this.generate(columns, true);
    return columns.bound;
  }

  private branch(node: Node, isRoot: boolean): Node[] | undefined {
    const columns = new Columns(this.coupled, this.program, node.boxes, 1, node);
    if (columns.bound < this.cutoff && columns.begin()) this.generate(columns, isRoot);
    const { bound, mixture, prices } = columns;
    if (bound < this.cutoff && mixture && !columns.isMatched && this.isDisproved(node.boxes)) return [];
    node.bound = bound;
    const choice =
      bound < this.cutoff && mixture ? (this.splitOf(node.boxes, mixture) ?? this.splitUnderPeak(mixture)) : undefined;
    if (!choice) return undefined;
    const parts = splitBox(node.boxes[choice.period], choice.split).map((box) => ({
      boxes: node.boxes.with(choice.period, box),
      bound,
      prices,
    }));
    return choice.isLowerNearer ? parts : parts.reverse();
  }

  private generate(columns: Columns, isRoot: boolean): void {
    const { coupled } = this;
    for (let round = 1; round <= MAX_ROUNDS && columns.bound < this.cutoff && !coupled.shouldStop(); round++) {
      const size = Math.abs(columns.mixture?.cost ?? columns.bound);
      const goesOn = columns.step(0.5 * this.wantedGap * size + 1e-10);
      const { mixture, boxes, bound } = columns;
      if (mixture && bound < this.cutoff) {
        const isClose = mixture.cost - bound < 3 * this.settledGap * size;
        this.findSchedules(
          boxes,
          mixture,
          isRoot && (!goesOn || round % SCHEDULE_EVERY === 0),
          !goesOn || (isRoot && isClose),
        );
      }
      const open = coupled.incumbent
        ? (coupled.incumbent.cost - Math.min(bound, this.nodes.bound)) / Math.abs(coupled.incumbent.cost)
        : 1;
      coupled.engine.job.report(
        'Scheduling across the periods',
        0.4 + 0.6 * Math.min(1, Math.sqrt(this.settledGap / open) || 0),
      );
      if (!goesOn) return;
    }
  }

  private findSchedules(boxes: readonly Box[], mixture: Mixture, thoroughly: boolean, quickly: boolean): void {
    if (!thoroughly && !quickly) return;
    const { coupled } = this;
    const before = coupled.incumbent;
    const settled = withStoresSettled(coupled, boxes, mixture);
    const hasTaps = coupled.links.controls.length > 0;
    const found = (hasTaps ? [1e-6, 0.5, 1 - 1e-6] : [0]).map((lift) =>
      roundedSchedule(coupled, settled, mixture, lift),
    );
    if (thoroughly && hasTaps) found.push(scheduleFromSource(coupled, settled, mixture));
    const cheapest = found
      .filter((schedule) => schedule !== undefined)
      .sort((a, b) => a.cost - b.cost)
      .at(0);
    const isCheap = !hasContinuousControls(coupled.engine.tree);
    if (cheapest && (thoroughly || (isCheap && coupled.incumbent !== before))) improveSchedule(coupled, cheapest);
  }

  private isDisproved(boxes: readonly Box[]): boolean {
    const columns = new Columns(this.coupled, this.program, boxes, 0, { bound: 0 });
    for (
      let round = 0;
      round < MAX_ROUNDS && columns.bound <= LINK_MISMATCH_MARGIN && !this.coupled.shouldStop();
      round++
    ) {
      if (!columns.step(LINK_MISMATCH_MARGIN / 10)) break;
    }
    return columns.bound > LINK_MISMATCH_MARGIN;
  }

  /** Splits the linked setting on which a period's mixed answers disagree the most. */
  private splitOf(
    boxes: readonly Box[],
    { settings, shares }: Mixture,
  ): { period: number; split: Split; isLowerNearer: boolean } | undefined {
    const { coupled } = this;
    const { controls: taps, batteries } = coupled.links;
    let chosen: ReturnType<CoupledSearch['splitOf']>;
    let most = 1e-7;
    settings.forEach((linked, period) =>
      linked.forEach((value, k) => {
        const mixed = shares[period].map(({ answer, share }) => ({
          at: coupled.linkedSettings(answer.setpoint)[k],
          share,
        }));
        const mean = mixed.reduce((sum, { at, share }) => sum + share * at, 0);
        const spread = mixed.reduce((sum, { at, share }) => sum + share * Math.abs(at - value), 0);
        const isTap = k < taps.length;
        const index = isTap ? taps[k] : 2 * batteries[k - taps.length];
        const [low, high] = boxes[period][isTap ? 'positions' : 'power'].subarray(2 * index);
        const inverter = coupled.engine.tree.inverters[index / 2];
        // A battery that may go either way can waste energy in the mixture, which no real one can.
        const wastes =
          !isTap && low < 0 && high > 0 && inverter.kind === 'battery' && drawnFromStore(inverter.element, 1) > 1;
        const score = isTap ? spread : (0.1 * spread + (wastes ? 0.02 * (high - low) : 0)) / inverter.size;
        if (score <= most || high - low < 1e-7) return;
        most = score;
        const middle = (value + mean) / 2;
        const at = isTap
          ? clamp(Math.floor(middle), low, high - 1)
          : wastes
            ? 0
            : clamp(middle, 0.9 * low + 0.1 * high, 0.1 * low + 0.9 * high);
        chosen = {
          period,
          split: { ranges: isTap ? 'positions' : 'power', index, at },
          isLowerNearer: value < at + (isTap ? 0.5 : 0),
        };
      }),
    );
    return chosen;
  }

  /** Under a peak, mixing positions that are not linked can pay too. It splits where the lesser answer has the most share. */
  private splitUnderPeak({ shares }: Mixture): ReturnType<CoupledSearch['splitOf']> {
    if (this.coupled.peak.price === 0) return undefined;
    const choices = shares.flatMap(([main, ...others], period) =>
      others.flatMap(({ answer, share }) => {
        const [own, other] = [main.answer.setpoint.positions, answer.setpoint.positions];
        const index = own.findIndex((position, c) => position !== other[c]);
        if (index < 0) return [];
        const split: Split = { ranges: 'positions', index, at: Math.floor((own[index] + other[index]) / 2) };
        return [{ period, split, isLowerNearer: own[index] < other[index], share }];
      }),
    );
    return choices.sort((a, b) => b.share - a.share).at(0);
  }
}
