// Asks the engine whether any setting meets some terms in a period. The first that does ends the search.
import type { Feeder } from '../../network/feeder.js';
import { powerIsFixed, wholeBox, type Box } from '../balanced/bounds/box.js';
import { lagrangianBound } from '../balanced/bounds/lagrangian-bound.js';
import { Search, workspaceFor, type Goal, type Workspace } from '../balanced/bounds/search.js';
import type { Outcome } from '../search/outcome.js';
import { skeletonOf } from '../balanced/bounds/skeleton.js';
import { searchInTurns } from '../balanced/bounds/turns.js';
import { checkSetpoint } from '../balanced/flow/evaluate.js';
import type { PowerFlow } from '../balanced/flow/power-flow.js';
import { balancedEvaluator, presentIn, type Snapshot } from '../balanced/snapshot.js';
import { Engine } from '../balanced/solve/engine.js';
import { searchWithInverters } from '../balanced/solve/period.js';
import type { Tree } from '../balanced/tree.js';
import { Job } from '../core/job.js';
import { linksOf } from '../core/schedule.js';
import { nearestWithin, type Setpoint } from '../core/setpoint.js';
import { asWritten, constraintsOf, limitsUnder, snapshotUnder, type Constraint, type Terms } from './constraints.js';
import type { Question, WorkBudget } from './work-budget.js';

/** A dive of this many splits for each control comes before tables are made. */
const DIVE_SPLITS = 6;

/** `unmet` is proven, and `met` has passed the AC power flow. */
export type Trial = { verdict: 'met'; setpoint: Setpoint } | { verdict: 'unmet' | 'undecided' };
export type Verdict = Trial['verdict'];

/** Settings to try, in order, before any search. */
type Hints = (Setpoint | undefined)[];
export type PeriodTrial = (period: number, ...hints: Hints) => Promise<Trial>;

export class Trials {
  readonly tree: Tree;
  readonly constraints: Constraint[];
  readonly written: Terms;
  /** The batteries whose stored energy ties the periods together. */
  readonly batteries: number[];
  /** Whether those may give only vars. Otherwise each period may use all that they can hold. */
  batteriesRest = false;
  private readonly engine: Engine;
  private readonly found: (Setpoint | undefined)[] = [];
  private latest?: Setpoint;
  private order?: number[];

  private constructor(
    feeder: Feeder,
    readonly workBudget: WorkBudget,
  ) {
    this.engine = new Engine(
      balancedEvaluator(forFeasibility(feeder)),
      new Job({ shouldStop: workBudget.isInterrupted }),
    );
    this.tree = this.engine.tree;
    this.constraints = constraintsOf(this.tree);
    this.written = asWritten(this.constraints);
    this.batteries = linksOf(this.tree).batteries;
  }

  /** Lends the trials of a feeder, and frees the solver's memory afterwards. */
  static async of<T>(feeder: Feeder, workBudget: WorkBudget, use: (trials: Trials) => Promise<T>): Promise<T> {
    const trials = new Trials(feeder, workBudget);
    try {
      return await use(trials);
    } finally {
      trials.engine.dispose();
    }
  }

  /** The periods that differ, those likeliest to fail first. */
  get periods(): readonly number[] {
    return (this.order ??= hardestFirst(this.tree.feeder));
  }

  today(period: number): Setpoint {
    return this.engine.evaluator.today(period);
  }

  snapshotAt(period: number): Snapshot {
    return this.engine.snapshotAt(period);
  }

  /** The power flow at a setting, by default the present one. It holds until the next call. */
  flowAt(period: number, setpoint?: Setpoint): PowerFlow | undefined {
    const snapshot = this.snapshotAt(period);
    const { flow } = this.engine.workspace;
    return flow.solve(snapshot, setpoint ?? presentIn(snapshot)) ? flow : undefined;
  }

  under(terms: Terms, question: Question = 'detail'): PeriodTrial {
    const limits = terms === this.written ? undefined : limitsUnder(this.tree, terms);
    // A workspace of its own keeps the solution that `flowAt` has lent.
    const workspace = workspaceFor(this.tree);
    return async (period, ...hints) => {
      const snapshot = this.snapshotAt(period);
      const trial = await this.attempt(limits ? snapshotUnder(snapshot, limits) : snapshot, workspace, question, hints);
      if (trial.verdict === 'met') this.latest = this.found[period] = trial.setpoint;
      return trial;
    };
  }

