import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { WorkerPool, Finished } from '../../engine/search/sharing.js';

const POLL_MS = 20;

/** Threads that share a solve's periods with the calling one. There are none outside a build, which holds their script. */
export function workerPoolOf(
  threads = availableParallelism(),
  script = join(__dirname, 'periods.cjs'),
): WorkerPool | undefined {
  if (threads < 2 || !existsSync(script)) return undefined;
  return (share) => {
    const count = Math.min(threads, share.known.length) - 1;
    const workers = Array.from({ length: count }, () => new Worker(script, { workerData: share, execArgv: [] }));
    const results = Promise.all(
      workers.map(
        (worker) => new Promise<Finished>((resolve, reject) => worker.once('message', resolve).once('error', reject)),
      ),
    );
    // A failure matters only if the results are asked for.
    results.catch(() => undefined);
    return {
      finish: (poll) => {
        const polling = setInterval(poll, POLL_MS);
        return results.finally(() => clearInterval(polling));
      },
      dismiss: () => workers.forEach((worker) => void worker.terminate()),
    };
  };
}
