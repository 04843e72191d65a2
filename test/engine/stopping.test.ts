import { expect, test } from 'vitest';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { forRandomFeeders } from './random-feeder.js';
import { bestByTryingAll } from './reference.js';
import { expectTrue, slackOf } from './replay.js';

test.each([
  ['periods on their own', { devices: true, objectives: true }],
  ['periods tied by moves', { moves: true }],
])(
  'a solve that is stopped at any point tells the truth: %s',
  async (_, features) => {
    const statuses = new Set();
    await forRandomFeeders(25, features, async (feeder) => {
      const best = bestByTryingAll(feeder);
      for (const [method, polls] of [0, 1, 3, 8, 20].flatMap((n) => ['sbta', 'search'].map((name) => [name, n]))) {
        let asked = 0;
        const result = await solveFeeder(feeder, { method, shouldStop: () => asked++ >= polls });
        statuses.add(result.status);
        if (result.status === 'infeasible') expect(best).toBe(Infinity);
        else if (result.status !== 'unknown') expectTrue(feeder, result);
        if (result.bound !== null) expect(result.bound).toBeLessThan(best + slackOf(best));
        if (result.status === 'optimal') expect(result.objective).toBeLessThan(best + 1.001e-4 * Math.abs(best) + 1e-5);
      }
    });
    expect([...statuses].sort()).toEqual(['feasible', 'infeasible', 'optimal', 'unknown']);
  },
  3_600_000,
);
