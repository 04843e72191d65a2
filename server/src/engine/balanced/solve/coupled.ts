// The tree's part in branch and price.
import type { Evaluator } from '../../core/evaluator.js';
import type { Job } from '../../core/job.js';
import type { Plan, PlanRequest } from '../../core/plan.js';
import type { Setpoint } from '../../core/setpoint.js';
import type { OuterApproximation } from '../../lp/outer-approximation.js';
import type { PeriodSolver, PeriodTask } from '../../search/coupled/period-solver.js';
import { branchAndPrice } from '../../search/coupled/solve-coupled.js';
import { planOf, type Gap, type Outcome, type Solution } from '../../search/outcome.js';
import { powerIsFixed, wholeBox, type Box } from '../bounds/box.js';
import { Search } from '../bounds/search.js';
import { optimizeDispatch } from '../flow/dispatch.js';
import { checkSetpoint } from '../flow/evaluate.js';
import type { Snapshot } from '../snapshot.js';
import type { Engine } from './engine.js';
import { firstAnswers, solveEachPeriod } from './independent.js';
import { finishWithCones, needsCones, searchPositions, type Aim } from './period.js';

/** Without a time limit: about a minute's. */
const WORK = 5e8;
const BRIEF_SPLITS = 40;

export async function solveCoupled(engine: Engine, aim: Aim, start?: PlanRequest['start']): Promise<Plan> {
  const { effort, tree } = engine;
  const shouldStop = effort.allowance(tree.size, aim.work ?? (effort.hasTimeLimit ? Infinity : WORK));
  const first = firstAnswers(engine, start);
  if (first.at(-1)?.bound === Infinity) return planOf(first);
  return branchAndPrice(new TreeSolver(engine, await engine.relaxation()), {
    gap: aim.gap,
    first,
    solveApart: (gap) => solveEachPeriod(engine, { ...aim, gap }, first),
    shouldStop,
  });
}

class TreeSolver implements PeriodSolver {
  readonly evaluator: Evaluator;
  readonly job: Job;
  private readonly snapshots: Snapshot[];
  private readonly wholeBoxes: Box[];

  constructor(
    private readonly engine: Engine,
    private readonly relaxation: OuterApproximation,
  ) {
    ({ evaluator: this.evaluator, job: this.job } = engine);
    this.snapshots = Array.from({ length: engine.tree.feeder.horizon.periods }, (_, t) => engine.snapshotAt(t));
    this.wholeBoxes = this.snapshots.map(wholeBox);
  }

  judge(period: number, setpoint: Setpoint): Solution | undefined {
    return checkSetpoint(this.engine.workspace.flow, this.snapshots[period], setpoint);
  }

  dispatch(task: PeriodTask, start: Setpoint): Solution | undefined {
    return optimizeDispatch(this.engine.workspace.flow, this.snapshotOf(task), task.box, start, task.shouldStop);
  }

  search(task: PeriodTask, gap: Gap, known?: Solution): Outcome {
    const { workspace } = this.engine;
    const [snapshot, box, goal] = [this.snapshotOf(task), this.boxOf(task), { ...gap, shouldStop: task.shouldStop }];
    if (powerIsFixed(box) || snapshot.excessCost > 0) return searchPositions(workspace, snapshot, box, goal, known);
    const search = new Search(snapshot, workspace, box, goal, known);
    return needsCones(search) ? finishWithCones(search, this.relaxation) : search.outcome;
  }

  searchBriefly(task: PeriodTask, gap: Gap): Solution | undefined {
    const goal = { ...gap, shouldStop: task.shouldStop };
    const search = new Search(this.snapshotOf(task), this.engine.workspace, this.boxOf(task), goal);
    search.run(BRIEF_SPLITS);
    return search.incumbent;
  }

  /** A period without any answer leaves ranges that mean nothing, but then every bound holds. */
  leastPeak(): number {
    const { sweep } = this.engine.workspace;
    return this.snapshots.reduce((peak, snapshot) => {
      sweep.tighten(snapshot, wholeBox(snapshot));
      const demand = snapshot.tree.sources.reduce((sum, node) => sum + sweep.p[2 * node], 0);
      return Math.max(peak, demand);
    }, -Infinity);
  }

  private snapshotOf({ period, priced }: PeriodTask): Snapshot {
    const own = this.snapshots[period];
    return priced ? { ...own, costs: priced.costs, excessCost: priced.weight * own.excessCost } : own;
  }

  private boxOf({ period, box: { positions, power, voltages } }: PeriodTask): Box {
    return { positions, power, voltages, v: this.wholeBoxes[period].v };
  }
}
