import { Worker } from 'node:worker_threads';
import type { Progress } from '../../engine/core/result.js';
import type { Jobs } from './jobs.js';
import type { JobReply, JobRequest, JobTable } from './protocol.js';

const DEFAULT_GRACE_MS = 2000;

/** The job was cancelled and gave no answer. */
export class JobCancelled extends Error {
  constructor() {
    super('The job was cancelled.');
  }
}

export interface RunOptions {
  onProgress?: (progress: Progress) => void;
  /** Asks the job for its best answer so far. If none comes within the grace time, the worker is ended. */
  signal?: AbortSignal;
}

/** Runs jobs one after another in a worker thread, and replaces the thread when it fails or has to be ended. */
export class WorkerHost<Table extends JobTable = Jobs> {
  private worker?: Worker;
  private queue: Promise<unknown> = Promise.resolve();
  private disposed = false;
  /** Rejects the job that is running, if one is. */
  private onFailure?: (error: Error) => void;

  /** `script` is the path of the worker's bundle. The thread starts with the first job. */
  constructor(
    private readonly script: string,
    private readonly graceMs: number = DEFAULT_GRACE_MS,
  ) {}

  run<Name extends keyof Table & string>(
    job: Name,
    input: Parameters<Table[Name]>[0],
    options: RunOptions = {},
  ): Promise<Awaited<ReturnType<Table[Name]>>> {
    return new Promise((resolve, reject) => {
      const leaveQueue = (): void => reject(new JobCancelled());
      options.signal?.addEventListener('abort', leaveQueue);
      this.queue = this.queue
        .then(() => {
          options.signal?.removeEventListener('abort', leaveQueue);
          return this.runNow(job, input, options);
        })
        .then((output) => resolve(output as Awaited<ReturnType<Table[Name]>>), reject);
    });
  }

  /** Ends the thread. Jobs that run or wait are cancelled. */
  dispose(): void {
    this.disposed = true;
    this.endWorker();
  }

  private async runNow(job: string, input: unknown, { onProgress, signal }: RunOptions): Promise<unknown> {
    if (this.disposed || signal?.aborted) throw new JobCancelled();
    const worker = (this.worker ??= this.startWorker());
    const stopFlag = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    let grace: NodeJS.Timeout | undefined;
    let askToStop = (): void => undefined;
    try {
      return await new Promise((resolve, reject) => {
        askToStop = (): void => {
          Atomics.store(stopFlag, 0, 1);
          grace = setTimeout(() => reject(new JobCancelled()), this.graceMs);
        };
        signal?.addEventListener('abort', askToStop);
        this.onFailure = reject;
        worker.on('message', (reply: JobReply) => {
          if (reply.type === 'progress') onProgress?.(reply.progress);
          else if (reply.type === 'done') resolve(reply.output);
          else reject(reply.error instanceof Error ? reply.error : new Error(String(reply.error)));
        });
        worker.ref();
        worker.postMessage({ job, input, stopFlag } satisfies JobRequest);
      });
    } catch (error) {
      // A failure may leave the solver's memory in any state.
      this.endWorker();
      throw error;
    } finally {
      clearTimeout(grace);
      signal?.removeEventListener('abort', askToStop);
      // An idle worker must not keep the process alive.
      worker.removeAllListeners('message').unref();
    }
  }

  private startWorker(): Worker {
    const worker = new Worker(this.script);
    const fail = (error: Error): void => {
      if (this.worker !== worker) return;
      this.worker = undefined;
      this.onFailure?.(error);
    };
    worker.on('error', fail);
    worker.on('exit', (code) => fail(new Error(`The worker ended with status ${code}.`)));
    return worker;
  }

  private endWorker(): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.onFailure?.(new JobCancelled());
  }
}
