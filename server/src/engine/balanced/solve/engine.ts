import { workspaceFor, type Workspace } from '../bounds/search.js';
import { buildTree } from '../build-tree.js';
import type { Feeder } from '../../../network/feeder.js';
import type { Iteration, SolveOptions } from '../../core/result.js';
import { snapshotsOf, type Snapshot } from '../snapshot.js';
import type { Tree } from '../tree.js';
import { Effort } from '../../core/effort.js';
import { createLinearProgram, type LinearProgram } from '../../lp/highs.js';
import { OuterApproximation } from '../../lp/outer-approximation.js';
import type { Crew } from './sharing.js';

export interface EngineOptions extends SolveOptions {
  /** Without one, all periods are solved on the calling thread. */
  crew?: Crew;
}

/** Progress is reported no more often than this, in seconds, unless there is news. */
const PROGRESS_INTERVAL = 0.1;

/** What the steps of one solve share. It must be disposed, since HiGHS's memory is not collected. */
export class Engine {
  readonly effort: Effort;
  readonly tree: Tree;
  readonly snapshotAt: (period: number) => Snapshot;
  readonly workspace: Workspace;
  readonly iterations: Iteration[] = [];
  private readonly programs: LinearProgram[] = [];
  private cones?: OuterApproximation;
  private share = 1;
  private progress = { stage: 'Starting', done: 0, at: -Infinity };

  constructor(
    feeder: Feeder,
    readonly options: EngineOptions,
  ) {
    this.effort = new Effort(options);
    this.tree = buildTree(feeder);
    this.snapshotAt = snapshotsOf(this.tree);
    this.workspace = workspaceFor(this.tree);
  }

  /** HiGHS is loaded only when it is first needed. */
  async newProgram(): Promise<LinearProgram> {
    const program = await createLinearProgram();
    this.programs.push(program);
    return program;
  }

  async relaxation(): Promise<OuterApproximation> {
    return (this.cones ??= new OuterApproximation(await this.newProgram(), this.effort));
  }

  report(stage: string, done: number): void {
    if (!this.options.onProgress) return;
    const now = this.effort.seconds;
    const isDue = now - this.progress.at >= PROGRESS_INTERVAL;
    this.progress = {
      stage,
      done: Math.max(this.progress.done, Math.min(1, this.share * done)),
      at: isDue ? now : this.progress.at,
    };
    if (isDue) this.options.onProgress({ stage, done: this.progress.done });
  }

  /** Whether half of the present step's share of a time limit has passed. */
  get isPastHalfTime(): boolean {
    return this.effort.seconds > (this.share * (this.options.timeLimit ?? Infinity)) / 2;
  }

  /** Runs a first step whose progress, from 0 to 1, is this share of the whole. */
  async within<T>(share: number, step: () => Promise<T>): Promise<T> {
    this.share = share;
    const result = await step();
    this.share = 1;
    return result;
  }

  record(iteration: Iteration): void {
    this.iterations.push(iteration);
    this.options.onProgress?.({ stage: this.progress.stage, done: this.progress.done, iteration });
  }

  dispose(): void {
    for (const program of this.programs) program.dispose();
  }
}
