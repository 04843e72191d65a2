import { describe, expect, test } from 'vitest';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { readFeeder } from '../../server/src/language/read.js';
import { forRandomFeeders } from './random-feeder.js';
import { bestByTryingAll, everySetting, isNoWorse, presentSettings, pvGrid, referenceFlow } from './reference.js';
import { byPhaseA, expectProven, expectTrue, slackOf } from './replay.js';

const LONG = 3_600_000;

/** Calls `check` with the reference's feeder, the engine's, and how to read the engine's result as the reference's. */
const forSystem = (system, runs, features, check) =>
  forRandomFeeders(runs, features, (feeder) =>
    system === 'balanced'
      ? check(feeder, feeder, (result) => result)
      : check({ ...feeder, system: 'balanced' }, { ...feeder, system }, byPhaseA),
  );

/** An unbalanced twin has each bus's excess on three phases. An overload by a whole rating counts as 0.1 pu. */
const totalOf = ({ outside }, system) =>
  Object.entries(outside).reduce((sum, [limit, by]) => {
    const weight = { voltage: system === 'balanced' ? 1 : 3, rating: 0.1, free: 0 }[limit.split(' ')[0]];
    return sum + weight * by;
  }, 0);

/** The nearest settings hold, and are nowhere worse than today. Returns their excess and the least of any schedule. */
function judgeNearest(feeder, system, result, asReference) {
  expect([result.status, result.periods]).toEqual([expect.stringMatching(/infeasible|unknown/), []]);
  expectTrue({ ...feeder, allowExistingViolations: {} }, asReference(result.nearest));
  const states = result.nearest.periods.map((period, t) => referenceFlow(feeder, t, period));
  states.forEach(({ outside }, t) => {
    const broken = Object.keys(outside).filter((limit) => outside[limit] > 1e-8);
    const listed = result.nearest.periods[t].violations.map((each) =>
      each.bus ? `voltage ${each.bus} ${each.voltagePu < each.limitPu ? 'low' : 'high'}` : `rating ${each.branch}`,
    );
    expect([...new Set(listed)].sort()).toEqual(broken.sort());
  });
  const allowed = states.map((_, t) => {
    const today = referenceFlow(feeder, t, presentSettings(feeder, t));
    const dispatches = [
      ...feeder.pvs.map(pvGrid),
      ...feeder.batteries.map(({ name }) => [name, [{ pKw: 0, qKvar: 0 }]]),
    ];
    return everySetting(feeder, t, dispatches).filter(({ state }) => isNoWorse(state, today));
  });
  const byExcess = (t) => allowed[t].map((each) => ({ ...each, state: { cost: totalOf(each.state, system) } }));
  const least = bestByTryingAll({ ...feeder, objective: { weights: {} } }, byExcess);
  return { excess: states.reduce((sum, state) => sum + totalOf(state, system), 0), least, states, allowed };
}

describe.each(['balanced', 'unbalanced'])('on a %s feeder', (system) => {
  const scale = system === 'balanced' ? 3 : 1;

  test.each([
    ['taps, capacitors and ratings', 30, { devices: true, objectives: true }],
    ['a price or a budget on moves', 12, { moves: true }],
  ])(
    'the nearest settings are those that trying every setting finds: %s',
    async (_, runs, features) => {
      let compared = 0;
      await forSystem(system, scale * runs, features, async (feeder, given, asReference) => {
        const result = await solveFeeder(given, { method: 'search' }, { nearest: true });
        expect(result.nearest === undefined).toBe(bestByTryingAll(feeder) < Infinity);
        if (!result.nearest) return;
        const { excess, least, states, allowed } = judgeNearest(feeder, system, result, asReference);
        expect(excess).toBeLessThan(least * (1 + 1e-5) + 1e-8);
        const cheapest = bestByTryingAll(feeder, (t) => allowed[t].filter(({ state }) => isNoWorse(state, states[t])));
        expect(result.nearest.objective).toBeLessThan(cheapest + 1e-3 * Math.abs(cheapest) + slackOf(cheapest));
        compared++;
      });
      expect(compared).toBeGreaterThan(runs / 5);
    },
    LONG,
  );

  test.each([
    ['PV', 3, { pvs: 1 }],
    ['a battery', 1, { battery: true }],
  ])(
    'with %s, no point of a grid of dispatches comes nearer',
    async (_, runs, features) => {
      await forSystem(system, runs, features, async (feeder, given, asReference) => {
        // No inverter of these can lift the whole feeder so far.
        feeder.voltageLimits.splice(0, Infinity, { lowPu: 1.2, highPu: 1.25, at: 'all' });
        const result = await solveFeeder(given, {}, { nearest: true });
        const { excess, least } = judgeNearest(feeder, system, result, asReference);
        expect(excess).toBeLessThan(least + 1e-4);
      });
    },
    LONG,
  );

  test(
    'with existing violations allowed, the optimum is that of trying every setting',
    async () => {
      let allowed = 0;
      await forSystem(system, scale * 15, { devices: true, objectives: true }, async (feeder, given, asReference) => {
        const allowing = (each) => ({ ...each, allowExistingViolations: {} });
        const result = await solveFeeder(allowing(given));
        expectProven(allowing(feeder), asReference(result), bestByTryingAll(allowing(feeder)));
        const isOutside = result.periods.some((period, t) => referenceFlow(feeder, t, period).excess > 1e-8);
        expect(result.diagnostics.some(({ code }) => code === 'limit-allowed')).toBe(isOutside);
        allowed += Number(isOutside);
      });
      expect(allowed).toBeGreaterThan(2);
    },
    LONG,
  );
});

