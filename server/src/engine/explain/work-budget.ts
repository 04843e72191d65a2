import { Effort } from '../core/effort.js';
import type { SolveOptions } from '../core/result.js';

export interface CheckOptions extends Pick<SolveOptions, 'timeLimit' | 'shouldStop'> {
  /** Only what a short search can show, with no linear program. */
  quick?: boolean;
}

/** The one question whether the limits can be met, one of the many that explain the answer, or an aside. */
export type Question = 'verdict' | 'detail' | 'aside';

/** In nodes swept, so that a file gets the same words on every machine. */
const WORK = {
  quick: { verdict: 5e5, detail: 1e5, aside: 2e4, allDetails: 1e6 },
  full: { verdict: 2e8, detail: 3e6, aside: 1e5, allDetails: 4e7 },
};

/** How much work each question may take. One that runs out is left undecided. */
export class WorkBudget {
  /** Whether every question so far was decided. */
  sufficed = true;
  readonly isQuick: boolean;
  readonly isInterrupted: () => boolean;
  private readonly work: (typeof WORK)['full'];
  private spentOnDetails = 0;

  constructor(options: CheckOptions) {
    this.isQuick = options.quick ?? false;
    this.isInterrupted = new Effort(options).isInterrupted;
    this.work = this.isQuick ? WORK.quick : WORK.full;
  }

  allowanceFor(question: Question): number {
    const { work, spentOnDetails } = this;
    return question === 'verdict' ? work.verdict : Math.min(work[question], work.allDetails - spentOnDetails);
  }

  record(question: Question, work: number, isDecided: boolean): void {
    if (question !== 'verdict') this.spentOnDetails += work;
    this.sufficed &&= isDecided;
  }
}
