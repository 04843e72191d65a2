import { parentPort } from 'node:worker_threads';
import type { JobContext, JobReply, JobRequest, JobTable } from './protocol.js';

/** The worker's side: answers its host's requests from a table of jobs. */
export function serveJobs(jobs: JobTable): void {
  const port = parentPort;
  if (!port) throw new Error('Jobs can be served only in a worker thread.');
  const reply = (message: JobReply): void => port.postMessage(message);

  async function serve({ job, input, stopFlag }: JobRequest): Promise<void> {
    const context: JobContext = {
      onProgress: (progress) => reply({ type: 'progress', progress }),
      shouldStop: () => Atomics.load(stopFlag, 0) !== 0,
    };
    try {
      reply({ type: 'done', output: await jobs[job](input as never, context) });
    } catch (error) {
      reply({ type: 'failed', error: error instanceof Error ? error : String(error) });
    }
  }
  port.on('message', (request: JobRequest) => void serve(request));
}
