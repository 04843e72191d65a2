import type { SolveOptions } from './result.js';

/** A linear program's row costs about as much to solve again as this many nodes cost to sweep. */
const ROW_WORK = 60;

/**
 * The clock, the user's wish to stop, and a count of the work done, in nodes swept. Without a time limit, hopeless
 * searches end by that count and not by the clock, so that a file gets the same answer on every machine.
 */
export class Effort {
  work = 0;
  private readonly started = performance.now();
  private interrupted = false;
  private reserved = 0;

  constructor(private readonly options: Pick<SolveOptions, 'timeLimit' | 'shouldStop'>) {}

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  get secondsLeft(): number {
    return (this.options.timeLimit ?? Infinity) - this.reserved - this.seconds;
  }

  get hasTimeLimit(): boolean {
    return this.options.timeLimit !== undefined;
  }

  /** Whether a stop has been noticed, without asking again. */
  get wasInterrupted(): boolean {
    return this.interrupted;
  }

  readonly isInterrupted = (): boolean =>
    (this.interrupted ||= (this.hasTimeLimit && this.secondsLeft <= 0) || (this.options.shouldStop?.() ?? false));

  /** Keeps so many seconds of a time limit back, for what must still be done once the search has stopped. */
  reserve(seconds: number): void {
    this.reserved = seconds;
  }

  spendOnSolve(rows: number): void {
    this.work += ROW_WORK * (rows + 100);
  }

  /** A stop test that counts each poll as a step over so many nodes, unless told others, and gives up after so much work. */
  allowance(usualNodes: number, work: number): (nodes?: number) => boolean {
    const last = this.work + work;
    return (nodes = usualNodes) => (this.work += nodes + 20) > last || this.isInterrupted();
  }
}
