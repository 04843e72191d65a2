// The limits of devices and of the grid, against the independent power flow trying every setting, and against closed forms.
import { describe, expect, test } from 'vitest';
import { withChanges } from '../../server/src/engine/explain/changes.js';
import { checkLimits } from '../../server/src/engine/explain/check-limits.js';
import { solveAndExplain } from '../../server/src/engine/explain/solve-and-explain.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { readFeeder } from '../../server/src/language/read.js';
import { forRandomFeeders } from './random-feeder.js';
import { bestByTryingAll } from './reference.js';
import { byPhaseA, expectProven, expectTrue, slackOf } from './replay.js';

const HUNT = 3_600_000;

function feederOf(text) {
  const { feeder, diagnostics } = readFeeder(text);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return feeder;
}

const FAMILIES = [
  ['ratings at both ends', 25, { devices: true, limits: ['ratings'] }],
  ['ratings at both ends, with PV', 4, { devices: true, pvs: 1, limits: ['ratings'] }],
  ["inverters' vars, power factors and modes", 16, { pvs: 1, objectives: true, limits: ['inverters'] }],
  ['a generator', 12, { objectives: true, limits: ['generator'] }],
  ['a generator that holds a voltage', 12, { objectives: true, limits: ['holder'] }],
  ["a source's range", 12, { objectives: true, devices: true, limits: ['source'] }],
  ['limits on the grid', 15, { devices: true, limits: ['grid'] }],
  ['limits on the grid, with PV', 10, { pvs: 1, objectives: true, limits: ['grid'] }],
  ['switchings', 15, { moves: true, limits: ['switchings'] }],
  ['the peak', 15, { devices: true, limits: ['peak'] }],
  ['the peak, with a generator', 4, { limits: ['generator', 'peak'] }],
];

// With PV behind a rating, the unbalanced search takes longer than all the rest together.
const SLOW_UNBALANCED = 'ratings at both ends, with PV';

describe.each(FAMILIES)('with %s', (family, runs, features) => {
  test(
    'no setting that is tried beats the answer or its bound',
    async () => {
      let count = 0;
      await forRandomFeeders(runs, features, async (feeder) => {
        const best = bestByTryingAll(feeder);
        const result = await solveFeeder(feeder, { method: count++ % 3 ? 'search' : 'sbta', gap: 1e-4 });
        if (best < Infinity) expectProven(feeder, result, best + slackOf(best));
        else if (result.status !== 'infeasible') expectTrue(feeder, result);
      });
    },
    HUNT,
  );

  if (family === SLOW_UNBALANCED) return;
  test(
    "the unbalanced engine's answer holds, and is close to the balanced one's",
    () =>
      forRandomFeeders(1, features, async (feeder) => {
        const balanced = { ...feeder, system: 'balanced' };
        const proven = await solveFeeder(balanced, { method: 'search' });
        const result = await solveFeeder({ ...feeder, system: 'unbalanced' }, {}, { nearest: true });
        expect(result.periods.length).toBe(proven.periods.length);
        if (result.periods.length === 0) return;
        expectTrue(balanced, byPhaseA(result));
        expect(result.bound ?? -Infinity).toBeLessThan(proven.objective + 100 * slackOf(proven.objective));
        expect(result.objective).toBeLessThan(proven.objective + 0.02 * Math.abs(proven.objective) + 0.01);
      }),
    HUNT,
  );
});

test.each([
  ['the grid', { devices: true, limits: ['grid'] }, /(im|ex)ports at least/],
  ['switchings', { limits: ['switchings'] }, undefined],
])(
  'under limits on %s, the check agrees with trying every setting, and each fix clears the limits',
  async (_, features, words) => {
    const messages = [];
    await forRandomFeeders(12, features, async (feeder) => {
      const { verdict, findings } = await checkLimits(feeder);
      expect(verdict).toBe(bestByTryingAll(feeder) < Infinity ? 'met' : 'unmet');
      messages.push(...findings.map(({ diagnostic }) => diagnostic.message));
      for (const { changes } of verdict === 'unmet' ? findings[0].fixes.slice(-1) : []) {
        expect(bestByTryingAll(withChanges(feeder, changes))).toBeLessThan(Infinity);
      }
    });
    if (words) expect(messages.join()).toMatch(words);
  },
  HUNT,
);

const LINE = 'source 1 base=10 kV\nline L 1 -> 2 r=1 ohm x=2 ohm\nlimit voltage 0.9..1.1 pu\n';

