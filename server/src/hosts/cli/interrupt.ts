// Ctrl-C while a study blocks the main thread. A handler there would wait for the study to end, so a second thread
// listens: it sleeps in a script that Node breaks off at SIGINT. Once it has ended, Ctrl-C ends the process again.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

/** Work that ends sooner starts no thread, and Ctrl-C until then ends the process with little lost. */
const LISTEN_AFTER_MS = 500;
/** `npx` passes on the signal that the terminal has also sent to us. One so close behind the first is the same Ctrl-C. */
const ECHO_MS = 20;
const [STARTING, LISTENING, PRESSED, RELEASED] = [0, 1, 2, 3];

const LISTENER = `
const { state } = require('node:worker_threads').workerData;
const isInterrupted = (script) => {
  try {
    require('node:vm').runInThisContext(script, { breakOnSigint: true });
    return false;
  } catch {
    return true;
  }
};
globalThis.sleep = (value, ms) => Atomics.wait(state, 0, value, ms);
globalThis.listen = () => {
  if (!isInterrupted('sleep(${LISTENING})')) return;
  Atomics.store(state, 0, ${PRESSED});
  sleep(${PRESSED}, ${ECHO_MS});
};
const isWanted = Atomics.compareExchange(state, 0, ${STARTING}, ${LISTENING}) === ${STARTING};
if (isWanted && isInterrupted('listen()')) Atomics.store(state, 0, ${PRESSED});
if (Atomics.load(state, 0) === ${PRESSED} && require('node:tty').isatty(2)) {
  require('node:fs').writeSync(2, '\\nStopping, to print the best answer so far. Ctrl-C again ends at once.\\n');
}`;

/** Runs `work` with a test that turns true at the first Ctrl-C. `spentMs` have gone into this file already. */
export async function untilInterrupted<Result>(
  spentMs: number,
  work: (isInterrupted: () => boolean) => Promise<Result>,
): Promise<{ result: Result; wasInterrupted: boolean }> {
  const listenAt = performance.now() + LISTEN_AFTER_MS - spentMs;
  const state = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  let listener: Worker | undefined;
  let ended: Promise<unknown> | undefined;
  const isInterrupted = (): boolean => {
    if (ended) return Atomics.load(state, 0) === PRESSED;
    if (performance.now() < listenAt) return false;
    listener = new Worker(LISTENER, { eval: true, workerData: { state }, execArgv: [] });
    // Without the thread, Ctrl-C simply ends the process.
    ended = once(listener, 'exit').catch(() => undefined);
    return false;
  };
  let result: Result;
  try {
    isInterrupted();
    result = await work(isInterrupted);
  } finally {
    const hasListened = Atomics.compareExchange(state, 0, STARTING, RELEASED) !== STARTING;
    Atomics.compareExchange(state, 0, LISTENING, RELEASED);
    Atomics.notify(state, 0);
    // As it ends, it resets the signal's handler, which must not undo one that is set later.
    if (hasListened) await ended;
    else listener?.unref();
  }
  return { result, wasInterrupted: Atomics.load(state, 0) === PRESSED };
}
