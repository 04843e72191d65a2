// Branch and price over a horizon whose periods are tied by moves, stored energy or the peak.
import { hasContinuousControls } from '../../core/inverters.js';
import { clamp } from '../../core/numbers.js';
import type { Plan } from '../../core/plan.js';
import { linksOf } from '../../core/schedule.js';
import { drawnFromStore } from '../../core/stores.js';
import { GOOD_ENOUGH, LINK_MISMATCH_MARGIN, OBJECTIVE_RESOLUTION } from '../../core/tolerances.js';
import { createLinearProgram, type LinearProgram } from '../../lp/highs.js';
import { BranchAndBound } from '../branch-and-bound.js';
import { splitBox, type Box, type Split } from './box.js';
import { type Outcome, planOf } from '../outcome.js';
import { Columns } from './columns.js';
import { CoupledHorizon } from './coupled-horizon.js';
import type { Linked, Mixture } from './master.js';
import type { PeriodSolver } from './period-solver.js';
import { narrowToReachable } from './reach.js';
import {
  improveSchedule,
  offerIdleSchedules,
  roundedSchedule,
  scheduleFromSource,
  withStoresSettled,
} from './schedules.js';

const SHORT_ATTEMPT_WORK = 1e7;
const MAX_ROUNDS = 200;
/** The costly ways to a schedule are tried every so many rounds, on the whole problem. */
const SCHEDULE_EVERY = 6;

interface Node {
  boxes: Box[];
  bound: number;
  prices?: Linked;
}

export interface CoupledRequest {
  gap: number;
  /** Any answer for each period, where one is known. */
  first: readonly Outcome[];
  /** Each period on its own, to this gap. */
  solveApart: (gap: number) => Promise<readonly Outcome[]>;
  shouldStop: (nodes?: number) => boolean;
}

export async function branchAndPrice(
  solver: PeriodSolver,
  { gap, first, solveApart, shouldStop }: CoupledRequest,
): Promise<Plan> {
  const coupled = new CoupledHorizon(solver, shouldStop);
  coupled.offer(first.map(({ incumbent }) => incumbent));
  // A solve that is stopped early should have a schedule to return.
  if (!coupled.incumbent) offerIdleSchedules(coupled, first);
  const apart = await solver.job.within(0.4, () => solveApart(gapApart(coupled, gap)));
  const alone = planOf(apart);
  if (!alone.schedule) return alone;
  const program = await createLinearProgram();
  try {
    const bound = new CoupledSearch(coupled, program, gap).run(
      apart,
      alone.bound + coupled.peak.price * coupled.peak.least,
    );
    return { schedule: coupled.incumbent?.answers.map(({ setpoint }) => setpoint), bound };
  } finally {
    program.dispose();
  }
}

type Solve = Pick<CoupledHorizon, 'devices' | 'job'>;

/** A battery that owes nothing to the other periods gives a bound too weak to be worth sharpening. */
export function gapApart(solve: Solve, gap: number): number {
  return Math.max(gap, settledGapOf(solve, gap) * (linksOf(solve.devices).batteries.length > 0 ? 4 : 0.25));
}

function settledGapOf({ devices, job }: Solve, gap: number): number {
  return (
    job.options.gap ?? Math.max(gap, linksOf(devices).batteries.length > 0 ? GOOD_ENOUGH.battery : GOOD_ENOUGH.moves)
  );
}

class CoupledSearch {
  private readonly settledGap: number;
  private readonly nodes = new BranchAndBound<Node>(() => this.cutoff);
  private startingWork = 0;

  constructor(
    private readonly coupled: CoupledHorizon,
    private readonly program: LinearProgram,
    private readonly gap: number,
  ) {
    this.settledGap = settledGapOf(coupled, gap);
  }

  /** Returns the bound. The best schedule is left in the horizon. */
  run(apart: readonly Outcome[], bound: number): number {
    const { coupled } = this;
    this.startingWork = coupled.job.effort.work;
    apart.forEach(({ incumbent }, t) => incumbent && coupled.remember(t, incumbent));
    coupled.offer(apart.map(({ incumbent }) => incumbent));
    offerIdleSchedules(coupled, apart);
    // With inverters, narrowing takes longer than finding a schedule mostly does.
    if (!coupled.incumbent && hasContinuousControls(coupled.devices)) bound = this.attemptWhole(bound);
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
    return this.coupled.job.effort.work - this.startingWork < SHORT_ATTEMPT_WORK ? this.gap : this.settledGap;
  }

  private get cutoff(): number {
    const { incumbent, costs, peak, devices } = this.coupled;
    const { moves = 0, switchings = 0 } = devices.feeder.objective.weights;
    const resolution = costs.length * costs[0].resolution + OBJECTIVE_RESOLUTION * (moves + switchings + peak.price);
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
      coupled.job.report(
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
    const isCheap = !hasContinuousControls(coupled.devices);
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
        const inverter = coupled.devices.inverters[index / 2];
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
