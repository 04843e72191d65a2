import { describe, expect, test } from 'vitest';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { forRandomFeeders } from './random-feeder.js';
import { regression } from './regression.js';
import { bestByTryingAll, everyAnswer, pvGrid } from './reference.js';
import { expectProven, expectTrue, slackOf } from './replay.js';

const METHODS = ['sbta', 'search'];

describe('both methods agree with trying every setting', () => {
  test.each([
    ['tap changers, export, ZIP loads and tight bands', 150, {}],
    ['capacitors, transformers, charging, ratings and several sources', 100, { devices: true }],
    ['every objective', 100, { devices: true, objectives: true }],
  ])(
    '%s',
    async (_, runs, features) => {
      const verdicts = new Set();
      await forRandomFeeders(runs, features, async (feeder) => {
        const best = bestByTryingAll(feeder);
        verdicts.add(best === Infinity);
        for (const method of METHODS) expectProven(feeder, await solveFeeder(feeder, { method }), best);
      });
      expect(verdicts.size).toBe(2);
    },
    3_600_000,
  );
});

test('with PV, no point of a grid of dispatches beats the answer or its bound', async () => {
  await forRandomFeeders(30, { pvs: 1, objectives: true }, async (feeder) => {
    let best = 0;
    for (let t = 0; t < feeder.horizon.periods; t++) {
      best += Math.min(...everyAnswer(feeder, t, feeder.pvs.map(pvGrid)).map(({ state }) => state.cost));
    }
    for (const method of METHODS) {
      const result = await solveFeeder(feeder, { method });
      if (best < Infinity) expectProven(feeder, result, best + slackOf(best));
      else if (result.status !== 'infeasible') expectTrue(feeder, result);
    }
  });
}, 3_600_000);

test.each(['pv-beside-exporting-current-load', 'pv-among-current-loads', 'pv-at-almost-no-deviation'])(
  '%s is proven',
  async (name) => {
    const feeder = regression(name);
    const result = await solveFeeder(feeder);
    expect(result.status).toBe('optimal');
    expectTrue(feeder, result);
  },
);

test('a limit from 0, or up to anything, is solved like any other', async () => {
  await forRandomFeeders(10, {}, async (feeder) => {
    feeder.voltageLimits = [{ lowPu: 0, highPu: feeder.loads.length % 2 ? 1.1 : 1e9, at: 'all' }];
    for (const method of METHODS) expectProven(feeder, await solveFeeder(feeder, { method }), bestByTryingAll(feeder));
    for (const method of ['published', 'rounding'])
      expect((await solveFeeder(feeder, { method })).status).not.toBe('infeasible');
  });
}, 3_600_000);
