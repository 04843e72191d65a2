// The real jobs, and jobs that go wrong in each way that a worker can.
import { threadId } from 'node:worker_threads';
import { JOBS } from '../../server/src/hosts/worker/jobs.js';
import type { JobContext } from '../../server/src/hosts/worker/protocol.js';
import { serveJobs } from '../../server/src/hosts/worker/serve.js';

export const UNRULY_JOBS = {
  ...JOBS,
  thread: () => threadId,
  spin(obeys: boolean, { onProgress, shouldStop }: JobContext) {
    onProgress({ stage: 'Spinning', done: 0 });
    while (!(obeys && shouldStop()));
    return 'best so far';
  },
  fail() {
    throw new RangeError('out of range');
  },
  failLater: () =>
    new Promise(() => {
      setTimeout(() => {
        throw new Error('uncaught');
      });
    }),
  exit: () => process.exit(7),
};

serveJobs(UNRULY_JOBS);
