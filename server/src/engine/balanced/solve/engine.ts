import type { Effort } from '../../core/effort.js';
import type { Evaluator } from '../../core/evaluator.js';
import type { Job } from '../../core/job.js';
import { createLinearProgram, type LinearProgram } from '../../lp/highs.js';
import { OuterApproximation } from '../../lp/outer-approximation.js';
import { workspaceFor, type Workspace } from '../bounds/search.js';
import type { BalancedFlow } from '../flow/network-flow.js';
import { snapshotOf, type Snapshot } from '../snapshot.js';
import type { Tree } from '../tree.js';

/** What the steps of one solve on the tree share. It must be disposed, since HiGHS's memory is not collected. */
export class Engine {
  readonly effort: Effort;
  readonly tree: Tree;
  readonly workspace: Workspace;
  private readonly programs: LinearProgram[] = [];
  private cones?: OuterApproximation;

  constructor(
    readonly evaluator: Evaluator<BalancedFlow>,
    readonly job: Job,
  ) {
    const { flow, problem } = evaluator;
    this.effort = job.effort;
    this.tree = problem.feeder === flow.devices.feeder ? flow.devices : { ...flow.devices, feeder: problem.feeder };
    this.workspace = workspaceFor(flow.devices);
  }

  readonly snapshotAt = (period: number): Snapshot => snapshotOf(this.evaluator, period);

  /** HiGHS is loaded only when it is first needed. */
  async newProgram(): Promise<LinearProgram> {
    const program = await createLinearProgram();
    this.programs.push(program);
    return program;
  }

  async relaxation(): Promise<OuterApproximation> {
    return (this.cones ??= new OuterApproximation(await this.newProgram(), this.effort));
  }

  dispose(): void {
    for (const program of this.programs) program.dispose();
  }
}
