// Where more loss would pay, the bound narrows and splits the inverters' ranges.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wholeBox } from '../../server/src/engine/balanced/bounds/box.js';
import { mostGainWithin, narrowedPower } from '../../server/src/engine/balanced/bounds/inverter-gains.js';
import { lagrangianBound } from '../../server/src/engine/balanced/bounds/lagrangian-bound.js';
import { Search, workspaceFor } from '../../server/src/engine/balanced/bounds/search.js';
import { balancedEvaluator, presentIn, snapshotOf } from '../../server/src/engine/balanced/snapshot.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { forRandomFeeders } from './random-feeder.js';
import { referenceFlow } from './reference.js';
import { regression } from './regression.js';
import { expectTrue } from './replay.js';

test.each(['sbta', 'search'])("by %s, the least curtailment is SCIP's, and is proven", async (method) => {
  const feeder = regression('curtailment-where-loss-pays');
  const result = await solveFeeder(feeder, { method });
  expect(result.status).toBe('optimal');
  expect(result.objective).toBeCloseTo(164.905, 1);
  expectTrue(feeder, result);
});

test('no setting in the circle gains more than the most, and none that gains enough is narrowed away', () => {
  const between = (low, high) => fc.integer({ min: 1000 * low, max: 1000 * high }).map((n) => n / 1000);
  const tuple = (count, low, high) => fc.array(between(low, high), { minLength: count, maxLength: count });
  const property = fc.property(tuple(2, -0.7, 0.7), tuple(4, 0, 1), tuple(2, -2, 2), ([p, q], widths, gained) => {
    const inverter = { size: 1, varsPerWatt: Infinity, element: {} };
    const ranges = Float64Array.of(p - widths[0], p + widths[1], q - widths[2], q + widths[3]);
    const gains = { p: gained[0], q: gained[1] };
    const room = mostGainWithin(inverter, gains, ranges) - (gains.p * p + gains.q * q) + 1e-12;
    expect(room).toBeGreaterThan(0);
    const [pLow, pHigh, qLow, qHigh] = narrowedPower({ inverters: [inverter] }, ranges, () => gains, room);
    expect(pLow <= p && p <= pHigh && qLow <= q && q <= qHigh).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('a search that is told of a dearer answer than the best keeps the best within its bound', async () => {
  let curtailed = 0;
  await forRandomFeeders(20, { pvs: 3 }, async (feeder) => {
    feeder.horizon.periods = 1;
    feeder.objective.weights = { curtailment: 1 };
    feeder.voltageLimits = [{ lowPu: 0.9, highPu: 1.04, at: 'all' }];
    for (const pv of feeder.pvs) pv.pKw = pv.sizeKva *= 4;
    let polls = 0;
    const { periods } = await solveFeeder(feeder, { method: 'search', shouldStop: () => polls++ > 500 });
    const best = periods[0] && referenceFlow(feeder, 0, periods[0]);
    if (!best || best.excess > 1e-9 || best.cost < 1) return;
    curtailed++;
    // It may find no answer of its own, so every narrowing must keep the best, or the bound would pass its cost.
    const snapshot = snapshotOf(balancedEvaluator(feeder), 0);
    const claimed = { setpoint: presentIn(snapshot), cost: 1.001 * best.cost };
    const goal = { gap: 0, shouldStop: () => polls++ > 2500 };
    const search = new Search(snapshot, workspaceFor(snapshot.tree), wholeBox(snapshot), goal, claimed);
    search.offer = () => {};
    search.run(Infinity, lagrangianBound(snapshot.tree));
    expect(search.outcome.bound).toBeLessThan(best.cost * (1 + 1e-7));
  });
  expect(curtailed).toBeGreaterThan(3);
}, 3_600_000);