  /** Each period alone. A period that fails is tried first the next time. */
  async inEveryPeriod(terms: Terms, question?: Question): Promise<{ verdict: Verdict; period?: number }> {
    const tryIn = this.under(terms, question);
    for (const period of this.periods) {
      const { verdict } = await tryIn(period);
      if (verdict === 'met') continue;
      this.order = [period, ...this.periods.filter((other) => other !== period)];
      return { verdict, period };
    }
    return { verdict: 'met' };
  }

  private async attempt(snapshot: Snapshot, workspace: Workspace, question: Question, hints: Hints): Promise<Trial> {
    const { workBudget } = this;
    const { effort } = this.engine;
    if (workBudget.isInterrupted()) {
      workBudget.record(question, 0, false);
      return { verdict: 'undecided' };
    }
    const box = wholeBox(snapshot);
    if (this.batteriesRest) for (const g of this.batteries) box.power.fill(0, 4 * g, 4 * g + 2);
    const guesses = new Set([...hints, this.found[snapshot.period], this.latest, presentIn(snapshot)]);
    for (const guess of guesses) {
      const answer = guess && checkSetpoint(workspace.flow, snapshot, nearestWithin(snapshot.tree, box, guess));
      if (answer) return { verdict: 'met', setpoint: answer.setpoint };
    }
    const before = effort.work;
    const goal = { gap: Infinity, shouldStop: effort.allowance(snapshot.tree.size, workBudget.allowanceFor(question)) };
    const { incumbent, bound } = await this.search(snapshot, workspace, box, goal);
    workBudget.record(question, effort.work - before, incumbent !== undefined || bound === Infinity);
    if (incumbent) return { verdict: 'met', setpoint: incumbent.setpoint };
    return { verdict: bound === Infinity ? 'unmet' : 'undecided' };
  }

  private async search(snapshot: Snapshot, workspace: Workspace, box: Box, goal: Goal): Promise<Outcome> {
    const { size, controls } = snapshot.tree;
    const search = new Search(snapshot, workspace, box, goal);
    if (search.run(0)) return search.outcome;
    if (!powerIsFixed(box)) {
      if (!this.workBudget.isQuick) return searchWithInverters(this.engine, search);
      search.run(Infinity, lagrangianBound(snapshot.tree));
      return search.outcome;
    }
    if (search.run(DIVE_SPLITS * Math.min(controls.length, 1000 / size))) return search.outcome;
    const skeleton = skeletonOf(snapshot, workspace.sweep, box);
    return searchInTurns(skeleton ? new Search(snapshot, workspace, box, goal, undefined, skeleton) : search);
  }
}

/** The objective only steers a search for any answer, and the losses steer it best. */
export function forFeasibility(feeder: Feeder): Feeder {
  return { ...feeder, objective: { weights: { losses: 1 } } };
}

/** From the heaviest and the lightest net load inward, and only the first of periods that are alike. */
function hardestFirst({ horizon, profiles, loads, pvs }: Feeder): number[] {
  const kwOn = new Map<string | undefined, number>();
  for (const { profile, pKw } of loads) kwOn.set(profile, (kwOn.get(profile) ?? 0) + pKw);
  for (const { profile, pKw, fixed } of pvs) kwOn.set(profile, (kwOn.get(profile) ?? 0) - (fixed ? pKw : 0));
  const distinct = new Map<string, { period: number; kw: number }>();
  for (let period = horizon.periods - 1; period >= 0; period--) {
    const kw = profiles.reduce((sum, { name, values }) => sum + (kwOn.get(name) ?? 0) * values[period], 0);
    distinct.set(profiles.map(({ values }) => values[period]).join(), { period, kw });
  }
  const sorted = [...distinct.values()].sort((a, b) => b.kw - a.kw);
  return sorted.map((_, n) => sorted[n % 2 ? sorted.length - 1 - (n >> 1) : n >> 1].period);
}
