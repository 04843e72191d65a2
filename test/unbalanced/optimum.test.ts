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
import { proveOnCircuit } from '../../server/src/engine/unbalanced/bounds/plan.js';
import { forRandomFeeders } from '../engine/random-feeder.js';
import { regression } from '../engine/regression.js';
import { bestByTryingAll } from '../engine/reference.js';
import { byPhaseA, expectProven, expectTrue, slackOf } from '../engine/replay.js';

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
  ['taps and capacitors', 15, { devices: true, objectives: true }],
  ['a price or a budget on moves', 10, { moves: true }],
])(
  'the bound alone proves what trying every setting finds: %s',
  (_, runs, features) =>
    forTwins(runs, features, async (balanced, twin) => {
      const evaluator = evaluatorOf(twin);
      const plan = await proveOnCircuit(
        evaluator,
        new Job({ gap: 1e-4 }),
        { method: 'sbta', gap: 1e-4 },
        { bound: -Infinity },
      );
      expectProven(balanced, byPhaseA(verdictOn(evaluator, plan, 1e-4)), bestByTryingAll(balanced));
    }),
  LONG,
);

test.each([
  ['PV', 3, { pvs: 2, objectives: true }],
  ['a battery', 2, { battery: true }],
])(
  "with %s the answer holds, and each engine's bound is under the other's answer",
  (_, runs, features) =>
    forTwins(runs, features, async (balanced, twin) => {
      const [proven, result] = [await solveFeeder(balanced, { method: 'search' }), await solveFeeder(twin)];
      expect(result.status).toBe(proven.status);
      if (proven.status === 'infeasible') return;
      expectTrue(balanced, byPhaseA(result));
      expect(result.objective).toBeLessThan(proven.bound + 0.02 * Math.abs(proven.bound) + 1e-3);
      expect(result.bound).toBeLessThan(proven.objective + slackOf(proven.objective));
    }),
  LONG,
);

test(
  'with more PV than the feeder could carry, the answer is as good and its missing bound is explained',
  () =>
    forTwins(1, { pvs: 12 }, async (balanced, twin) => {
      const [proven, result] = [await solveFeeder(balanced, { method: 'search' }), await solveFeeder(twin)];
      expectTrue(balanced, byPhaseA(result));
      expect(result.objective).toBeLessThan(1.02 * proven.bound);
      if (result.bound !== null) expect(result.bound).toBeLessThan(proven.objective);
      else expect(result.diagnostics.map(({ code }) => code)).toEqual(['bound-unavailable']);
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
    let [explained, bounded] = [0, 0];
    await forTwins(20, { devices: true }, async (balanced, twin) => {
      const { verdict, findings } = await checkUnbalanced(twin, {});
      expect(verdict).toBe(bestByTryingAll(balanced) === Infinity ? 'unmet' : 'met');
      if (verdict === 'met') return;
      const [{ diagnostic, fixes }] = findings;
      expect(diagnostic.message).toMatch(
        /^No setting meets the limits.* The nearest leaves (bus \w+ phase [abc] at \d\.\d+ pu|\w+ at \d+)/,
      );
      const [, side, bound] = /The (lowest|highest) bus [a-z ]+ ([\d.]+) pu/.exec(diagnostic.message) ?? [];
      const band = fixes.flatMap(({ changes }) => changes).find(({ kind }) => kind === 'band');
      if (side && findings.length === 1) {
        const eased = { ...band, [side === 'lowest' ? 'lowPu' : 'highPu']: Number(bound) };
        expect(bestByTryingAll(withChanges(balanced, [eased]))).toBe(Infinity);
        bounded++;
      }
      for (const { changes } of fixes) expect(bestByTryingAll(withChanges(balanced, changes))).toBeLessThan(Infinity);
      explained++;
    });
    expect(Math.min(explained, bounded)).toBeGreaterThan(1);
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
