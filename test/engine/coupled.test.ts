import { expect, test } from 'vitest';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { forRandomFeeders } from './random-feeder.js';
import { bestByTryingAll, everyAnswer } from './reference.js';
import { expectProven, expectTrue, slackOf, storeHolds } from './replay.js';

test.each([
  ['sbta', 40, {}],
  ['search', 80, { devices: true, objectives: true }],
])(
  '%s agrees with trying every schedule, under a price or a budget on moves',
  async (method, runs, features) => {
    await forRandomFeeders(runs, { moves: true, ...features }, async (feeder) => {
      expectProven(feeder, await solveFeeder(feeder, { method, gap: 1e-4 }), bestByTryingAll(feeder));
    });
  },
  3_600_000,
);

test('with PV and moves, no schedule on a grid of dispatches beats the answer or its bound', async () => {
  await forRandomFeeders(15, { moves: true, pvs: 1 }, async (feeder) => {
    const [best, result] = [bestByTryingAll(feeder), await solveFeeder(feeder, { method: 'search', gap: 1e-4 })];
    if (best < Infinity) expectProven(feeder, result, best + slackOf(best));
    else if (result.status !== 'infeasible') expectTrue(feeder, result);
  });
}, 3_600_000);

test('with a battery, no schedule on a grid of powers beats the bound, or the answer by more than its gap', async () => {
  await forRandomFeeders(15, { battery: true }, async (feeder) => {
    const [battery] = feeder.batteries;
    const powers = [-0.8, -0.3, 0, 0.2, 0.5].map((share) => share * battery.sizeKva);
    let schedules = [{ powers: [], cost: 0 }];
    for (let t = 0; t < feeder.horizon.periods; t++) {
      const choices = powers.map((pKw) => {
        const grid = [-0.5, 0, 0.5].map((share) => ({ pKw, qKvar: share * battery.sizeKva }));
        return {
          pKw,
          cost: Math.min(...everyAnswer(feeder, t, [[battery.name, grid]]).map(({ state }) => state.cost)),
        };
      });
      schedules = schedules.flatMap((s) =>
        choices.map(({ pKw, cost }) => ({ powers: [...s.powers, pKw], cost: s.cost + cost })),
      );
    }
    const best = Math.min(...schedules.filter((s) => storeHolds(feeder, battery, s.powers)).map(({ cost }) => cost));
    const result = await solveFeeder(feeder);
    if (best === Infinity && result.status === 'infeasible') return;
    expectTrue(feeder, result);
    expect(result.gap).toBeLessThanOrEqual(0.005);
    expect(result.bound).toBeLessThan(best + slackOf(best));
  });
}, 3_600_000);
