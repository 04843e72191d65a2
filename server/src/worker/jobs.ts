import { readFeeder, type ReadResult } from '../language/read.js';
import type { Feeder } from '../network/feeder.js';
import type { SolveOptions, SolveResult } from '../network/result.js';
import { solveFeeder } from '../solve/solve.js';
import { fileReader, type FileAccess } from './file-access.js';
import type { JobContext, JobTable } from './protocol.js';

export interface ReadInput {
  text: string;
  path?: string;
  access: FileAccess;
}

export interface SolveInput {
  feeder: Feeder;
  options: Omit<SolveOptions, keyof JobContext>;
}

/** All that the worker can do. `WorkerHost.run` takes its types from this table. */
export const JOBS = {
  read: ({ text, path, access }: ReadInput): ReadResult => readFeeder(text, { path, readFile: fileReader(access) }),
  solve: ({ feeder, options }: SolveInput, context: JobContext): Promise<SolveResult> =>
    solveFeeder(feeder, { ...options, ...context }),
} satisfies JobTable;

export type Jobs = typeof JOBS;
