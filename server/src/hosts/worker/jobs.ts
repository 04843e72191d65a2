import { LIVE_JOBS } from './live-jobs.js';
import { MODEL_JOBS } from './model-job.js';
import type { JobTable } from './protocol.js';
import { READ_JOBS } from './read-job.js';
import { STUDY_JOBS } from './study-jobs.js';

/** All that the worker can do. `WorkerHost.run` takes its types from this table. */
export const JOBS = { ...READ_JOBS, ...MODEL_JOBS, ...LIVE_JOBS, ...STUDY_JOBS } satisfies JobTable;

export type Jobs = typeof JOBS;
