// What an answer costs and how far it holds, against the independent power flow and against closed forms.
import { describe, expect, test } from 'vitest';
import { withChanges } from '../../server/src/engine/explain/changes.js';
import { checkLimits } from '../../server/src/engine/explain/check-limits.js';
import { solveAndExplain } from '../../server/src/engine/explain/solve-and-explain.js';
import { fewestSentence, loadRangeSentence, APPRAISAL_FLAGS } from '../../server/src/present/appraisal.js';
import { digestResult } from '../../server/src/present/digest.js';
import { FLAG_NAMES } from '../../server/src/present/stop.js';
import { verdictOf } from '../../server/src/present/verdict.js';
import { FAR, streets } from '../report/nearest-feeders.js';
import { feederOf } from '../report/support.js';
import { forRandomFeeders } from './random-feeder.js';
import { bestByTryingAll, everyAnswer, presentSettings, referenceFlow, steppersOf } from './reference.js';

const solve = (feeder, options = {}) => solveAndExplain(feeder, { method: 'search', gap: 1e-7, ...options });
const verdict = (feeder, result) => verdictOf(feeder, digestResult(result, feeder), {}, { optionNames: FLAG_NAMES });
const SYSTEMS = ['balanced', 'unbalanced'];

/** One resistance behind an ideal regulator, so V (V₀ − V) = P R, with the powers in MW and the voltages in kV. */
const line = (ohms: number, ...rest: string[]) => `source s base=10 kV
ltc Reg s -> r taps=-10..10 step=1 %
line Long r -> far r=${ohms} ohm x=0 ohm
load Farm at far p=1000 kW q=0 kvar
${rest.join('\n')}`;
const farKv = (tap: number, ohms: number) => (10 + tap / 10 + Math.sqrt((10 + tap / 10) ** 2 - 4 * ohms)) / 2;
const lossesKw = (tap: number, ohms: number) => (1000 * ohms) / farKv(tap, ohms) ** 2;

describe.each(SYSTEMS)('on a %s feeder', (system) => {
  const read = (text: string) => feederOf(`feeder "" system=${system}\n${text}`);

  test('a bus without a limit that the answer takes too high is named, and the fix brings it back', async () => {
    const feeder = read(line(6));
    const result = await solveAndExplain(feeder, { method: 'search' }, true);
    expect(result.status).toBe('optimal');
    expect(result.unlimited).toMatchObject({ buses: ['r'], worst: { bus: 'r', voltagePu: expect.closeTo(1.1, 6) } });
    expect(verdict(feeder, result)).toMatchObject({
      tone: 'open',
      headline: 'Proven optimal, with a bus at 1.1000 pu',
    });
    const warning = result.diagnostics.find(({ code }) => code === 'bus-unlimited');
    expect(warning).toMatchObject({ severity: 'warning', buses: ['r'], message: expect.stringMatching(/^Bus r /) });
    const mended = await solve(withChanges(feeder, warning.related[0].changes));
    expect([mended.periods[0].taps.Reg, mended.unlimited]).toEqual([5, undefined]);
  });

  test('the range of load is that of the closed form', async () => {
    const feeder = read(line(2, 'limit voltage 1.01..1.05 pu at far'));
    const result = await solve(feeder);
    expect(result.periods[0].taps.Reg).toBe(6);
    // At 10.5 kV the load is 10.5 × 0.1 / 2 = 0.525 MW, and at 10.1 kV it is 10.1 × 0.5 / 2 = 2.525 MW.
    expect(result.appraisal.loadRange).toMatchObject({ low: { percent: 53 }, high: { percent: 252 } });
    expect(loadRangeSentence(feeder, digestResult(result, feeder))).toMatch(
      /from 53 % to 252 % .* At 52 %, bus far.* rises above 1\.05 pu\. At 253 %, bus far.* falls below 1\.01 pu\.$/,
    );
  });

  test('a margin moves the answer inward, at the cost that the closed form gives', async () => {
    const feeder = read(line(2, 'limit voltage 0.95..1.05 pu'));
    const result = await solve(feeder, { margin: 0.015 });
    expect(result.periods[0].taps.Reg).toBe(3);
    expect(result.margin.cost).toBeCloseTo(lossesKw(3, 2) - lossesKw(5, 2), 5);
    // The range is to the limit itself: 9.5 × 0.8 / 2 = 3.8 MW, past the most that is tried.
    expect(result.appraisal.loadRange.high).toEqual({ percent: 300, beyond: null });
    const { headline, proof, details } = verdict(feeder, result);
    expect(headline).toBe('Proven optimal, with a margin of 0.015 pu');
    expect(proof).toMatch(/within the limits and the margin|every setting/);
    expect(details.join()).toContain(`losses would be ${lossesKw(5, 2).toFixed(2)} kW without it`);
  });

  test('a margin that cannot be kept leaves the ordinary answer, and says so', async () => {
    const feeder = read(line(6, 'limit voltage 0.95..1.05 pu'));
    const result = await solve(feeder, { margin: 0.03 });
    expect(result).toMatchObject({
      status: 'optimal',
      margin: { outcome: 'infeasible' },
      periods: [{ taps: { Reg: 5 } }],
    });
    expect(result.diagnostics.map(({ code }) => code)).toContain('margin-unmet');
    expect(verdict(feeder, result).headline).toBe('Proven optimal, with no margin');
  });

  test('the smallest usual capacitor, and a regulator, are offered for a limit that cannot be met', async () => {
    const text = `source s base=10 kV
line A s -> m r=1 ohm x=2 ohm
line B m -> far r=1 ohm x=4 ohm
line C far -> end r=0.01 ohm x=0.01 ohm
load Mill at far p=1500 kW q=1000 kvar
limit voltage 0.95..1.05 pu`;
    const { findings } = await checkLimits(read(text));
    expect(findings).toHaveLength(1);
    expect(findings[0].diagnostic.buses.toSorted()).toEqual(['end', 'far']);
    const balanced = feederOf(text);
    const mends = (kvar: number) => everyAnswer(feederOf(`${text}\ncapacitor C1 at far q=${kvar} kvar`), 0).length > 0;
    expect([mends(600), mends(900)]).toEqual([false, true]);
    const fixes = findings[0].fixes.slice(-2);
    expect(fixes.map(({ title }) => title)).toEqual([
      expect.stringMatching(/^Add a regulator on (each phase of )?line B$/),
      'Add a capacitor of 900 kvar at bus far',
    ]);
    if (system === 'balanced') expect(bestByTryingAll(withChanges(balanced, fixes[0].changes))).toBeLessThan(Infinity);
    expect(await checkLimits(withChanges(read(text), fixes[0].changes))).toMatchObject({ verdict: 'met' });
  });
});

