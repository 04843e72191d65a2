// Periods that do not interact are shared out among threads. Each takes the next period that none has taken.
// A period's answer depends on nothing but the period, so the result is the same however they fall.
import type { Problem } from '../../core/evaluator.js';
import { Job } from '../../core/job.js';
import type { Iteration, SolveOptions } from '../../core/result.js';
import type { Outcome } from '../bounds/search.js';
import { balancedEvaluator } from '../snapshot.js';
import { Engine } from './engine.js';
import { solvePeriod, type Aim } from './period.js';

/** What another thread needs to join in. It survives structured cloning. */
export interface Share {
  problem: Problem;
  options: Pick<SolveOptions, 'epsilon' | 'zeta' | 'timeLimit'>;
  aim: Aim;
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

const [NEXT, STOP] = [0, 1];
/** A thread takes a while to start and to warm up, so it is called only for at least this many seconds of work. */
const WORTH_SHARING = 1;
const LONG_ENOUGH_TO_JUDGE = 0.2;

/** Improves on what is known of each period. It ends early if one has no answer. */
export async function solveEachPeriod(engine: Engine, aim: Aim, known: readonly Outcome[]): Promise<Outcome[]> {
  const outcomes = [...known];
  if (known.at(-1)?.bound === Infinity) return outcomes;
  const { effort, job } = engine;
  const { options } = job;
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
      problem: engine.evaluator.problem,
      options: { epsilon: options.epsilon, zeta: options.zeta, timeLimit },
      aim,
      known,
      board,
    });
  };
  try {
    for (const [t, outcome] of await takePeriods(engine, { aim, known, board }, onBegin)) {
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

export async function takeShare(share: Share): Promise<Finished> {
  const shouldStop = (): boolean => Atomics.load(share.board, STOP) !== 0;
  const job = new Job({ ...share.options, shouldStop });
  const engine = new Engine(balancedEvaluator(share.problem.feeder).under(share.problem), job);
  try {
    return { outcomes: await takePeriods(engine, share), iterations: job.iterations };
  } finally {
    engine.dispose();
  }
}

async function takePeriods(
  engine: Engine,
  { aim, known, board }: Pick<Share, 'aim' | 'known' | 'board'>,
  onBegin?: (period: number) => void,
): Promise<Finished['outcomes']> {
  const outcomes: Finished['outcomes'] = [];
  for (;;) {
    const t = Atomics.add(board, NEXT, 1);
    if (engine.effort.isInterrupted()) Atomics.store(board, STOP, 1);
    if (t >= known.length || Atomics.load(board, STOP)) return outcomes;
    onBegin?.(t);
    const outcome = await solvePeriod(engine, t, aim, known[t]);
    outcomes.push([t, outcome]);
    if (outcome.bound === Infinity) Atomics.store(board, STOP, 1);
  }
}
