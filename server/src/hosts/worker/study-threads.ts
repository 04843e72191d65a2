import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import type { Assignment, Threads } from '../../studies/sharing.js';

export interface StudyThread {
  assignment: Assignment;
  /** The caller is busy with pieces of its own, and can read such a port without going back to its event loop. */
  port: MessagePort;
}

/** Threads that take a study's pieces beside the calling one. There are none outside a build, which holds their script. */
export function startThreads(
  assignment: Assignment,
  most = availableParallelism(),
  script = join(__dirname, 'periods.cjs'),
): Threads | undefined {
  if (most < 2 || !existsSync(script)) return undefined;
  let failure: Error | undefined;
  const threads = Array.from({ length: Math.min(most, assignment.count) - 1 }, () => {
    const { port1, port2: port } = new MessageChannel();
    const workerData: StudyThread = { assignment, port };
    const worker = new Worker(script, { workerData, transferList: [port], execArgv: [] });
    worker.on('error', (error) => (failure ??= error));
    return { worker, port: port1 };
  });
  return {
    collect() {
      if (failure) throw failure;
      const done: ReturnType<Threads['collect']> = [];
      for (const { port } of threads) for (let next; (next = receiveMessageOnPort(port));) done.push(next.message);
      return done;
    },
    dismiss() {
      for (const { worker, port } of threads) {
        port.close();
        void worker.terminate();
      }
    },
  };
}
