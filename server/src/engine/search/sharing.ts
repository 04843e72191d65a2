// Periods that do not interact are shared out among threads. Each takes the next period that none has taken.
// A period's answer depends on nothing but the period, so the result is the same however they fall.
import type { Problem } from '../core/evaluator.js';
import { Job } from '../core/job.js';
import type { Iteration, SolveOptions } from '../core/result.js';
import type { Gap, Outcome } from './outcome.js';

/** What another thread needs to join in. It survives structured cloning. */
export interface Share {
  problem: Problem;
  options: Pick<SolveOptions, 'epsilon' | 'zeta' | 'timeLimit'>;
  /** With whatever else the method of the problem's power flow needs. */
  aim: Gap;
  known: readonly Outcome[];
  /** In shared memory: the next period to take, and whether to stop. */
  board: Int32Array;
}

export interface Finished {
  outcomes: [period: number, outcome: Outcome][];
  iterations: Iteration[];
}

/** Other threads, each running `takeShare`. `finish` waits for them and calls `poll` meanwhile; `dismiss` ends them. */
export type WorkerPool = (share: Share) => { finish: (poll: () => void) => Promise<Finished[]>; dismiss: () => void };

/** Improves on what is known of one period. */
type Solve = (period: number, known: Outcome) => Outcome | Promise<Outcome>;

const [NEXT, STOP] = [0, 1];
/** A thread takes a while to start and to warm up, so it is called only for at least this many seconds of work. */
const WORTH_SHARING = 1;
const LONG_ENOUGH_TO_JUDGE = 0.2;

/** Improves on what is known of each period. It ends early if one has no answer. */
export async function sharePeriods(
  job: Job,
  { problem, aim, known }: Pick<Share, 'problem' | 'aim' | 'known'>,
  solve: Solve,
): Promise<Outcome[]> {
  const outcomes = [...known];
  if (known.at(-1)?.bound === Infinity) return outcomes;
  const { effort, options } = job;
  const periods = known.length;
  const board = new Int32Array(options.pool ? new SharedArrayBuffer(8) : new ArrayBuffer(8));
  const began = effort.seconds;
  let pool: ReturnType<WorkerPool> | undefined;
  let own = 0;
  const onBegin = (t: number): void => {
    job.reportPeriod(t, periods);
    const spent = effort.seconds - began;
    if (pool || spent < LONG_ENOUGH_TO_JUDGE || (spent / t) * (periods - t - 1) < WORTH_SHARING) return;
    const timeLimit = effort.hasTimeLimit ? effort.secondsLeft : undefined;
    pool = options.pool?.({
      problem,
      options: { epsilon: options.epsilon, zeta: options.zeta, timeLimit },
      aim,
      known,
      board,
    });
  };
  try {
    for (const [t, outcome] of await takePeriods(job, { known, board }, solve, onBegin)) {
      outcomes[t] = outcome;
      own++;
    }
    const poll = (): void => void (effort.isInterrupted() && Atomics.store(board, STOP, 1));
    const othersTookSome = own < Math.min(periods, Atomics.load(board, NEXT) - 1);
    for (const finished of (othersTookSome && (await pool?.finish(poll))) || []) {
      for (const [t, outcome] of finished.outcomes) outcomes[t] = outcome;
      for (const iteration of finished.iterations) job.record(iteration);
    }
    job.iterations.sort((a, b) => a.period - b.period);
    return outcomes;
  } finally {
    pool?.dismiss();
  }
}

export async function joinShare(
  share: Share,
  begin: (job: Job) => { solve: Solve; dispose?: () => void },
): Promise<Finished> {
  const shouldStop = (): boolean => Atomics.load(share.board, STOP) !== 0;
  const job = new Job({ ...share.options, shouldStop });
  const { solve, dispose } = begin(job);
  try {
    return { outcomes: await takePeriods(job, share, solve), iterations: job.iterations };
  } finally {
    dispose?.();
  }
}

async function takePeriods(
  { effort }: Job,
  { known, board }: Pick<Share, 'known' | 'board'>,
  solve: Solve,
  onBegin?: (period: number) => void,
): Promise<Finished['outcomes']> {
  const outcomes: Finished['outcomes'] = [];
  for (;;) {
    const t = Atomics.add(board, NEXT, 1);
    if (effort.isInterrupted()) Atomics.store(board, STOP, 1);
    if (t >= known.length || Atomics.load(board, STOP)) return outcomes;
    onBegin?.(t);
    const outcome = await solve(t, known[t]);
    outcomes.push([t, outcome]);
    if (outcome.bound === Infinity) Atomics.store(board, STOP, 1);
  }
}