test.each([
  ['moves', 25, { moves: true }],
  ['PV', 15, { pvs: 1 }],
])(
  'existing violations can be allowed beside %s',
  (_, runs, features) =>
    forRandomFeeders(runs, features, async (drawn) => {
      const feeder = { ...drawn, allowExistingViolations: {} };
      const best = bestByTryingAll(feeder);
      expectProven(feeder, await solveFeeder(feeder, { gap: 1e-4 }), best + slackOf(best));
    }),
  LONG,
);

describe.each(['', 'feeder system=unbalanced'])('answers that tie (%s)', (header) => {
  const solved = async (text, options) => (await solveFeeder(readFeeder(`${header}\n${text}`).feeder, options)).periods;
  const LINE = 'source S base=12.47 kV\nline L S -> A r=2 ohm x=3 ohm\n';

  test('PV that need not be curtailed gives the vars that lose the least', async () => {
    const [{ dispatch }] = await solved(
      `${LINE}load D at A p=1000 kW q=400 kvar\npv P at A size=1500 kVA p=1000 kW\nminimize curtailment`,
    );
    // It then serves the load alone, and the line carries nothing.
    expect(dispatch.P.pKw).toBeCloseTo(1000, 4);
    expect(dispatch.P.qKvar).toBeCloseTo(400, -1);
  });

  test('the fewest moves are made where they lose the least', async () => {
    const [{ taps, capacitors }] = await solved(`${LINE}ltc T A -> B taps=-4..4 step=1 %
load D at B p=500 kW q=300 kvar\ncapacitor C at B q=600 kvar steps=2 on=0\nminimize moves`);
    expect([taps.T, capacitors.C]).toEqual([0, 1]);
  });

  test.each([
    [1, 0],
    [0, 1],
  ])('of two like capacitors, the one that is in stays in (%d, %d)', async (first, second) => {
    const text = `${LINE}load D at A p=500 kW q=300 kvar
capacitor C1 at A q=300 kvar on=${first}\ncapacitor C2 at A q=300 kvar on=${second}`;
    for (const method of ['sbta', 'search'])
      expect((await solved(text, { method }))[0].capacitors).toEqual({ C1: first, C2: second });
  });
});

test('where today has no power flow, the nearest settings are those with the least excess', async () => {
  const { feeder } = readFeeder(`source S base=10 kV
ltc T S -> A taps=-16..16 step=1.25 % tap=-16
line L A -> B r=10 ohm x=0 ohm
load D at B p=2000 kW q=0 kvar
limit voltage 1.02..1.05 pu at B`);
  for (const system of ['balanced', 'unbalanced']) {
    const { present, nearest } = await solveFeeder({ ...feeder, system }, {}, { nearest: true });
    expect([present, nearest.periods[0].taps.T]).toEqual([null, 16]);
    // V (1.2 − V) = 0.2
    expect(nearest.periods[0].violations[0].voltagePu).toBeCloseTo(1, 8);
  }
});
