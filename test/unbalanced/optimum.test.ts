// A balanced feeder, written as unbalanced, has answers that the balanced reference can check by trying every setting.
import { resolve } from 'node:path';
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
import { Prover } from '../../server/src/engine/unbalanced/bounds/prover.js';
import { workerPoolOf } from '../../server/src/hosts/worker/worker-pool.js';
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
      // New equipment is phase by phase, and has too many settings to try.
      const edits = fixes.filter(({ changes }) =>
        changes.every(({ kind }) => !['regulator', 'capacitor'].includes(kind)),
      );
      for (const { changes } of edits) expect(bestByTryingAll(withChanges(balanced, changes))).toBeLessThan(Infinity);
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

const CASCADE = `feeder system=unbalanced
source 1 base=12.47 kV
ltc A 1 -> 2 phases=a taps=-16..16 step=0.625 %
ltc B 1 -> 2 phases=bc taps=-16..16 step=0.625 %
line L1 2 -> 3 r=1.5 ohm x=3 ohm r0=3 ohm x0=8 ohm
ltc C 3 -> 4 taps=-16..16 step=0.625 %
line L2 4 -> 5 r=2 ohm x=2 ohm
load D3 at 3 phases=a p=500 kW q=200 kvar profile=day
load D5 at 5 p=1500 kW q=500 kvar profile=day
profile day = [0.4, 0.7, 1, 0.8]
horizon periods=4
limit voltage 0.96..1.04 pu
`;

test('other threads prove each period just as this one does', async () => {
  const { feeder } = readFeeder(CASCADE);
  const aim = { gap: 1e-4, allowance: { first: 1e6, most: 1e6 } };
  const known = Array.from({ length: 4 }, () => ({ bound: -Infinity }));
  const board = new Int32Array(new SharedArrayBuffer(8));
  const script = resolve(import.meta.dirname, '../../dist/periods.cjs');
  const pool = workerPoolOf(3, script)({ problem: { feeder }, options: {}, aim, known, board });
  const theirs = (await pool.finish(() => {})).flatMap(({ outcomes }) => outcomes).sort(([a], [b]) => a - b);
  pool.dismiss();
  const prover = new Prover(evaluatorOf(feeder), new Job({}));
  const own = [3, 2, 1, 0].map((t) => [t, prover.provePeriod(t, aim, known[t])]).reverse();
  expect(own.every(([t, outcome]) => outcome.incumbent && prover.isClosed(t, aim, outcome))).toBe(true);
  expect(theirs).toEqual(own);
});

test('a setting or a reading that the proof does not know leaves it without a bound', async () => {
  const request = { method: 'sbta', gap: 1e-4 };
  const alterations = {
    "the setting 'phaseShifts'": (evaluator) => {
      const present = evaluator.present(0);
      evaluator.present = () => ({ ...present, phaseShifts: Float64Array.of(1) });
    },
    'some part of this network': ({ flow }) => (flow.readings = new Float64Array(flow.readings.length + 1)),
  };
  for (const [uncovered, alter] of Object.entries(alterations)) {
    const evaluator = evaluatorOf(readFeeder(CASCADE).feeder);
    alter(evaluator);
    const { bound, diagnostics } = await proveOnCircuit(evaluator, new Job({}), request, { bound: -Infinity });
    expect([bound, diagnostics[0].message]).toEqual([
      -Infinity,
      expect.stringContaining(`does not cover ${uncovered}`),
    ]);
  }
});

test('a regulator that is used up gets the fewest extra taps as a fix', async () => {
  const { feeder } = readFeeder(`feeder system=unbalanced
source 1 base=12.47 kV
line L 1 -> 2 r=4 ohm x=0 ohm
ltc T 2 -> 3 taps=-4..4 step=1 %
load D at 3 p=3498.7 kW q=0 kvar
limit voltage 0.985..1.05 pu at 3`);
  // V (1 - V) = 4 ohm × 3498.7 kW / (12.47 kV)² = 0.09, so V = 0.9, and 0.985 pu takes ten taps.
  const [{ diagnostic, fixes }] = (await checkUnbalanced(feeder, {})).findings;
  expect(diagnostic.message).toContain('The lowest bus reaches at most 0.937 pu');
  expect(fixes.flatMap(({ changes }) => changes)).toContainEqual(
    expect.objectContaining({ kind: 'taps', low: -4, high: 10 }),
  );
});
