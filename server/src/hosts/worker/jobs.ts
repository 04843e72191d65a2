import { solveAndExplain } from '../../engine/explain/solve-and-explain.js';
import type { Feeder } from '../../network/feeder.js';
import type { SolveOptions, SolveResult } from '../../engine/core/result.js';
import { compareMethods } from '../../studies/compare/compare.js';
import { crewOf } from './crew.js';
import { MODEL_JOBS } from './model-job.js';
import { LIVE_JOBS } from './live-jobs.js';
import type { JobContext, JobTable } from './protocol.js';
import { READ_JOBS } from './read-job.js';

export interface SolveInput {
  feeder: Feeder;
  options: Omit<SolveOptions, keyof JobContext>;
}

/** All that the worker can do. `WorkerHost.run` takes its types from this table. */
export const JOBS = {
  ...READ_JOBS,
  ...MODEL_JOBS,
  ...LIVE_JOBS,
  solve: ({ feeder, options }: SolveInput, context: JobContext): Promise<SolveResult> =>
    solveAndExplain(feeder, { ...options, ...context, crew: crewOf(options.threads) }),
  compare: ({ feeder, options }: SolveInput, context: JobContext): Promise<SolveResult[]> =>
    compareMethods(feeder, { ...options, ...context, crew: crewOf(options.threads) }),
} satisfies JobTable;

export type Jobs = typeof JOBS;
