import { expect, test } from 'vitest';
import { copyBox, wholeBox } from '../../server/src/engine/balanced/bounds/box.js';
import { skeletonOf } from '../../server/src/engine/balanced/bounds/skeleton.js';
import { Sweep } from '../../server/src/engine/balanced/bounds/sweep.js';
import { balancedEvaluator, snapshotOf } from '../../server/src/engine/balanced/snapshot.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { forRandomFeeders } from './random-feeder.js';
import { bestByTryingAll, everyAnswer } from './reference.js';
import { expectProven, slackOf } from './replay.js';

test('with many laterals, the search agrees with trying every setting', async () => {
  await forRandomFeeders(25, { laterals: true, objectives: true }, async (feeder) => {
    expectProven(feeder, await solveFeeder(feeder, { method: 'search' }), bestByTryingAll(feeder));
  });
}, 3_600_000);

test("a skeleton's bound on each setting that holds is just below its true cost", async () => {
  let compared = 0;
  await forRandomFeeders(20, { laterals: true, devices: true, objectives: true }, async (feeder) => {
    const snapshot = snapshotOf(balancedEvaluator(feeder), 0);
    const { tree } = snapshot;
    const skeleton = skeletonOf(snapshot, new Sweep(tree), wholeBox(snapshot));
    if (!skeleton) return;
    for (const { taps, capacitors, state } of everyAnswer(feeder, 0)) {
      const box = copyBox(skeleton.box);
      const positions = { ...taps, ...capacitors };
      tree.controls.forEach(({ name }, c) => box.positions.fill(positions[name], 2 * c, 2 * c + 2));
      const bound = skeleton.sweep.tighten(skeleton.snapshot, box, Infinity, 0, 100);
      expect(bound).toBeLessThan(state.cost + slackOf(state.cost));
      expect(bound).toBeGreaterThan(
        state.cost - 1e-3 * Math.abs(state.cost) - 1e-3 * (feeder.objective.weights.deviation ?? 0),
      );
      expect(skeleton.sweep.tighten(skeleton.snapshot, copyBox(skeleton.box))).toBeLessThan(
        state.cost + slackOf(state.cost),
      );
      compared++;
    }
  });
  expect(compared).toBeGreaterThan(20);
}, 3_600_000);
