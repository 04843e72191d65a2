// A balanced feeder, written as unbalanced, has answers that the balanced reference can check by trying every setting.
import { expect, test } from 'vitest';
import { withChanges } from '../../server/src/engine/explain/changes.js';
import { checkUnbalanced } from '../../server/src/engine/explain/unbalanced.js';
import { readFeeder } from '../../server/src/language/read.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { Job } from '../../server/src/engine/core/job.js';
import { verdictOn } from '../../server/src/engine/core/verdict.js';
import { evaluatorOf } from '../../server/src/engine/evaluator-of.js';
import { planSequentially } from '../../server/src/engine/search/sequential/plan.js';
import { forRandomFeeders } from '../engine/random-feeder.js';
import { regression } from '../engine/regression.js';
import { bestByTryingAll } from '../engine/reference.js';
import { byPhaseA, expectProven, expectTrue } from '../engine/replay.js';

const LONG = 3_600_000;

/** Calls `check` with the balanced feeder and its unbalanced twin. */
const forTwins = (runs, features, check) =>
  forRandomFeeders(runs, features, (feeder) =>
    check({ ...feeder, system: 'balanced' }, { ...feeder, system: 'unbalanced' }),
  );

test(
  'a small feeder is proven optimal or infeasible by trying every setting',
  () =>
    forTwins(15, { objectives: true }, async (balanced, twin) => {
      expectProven(balanced, byPhaseA(await solveFeeder(twin)), bestByTryingAll(balanced));
    }),
  LONG,
);

test.each([
  ['taps and capacitors', 25, { devices: true }],
  ['a price or a budget on moves', 15, { moves: true }],
])(
  'the MILPs alone find the best schedule, and claim no proof: %s',
  (_, runs, features) =>
    forTwins(runs, features, async (balanced, twin) => {
      const evaluator = evaluatorOf(twin);
      const plan = await planSequentially(evaluator, new Job({}), { method: 'sbta', gap: 1e-4, enumerationWork: 0 });
      const result = verdictOn(evaluator, plan, 1e-4);
      const best = bestByTryingAll(balanced);
      const hasChoice = twin.branches.some(({ tapChanger }) => tapChanger && !tapChanger.fixed);
      if (hasChoice && twin.moveLimits.length === 0) {
        expect([result.status, result.bound]).toEqual([best === Infinity ? 'unknown' : 'feasible', null]);
      }
      expect(result.periods.length > 0).toBe(best < Infinity);
      if (best === Infinity) return;
      expectTrue(balanced, byPhaseA(result));
      expect(result.objective).toBeLessThan(best + 1e-3 * Math.abs(best));
    }),
  LONG,
);

test.each([
  ['PV', 4, { pvs: 2 }],
  ['many PV plants', 1, { pvs: 12 }],
  ['a battery', 2, { battery: true }],
])(
  "with %s the answer holds, and is close to the balanced engine's proven bound",
  (_, runs, features) =>
    forTwins(runs, features, async (balanced, twin) => {
      const [proven, result] = [await solveFeeder(balanced, { method: 'search' }), await solveFeeder(twin)];
      expect(result.status).toBe(proven.status === 'infeasible' ? 'unknown' : 'feasible');
      if (proven.status === 'infeasible') return;
      expectTrue(balanced, byPhaseA(result));
      expect(result.objective).toBeLessThan(1.02 * proven.bound + 1e-3);
    }),
  LONG,
);

test.each(['deviation-inside-tap-range', 'deviation-beyond-capacitor-step'])(
  "in %s, the least deviation is the balanced engine's proven one",
  async (name) => {
    const feeder = regression(name);
    const proven = await solveFeeder(feeder, { method: 'search' });
    expect(proven.status).toBe('optimal');
    const { objective } = await solveFeeder({ ...feeder, system: 'unbalanced' });
    expect(objective / proven.objective).toBeCloseTo(1, 3);
  },
  LONG,
);

test(
  'a limit that is not met is explained, and its fix clears it',
  async () => {
    let explained = 0;
    await forTwins(20, { devices: true }, async (balanced, twin) => {
      const { verdict, findings } = await checkUnbalanced(twin, {});
      expect(verdict).toBe(bestByTryingAll(balanced) === Infinity ? 'unmet' : 'met');
      if (verdict === 'met') return;
      const [{ diagnostic, fixes }] = findings;
      expect(diagnostic.message).toMatch(
        /all were tried\. The nearest leaves (bus \w+ phase [abc] at \d\.\d+ pu|\w+ at \d+)/,
      );
      for (const { changes } of fixes) expect(bestByTryingAll(withChanges(balanced, changes))).toBeLessThan(Infinity);
      explained++;
    });
    expect(explained).toBeGreaterThan(2);
  },
  LONG,
);

test('a tap that cannot change the cost stays where it is', async () => {
  const { feeder } = readFeeder(`feeder system=unbalanced
source 1 base=12.47 kV
line L1 1 -> 2 r=0.46 ohm x=1.07 ohm
ltc T1 2 -> 3 taps=-16..16 step=0.625 % tap=2
load D at 3 p=900 kW q=300 kvar
battery B at 3 size=500 kVA energy=1000 kWh soc=50 % efficiency=90 %
horizon periods=2`);
  expect((await solveFeeder(feeder)).periods.map(({ taps }) => taps.T1)).toEqual([2, 2]);
});
