import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { balancedEvaluator } from '../../server/src/engine/balanced/snapshot.js';
import { Job } from '../../server/src/engine/core/job.js';
import { Engine } from '../../server/src/engine/balanced/solve/engine.js';
import { firstAnswers } from '../../server/src/engine/balanced/solve/independent.js';
import { workerPoolOf } from '../../server/src/hosts/worker/worker-pool.js';
import { randomFeeder } from './random-feeder.js';
import { everyAnswer } from './reference.js';

const script = resolve(import.meta.dirname, '../../dist/periods.cjs');

test('other threads take each period once, and find what trying every setting finds', async () => {
  const feeder = randomFeeder(7919, { devices: true });
  const periods = 12;
  feeder.horizon.periods = periods;
  feeder.profiles[0].values = Array.from({ length: periods }, (_, t) => 0.3 + t / 20);
  feeder.voltageLimits = [{ lowPu: 0.85, highPu: 1.1, at: 'all' }];
  const known = firstAnswers(new Engine(balancedEvaluator(feeder), new Job({})));
  const board = new Int32Array(new SharedArrayBuffer(8));
  const pool = workerPoolOf(
    3,
    script,
  )({ problem: { feeder }, options: {}, aim: { method: 'sbta', gap: 1e-9 }, known, board });
  const outcomes = (await pool.finish(() => {})).flatMap((finished) => finished.outcomes).sort(([a], [b]) => a - b);
  pool.dismiss();
  expect(outcomes.map(([t]) => t)).toEqual([...Array(periods).keys()]);
  for (const [t, { incumbent }] of outcomes) {
    expect(incumbent.cost).toBeCloseTo(Math.min(...everyAnswer(feeder, t).map(({ state }) => state.cost)), 5);
  }
});
