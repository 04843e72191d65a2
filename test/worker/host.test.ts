import { resolve } from 'node:path';
import { copyFileSync } from 'node:fs';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { BUNDLES } from '../../scripts/build/bundles.mjs';
import { JobCancelled, WorkerHost } from '../../server/src/hosts/worker/host.js';
import { SMALL, SMALL_LOSSES_KW } from '../extension/feeders.js';
import type { UNRULY_JOBS } from './unruly-worker.js';

type Host = WorkerHost<typeof UNRULY_JOBS>;
const script = resolve('.cache/worker-test/worker.cjs');
const host: Host = new WorkerHost(script, 60_000);

beforeAll(async () => {
  await build({ ...BUNDLES.worker, entryPoints: ['test/worker/unruly-worker.ts'], outfile: script, bundle: true });
  copyFileSync('node_modules/highs/build/highs.wasm', resolve(script, '../highs.wasm'));
});
afterAll(() => host.dispose());

function ownHost(path: string): Host {
  const own: Host = new WorkerHost(path, 20);
  onTestFinished(() => own.dispose());
  return own;
}

async function expectSolves(on: Host): Promise<void> {
  const { feeder } = await on.run('read', { text: SMALL, access: {} });
  const { result } = await on.run('solve', { feeder: feeder!, options: {} });
  expect(result.status).toBe('optimal');
  expect(result.objective).toBeCloseTo(SMALL_LOSSES_KW, 5);
}

function cancelOnProgress() {
  const controller = new AbortController();
  return { signal: controller.signal, onProgress: () => controller.abort() };
}

test('the shipped worker reads and solves', () => expectSolves(ownHost(resolve('dist/worker.cjs'))));

test('a cancelled job that stops keeps its answer and its thread', async () => {
  const thread = await host.run('thread', undefined);
  expect(await host.run('spin', true, cancelOnProgress())).toBe('best so far');
  await expectSolves(host);
  expect(await host.run('thread', undefined)).toBe(thread);
});

test('a cancelled job that does not stop is ended, and the next solve succeeds', async () => {
  const impatient = ownHost(script);
  await expect(impatient.run('spin', false, cancelOnProgress())).rejects.toBeInstanceOf(JobCancelled);
  await expectSolves(impatient);
});

test.each([
  ['fail', 'out of range'],
  ['failLater', 'uncaught'],
  ['exit', 'status 7'],
] as const)('after the job %s, a solve that was waiting succeeds', async (job, message) => {
  await Promise.all([expect(host.run(job, undefined)).rejects.toThrow(message), expectSolves(host)]);
});

test('a job that is cancelled while it waits does not disturb the one that runs', async () => {
  const [first, second] = [new AbortController(), new AbortController()];
  const running = host.run('spin', true, { signal: first.signal });
  const waiting = host.run('exit', undefined, { signal: second.signal });
  await new Promise(setImmediate);
  second.abort();
  await expect(waiting).rejects.toBeInstanceOf(JobCancelled);
  first.abort();
  expect(await running).toBe('best so far');
});

test('disposing cancels the jobs that run and wait', async () => {
  const doomed = ownHost(script);
  const jobs = [doomed.run('spin', false, { onProgress: () => doomed.dispose() }), doomed.run('thread', undefined)];
  await Promise.all(jobs.map((job) => expect(job).rejects.toBeInstanceOf(JobCancelled)));
});

test('a missing bundle is an error, not a hang', async () => {
  await expect(ownHost(resolve(script, '../absent.cjs')).run('thread', undefined)).rejects.toThrow('absent.cjs');
});
