import type { WorkerPool } from '../search/sharing.js';
import { Effort } from './effort.js';
import type { Iteration, Progress, SolveOptions } from './result.js';

export interface EngineOptions extends SolveOptions {
  /** Without one, all periods are solved on the calling thread. */
  pool?: WorkerPool;
}

/** Progress is reported no more often than this, in seconds, unless there is news. */
const PROGRESS_INTERVAL = 0.1;

/** One solve as its caller sees it: the options, the clock, the progress and the iterations. */
export class Job {
  readonly effort: Effort;
  readonly iterations: Iteration[] = [];
  private share = 1;
  private progress = { stage: 'Starting', done: 0, at: -Infinity };

  constructor(readonly options: EngineOptions) {
    this.effort = new Effort(options);
  }

  /** Whether half of the present step's share of a time limit has passed. */
  get isPastHalfTime(): boolean {
    const { seconds, secondsLeft } = this.effort;
    return seconds > (this.share * (seconds + secondsLeft)) / 2;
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

  /** `period` is counted from 0. */
  reportPeriod(period: number, periods: number): void {
    this.report(periods > 1 ? `Solving period ${period + 1} of ${periods}` : 'Solving', period / periods);
  }

  record(iteration: Iteration): void {
    this.iterations.push(iteration);
    this.options.onProgress?.({ stage: this.progress.stage, done: this.progress.done, iteration });
  }

  /** Runs a first step whose progress, from 0 to 1, is this share of the whole. */
  async within<T>(share: number, step: () => Promise<T>): Promise<T> {
    this.share = share;
    const result = await step();
    this.share = 1;
    return result;
  }

  /** A further solve that serves this one. It gets a share of the time that is left, and its iterations are not kept. */
  aside(stage: string, shareOfTime = 1): Job {
    const { effort, options } = this;
    return new Job({
      pool: options.pool,
      timeLimit: effort.hasTimeLimit ? shareOfTime * effort.secondsLeft : undefined,
      shouldStop: effort.isInterrupted,
      onProgress: options.onProgress && (({ done }: Progress) => this.report(stage, done)),
    });
  }
}