test('the worth of each change, the fewest changes and the range of load agree with the reference', async () => {
  const seen = { answers: 0, fewer: 0 };
  await forRandomFeeders(30, { devices: true, objectives: true }, async (feeder) => {
    const { periods, objective, appraisal } = await solve(feeder, { appraise: 'full', within: 0.02 });
    if (periods.length === 0) return;
    seen.answers++;
    const steppers = steppersOf(feeder);
    const today = periods.map((_, t) => presentSettings(feeder, t));
    const states = (schedule, on = feeder) => schedule.map((settings, t) => referenceFlow(on, t, settings));
    const costOf = (schedule) => states(schedule).reduce((sum, { cost }) => sum + cost, 0);
    const holds = (schedule, on?) => states(schedule, on).every((state) => state?.excess <= 1e-7);
    const near = (value: number) => expect.closeTo(value, 6 - Math.log10(1 + Math.abs(objective)));
    const changedIn = (schedule) =>
      steppers.filter((it) => schedule.some((at) => at[it.field][it.name] !== it.present));

    expect(appraisal.changes.map(({ name }) => name).sort()).toEqual(
      changedIn(periods)
        .map(({ name }) => name)
        .sort(),
    );
    for (const { name, alone, undone } of appraisal.changes) {
      const { field } = steppers.find((it) => it.name === name);
      const taken = (from, into) =>
        into.map((at, t) => ({ ...at, [field]: { ...at[field], [name]: from[t][field][name] } }));
      const [first, last] = [taken(periods, today), taken(today, periods)];
      if (alone) expect(alone).toEqual({ saving: near(costOf(today) - costOf(first)), meetsLimits: holds(first) });
      if (undone) expect(undone).toEqual({ saving: near(costOf(last) - objective), meetsLimits: holds(last) });
    }

    const { fewest, loadRange } = appraisal;
    const answers = periods.map((_, t) => everyAnswer(feeder, t));
    const counts = Array.from({ length: 2 ** steppers.length }, (_, set) => {
      const held = steppers.filter((_, c) => !(set & (1 << c)));
      const fits = (answer) => held.every(({ field, name, present }) => answer[field][name] === present);
      const least = answers.reduce((sum, all) => sum + Math.min(...all.filter(fits).map(({ state }) => state.cost)), 0);
      return least <= objective + 0.02 * Math.abs(objective) + 1e-9 ? steppers.length - held.length : Infinity;
    });
    expect(changedIn(fewest.periods)).toHaveLength(Math.min(...counts));
    expect([fewest.objective, holds(fewest.periods)]).toEqual([near(costOf(fewest.periods)), true]);
    seen.fewer += Number(fewest.changes.length < appraisal.changes.length);

    const at = (percent: number) => ({
      ...feeder,
      loads: feeder.loads.map((load) =>
        load.pKw < 0 ? load : { ...load, pKw: (load.pKw * percent) / 100, qKvar: (load.qKvar * percent) / 100 },
      ),
    });
    for (const [{ percent, beyond }, way] of [
      [loadRange.low, -1],
      [loadRange.high, 1],
    ]) {
      if (beyond?.violation === null) continue;
      expect(holds(periods, at(percent)), `at ${percent} %`).toBe(true);
      if (beyond) expect(holds(periods, at(percent + way)), `past ${percent} %`).toBe(false);
    }
  });
  expect(seen.answers).toBeGreaterThan(10);
  expect(seen.fewer).toBeGreaterThan(2);
});

