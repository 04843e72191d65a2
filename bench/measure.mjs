// Runs a contestant in a process of its own, which prints one line of JSON, and takes the median of several runs.
import { spawnSync } from 'node:child_process';

/** A run this long is not repeated: its noise is small beside it. */
const LONG_SECONDS = 10;
/** Reading a file and building a model are outside a solver's own time limit. */
const GRACE_SECONDS = 90;
const ONE_THREAD = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', MKL_NUM_THREADS: '1', NUMBA_NUM_THREADS: '1' };

export const node = (script, ...args) => [process.execPath, script, ...args];
export const python = (script, ...args) => [process.env.PEER_PYTHON, `bench/peers/${script}`, ...args];

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function runOnce([command, ...args], cap) {
  const { stdout, stderr, status, error } = spawnSync(command, args.map(String), {
    encoding: 'utf8',
    env: { ...process.env, ...ONE_THREAD },
    maxBuffer: 2 ** 28,
    timeout: 1000 * (cap + GRACE_SECONDS),
    killSignal: 'SIGKILL',
  });
  if (error?.code === 'ETIMEDOUT') return { status: 'ended past the cap' };
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${error?.message ?? stderr}`);
  return JSON.parse(stdout.trimEnd().split('\n').at(-1));
}

/** The first run's result, with the median of each time and of the memory. */
export function measure(command, { runs, cap }) {
  const results = [runOnce(command, cap)];
  while (results.length < runs && results[0].seconds < LONG_SECONDS) results.push(runOnce(command, cap));
  const measured = ['seconds', 'againSeconds', 'peakMb'].filter((key) => typeof results[0][key] === 'number');
  return { ...results[0], ...Object.fromEntries(measured.map((key) => [key, median(results.map((run) => run[key]))])) };
}