test('a battery shaves the peak by what it can store', async () => {
  const feeder = feederOf(`source 1 base=10 kV
load D at 1 p=1000 kW q=0 kvar profile=day
profile day = [0.2, 1, 0.9, 0.3]
horizon periods=4
battery B at 1 size=400 kVA energy=300 kWh soc=0 % efficiency=100 %
minimize peak`);
  for (const system of ['balanced', 'unbalanced']) {
    // 300 kWh level the two periods of 1,000 and 900 kW at 800 kW.
    const { objective, present } = await solveFeeder({ ...feeder, system }, { gap: 1e-5 });
    expect([objective, present.objective]).toEqual([expect.closeTo(800, 1), expect.closeTo(1000, 6)]);
  }
});

test('too few switchings are named, with the budget that would do', async () => {
  const feeder = feederOf(`${LINE}load D at 2 p=1500 kW q=3000 kvar profile=day
capacitor C at 2 q=3000 kvar on=0
profile day = [1, 0, 1]
horizon periods=3
limit voltage 0.96..1.04 pu
limit switchings 1`);
  const { findings } = await checkLimits(feeder);
  expect(findings[0].diagnostic.message).toBe(
    'C needs at least 3 switchings to meet the limits, 2 more than this budget.',
  );
  expect(findings[0].fixes[0].title).toBe('Raise the budget to 3 switchings');
});

test('a present setting outside its range is no answer, and not the nearest either', async () => {
  const text = `${LINE}load D at 2 p=3000 kW q=0 kvar\ngenerator G at 2 p=3000 kW power=0..1000 kW\n`;
  for (const system of ['balanced', 'unbalanced']) {
    const solved = await solveFeeder({ ...feederOf(text), system });
    expect([solved.periods[0].dispatch.G.pKw, solved.present.meetsLimits]).toEqual([expect.closeTo(1000, 3), false]);
    const { status, nearest } = await solveAndExplain({ ...feederOf(`${text}limit import 1 MW`), system });
    expect(status).toMatch(/infeasible|unknown/);
    expect(nearest.periods[0].dispatch.G.pKw).toBeCloseTo(1000, 3);
    expect(nearest.periods[0].violations).toMatchObject([{ kind: 'exchange', direction: 'import', limit: 1000 }]);
  }
  expect(runFlow(feederOf(text)).diagnostics[0].message).toBe('G gives 3000 kW, outside its range of 0..1000 kW.');
});

test('generators on one bus share a voltage, and one that cannot hold its own gives all that it can', () => {
  const feeder = feederOf(`${LINE}line M 2 -> 3 r=1 ohm x=2 ohm
load D at 3 p=3000 kW q=2000 kvar
generator A at 2 p=0 kW holds=1 pu vars=-9..9 Mvar
generator B at 2 p=0 kW holds=1 pu vars=-100..100 kvar adjustable
generator C at 3 p=0 kW holds=1 pu vars=-300..300 kvar`);
  const [{ voltagesPu, dispatch }] = runFlow(feeder).periods;
  expect([voltagesPu[2], dispatch.B.qKvar, dispatch.C.qKvar]).toEqual([1, 100, 300].map((x) => expect.closeTo(x, 8)));
  const [phases] = runFlow({ ...feeder, system: 'unbalanced' }).periods;
  expect(phases.dispatch.A.qKvar + phases.dispatch.B.qKvar).toBeCloseTo(dispatch.A.qKvar + 100, 3);
  expect(runFlow(feeder, { dispatch: { B: { pKw: 0, qKvar: -50 } } }).periods[0].dispatch.B.qKvar).toBe(-50);
});

test.each([
  ['line SC 1 -> 2 r=0 ohm x=-18 ohm\nline L 2 -> 3 r=1 ohm x=20 ohm', 7000],
  ['line L 1 -> 2 r=1 ohm x=20 ohm\nline SC 2 -> 3 r=0 ohm x=-18 ohm', 8000],
  ['line L 1 -> 2 r=1 ohm x=20 ohm\nline SC 2 -> 3 r=0 ohm x=-18 ohm', 40000],
])('a series capacitor and its line act as their sum: %s at %d kW', async (lines, kw) => {
  const rest = `source 1 base=12.47 kV\nload D at 3 p=${kw} kW q=1500 kvar\nlimit voltage 0.9..1.1 pu at loads`;
  const [apart, summed] = [lines, 'line L 1 -> 3 r=1 ohm x=2 ohm'].map((each) => feederOf(`${each}\n${rest}`));
  const losses = (feeder) => runFlow(feeder).periods.map(({ lossesKw }) => lossesKw.toFixed(5));
  expect(losses(apart)).toEqual(losses(summed));
  if (losses(summed).length > 0) expect((await solveFeeder(apart)).status).toBe((await solveFeeder(summed)).status);
});