test('the fewest changes become the answer on request, and are not called optimal', async () => {
  const spur = ['ltc Spur s -> q taps=-10..10 step=1 %', 'line Short q -> near r=0.02 ohm x=0 ohm'];
  const feeder = feederOf(line(2, ...spur, 'load Barn at near p=1000 kW q=0 kvar', 'limit voltage 0.95..1.05 pu'));
  const best = await solve(feeder);
  expect(fewestSentence(feeder, digestResult(best, feeder), APPRAISAL_FLAGS)).toMatch(
    /^1 change in place of 2 comes within 1 % of the best: Reg 0 → \+5\./,
  );
  const result = await solve(feeder, { fewestChanges: true });
  expect(result).toMatchObject({ status: 'feasible', periods: [{ taps: { Reg: 5, Spur: 0 } }] });
  expect(result.objective).toBeCloseTo(lossesKw(5, 2) + lossesKw(0, 0.02), 5);
  expect(result.appraisal.changes.map(({ name }) => name)).toEqual(['Reg']);
  expect(verdict(feeder, result).headline).toBe('Within the limits, with the fewest changes found');
});

test('demand stands beside the losses, and may rise as they fall', async () => {
  const text = line(2, 'load Heater at r p=500 kW q=0 kvar zip=[1, 0, 0]', 'limit voltage 0.95..1.05 pu');
  const feeder = feederOf(text);
  const result = await solve(feeder);
  expect(result.present.demandKwh).toBeCloseTo(1500 + lossesKw(0, 2), 5);
  const rise = 500 * (1.05 ** 2 - 1) + lossesKw(5, 2) - lossesKw(0, 2);
  expect(verdict(feeder, result).details[0]).toMatch(new RegExp(`^Demand is .* up ${rise.toFixed(2)} kW`));
});

test.each([
  ['', /^These settings lean on PV vars after dark: up to 100\.0 kvar, in 1 period without sun, from Roof\./],
  [' sleeps', /^$/],
])('vars from a PV%s after dark', async (flag, words) => {
  const feeder = feederOf(`source s base=10 kV
line L s -> b r=1 ohm x=1 ohm
load Shop at b p=500 kW q=400 kvar
profile sun = [0, 1]
pv Roof at b size=100 kVA p=50 kW profile=sun${flag}
horizon periods=2`);
  expect(verdict(feeder, await solve(feeder, { gap: 1e-4 })).cautions.join()).toMatch(words);
});

test('an appraisal that is stopped, or not wanted, claims nothing', async () => {
  const feeder = feederOf(line(2, 'limit voltage 0.95..1.05 pu'));
  let polls = 0;
  await solve(feeder, { appraise: 'none', shouldStop: () => polls++ < 0 });
  const whole = (await solve(feeder)).appraisal;
  for (const more of [0, 2, 5, 12]) {
    let left = polls + more;
    const { status, appraisal } = await solve(feeder, { shouldStop: () => left-- <= 0 });
    expect([status, appraisal.loadRange]).toEqual(['optimal', undefined]);
    if (appraisal.changes) expect(appraisal.changes).toEqual(whole.changes);
  }
  expect(await solve(feeder, { appraise: 'none' })).not.toHaveProperty('appraisal');
});

test('an unbalanced feeder gets one problem for each cause, and each fix once', async () => {
  const { diagnostics } = await solve(feederOf(`feeder "" system=unbalanced\n${streets(3)}`));
  expect(diagnostics.map(({ message }) => message.split('.')[0]).sort()).toEqual([
    ...[0, 1, 2].map((i) => `Low voltage at 2 buses behind service transformer X${i}`),
    'Overload of line First and 1 more beside or beyond it',
  ]);
  expect(diagnostics.flatMap(({ buses = [] }) => buses)).toEqual(expect.arrayContaining(['h0a', 'h0b', 'h2a', 'h2b']));
  const fixes = diagnostics.flatMap(({ related = [] }) => related.map(({ message }) => message));
  expect(fixes.filter((fix) => fix.startsWith("Fix: Add 'allow"))).toHaveLength(1);
  expect(fixes.filter((fix) => /^Fix: .*widen/i.test(fix))).toHaveLength(1);
  expect(JSON.stringify(diagnostics)).not.toContain('"changes"');
});

test('no capacitor is offered where vars cannot help', async () => {
  const { findings } = await checkLimits(feederOf(FAR));
  expect(findings[0].fixes.filter(({ title }) => title.includes('capacitor'))).toEqual([]);
});
