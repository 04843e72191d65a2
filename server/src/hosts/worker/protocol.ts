// What a worker and its host say to each other. All of it must survive structured cloning.
import type { Progress } from '../../engine/core/result.js';

export interface JobContext {
  onProgress: (progress: Progress) => void;
  /** True once the job is cancelled. A job that then returns soon keeps its answer and its worker. */
  shouldStop: () => boolean;
}

export type JobTable = Record<string, (input: never, context: JobContext) => unknown>;

export interface JobRequest {
  job: string;
  input: unknown;
  /** Shared memory, since a busy worker reads no messages. */
  stopFlag: Int32Array;
}

export type JobReply =
  { type: 'progress'; progress: Progress } | { type: 'done'; output: unknown } | { type: 'failed'; error: unknown };
