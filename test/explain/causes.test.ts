// The figures are checked against trying every setting in property.test.ts. These are the words for each cause.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withChanges } from '../../server/src/engine/explain/changes.js';
import { checkLimits } from '../../server/src/engine/explain/check-limits.js';
import { solveAndExplain } from '../../server/src/engine/explain/solve-and-explain.js';
import { readFeeder } from '../../server/src/language/read.js';
import { bestByTryingAll } from '../engine/reference.js';
import { BAND, fourNode, OUT_OF_REACH } from './feeders.js';

const feederOf = (text: string) => readFeeder(text).feeder!;
const check = (text: string, options = {}) => checkLimits(feederOf(text), options);
const horizon = (values: number[]) => [`horizon periods=${values.length}`, `profile day = [${values}]`];
const daily = (kw: number, values: number[], ...rest: string[]) =>
  fourNode({ kw, load: 'profile=day' }, BAND, ...rest, ...horizon(values));
const battery = (kwh: number) => `battery B1 at 4 size=600 kVA energy=${kwh} kWh soc=50 % efficiency=95 %`;

const NARROW_69 = readFileSync('examples/69-node.feeder', 'utf8').replace('0.95..1.05', '0.99..1.01');
const IN_SERIES = fourNode(
  { kw: 600 },
  'limit voltage 1.0..1.006 pu at 4',
  'limit voltage 1.016..1.018 pu at 5',
  'ltc T2 4 -> 5 taps=-16..16 step=0.625 %',
);
const NO_CONTROLS = 'source 1 base=12.47 kV\nline L 1 -> 2 r=3 ohm x=4 ohm\nload D at 2 p=3 MW q=1 Mvar\n';

test.each([
  ['a tap range used up', OUT_OF_REACH, 7, /^Bus 4 reaches at most 0\.919 pu, 0\.031 below .* top tap \(\+16\)\.$/],
  [
    'more drop in a zone than the band is wide',
    fourNode({ kw: 1500 }, 'limit voltage 0.99..1.01 pu at 3, 4'),
    7,
    /Within the zone of T1 the voltage drops from bus 3 to bus 4 by 0\.02\d pu, more than the band is wide \(0\.02 pu\)/,
  ],
  [
    'a band between two taps',
    fourNode({}, 'limit voltage 1.0..1.003 pu at 4'),
    7,
    /between two taps of T1: \+2 puts bus 4 at 0\.9980 pu, and \+3 puts it at 1\.0043 pu\. .* a continuous ratio would/,
  ],
  ['a band of no width', fourNode({}, 'limit voltage 1..1 pu at 4'), 7, /a continuous ratio would/],
  [
    'export',
    fourNode({ kw: -4500 }, 'limit voltage 0.95..1.01 pu at 4'),
    7,
    /^Bus 4 stays at or above 1\.063 pu.* bottom tap \(-16\)\. Export raises the voltage: L2 carries 4500 kW/,
  ],
  ['a rating', fourNode({ kw: 1500, line: 'rating=150 A' }, BAND), 3, /^L1 carries at least 236 A, 86 A over its/],
  [
    'two limits that conflict',
    fourNode({ kw: 1500 }, BAND, 'limit voltage 0.9..0.97 pu at 3'),
    8,
    /^Bus 3 stays at or above .* while the limit on line 7 keeps bus 4 at or above 0\.95 pu/,
  ],
  ['no controllable device', NO_CONTROLS, 1, /^Bus 2 reaches at most 0\.906 pu.* has no controllable device/],
  [
    'a bus before the regulator',
    fourNode({ kw: 1500 }, 'limit voltage 0.99..1.05 pu at 2'),
    7,
    /No tap changer stands/,
  ],
  ['two regulators in series', IN_SERIES, 8, /with T1 at tap \+\d and T2 at tap \+\d.* between two taps of T2/],
  ['a fixed regulator', fourNode({ kw: 1500, ltc: 'fixed' }, BAND), 7, /with T1 fixed at tap 0/],
  ['a shortfall of a hair', OUT_OF_REACH.replace('0.95..', '0.9187..'), 7, /at most 0\.9186\d* pu, 0\.000\d+ below/],
  ['one period of several', daily(3000, [0.5, 0.9, 1, 0.2]), 7, /at most 0\.919 pu in period 3,/],
  ['a move budget', daily(1800, [0.1, 1, -0.5, 1], 'limit moves 5'), 8, /^T1 needs at least 22 moves/],
])('%s', async (_, text, line, message) => {
  const feeder = feederOf(text);
  const { findings } = await checkLimits(feeder);
  expect(findings).toMatchObject([{ diagnostic: { code: 'limit-infeasible', line } }]);
  expect(findings[0].diagnostic.message).toMatch(message);
  expect(findings[0].fixes).not.toEqual([]);
  for (const { changes } of findings[0].fixes) {
    expect(bestByTryingAll(withChanges(feeder, changes))).toBeLessThan(Infinity);
  }
});

test('a finding carries its buses, branches and period, and the narrowest fix comes first', async () => {
  const [{ diagnostic, fixes }] = (await check(NARROW_69)).findings;
  expect(diagnostic.buses.slice(0, 2)).toEqual(['18', '2']);
  // The 27 that fail, and the one that holds the tap back.
  expect(diagnostic.buses).toHaveLength(28);
  expect(diagnostic).toMatchObject({ branches: ['T1'], period: 1 });
  expect(fixes.map(({ title }) => title)).toEqual([
    'Allow 0.964..1.01 pu at only the 27 buses that fail',
    "Add 'allow existing violations', so that nothing may get worse than it is today",
    'Widen the limit to 0.99..1.032 pu',
    'Widen the limit to 0.964..1.01 pu',
  ]);
});

test.each([20, 1000])('a load %d times too large is an overload', async (times) => {
  const { findings } = await check(fourNode({ kw: 300 * times }, BAND));
  expect(findings).toMatchObject([{ diagnostic: { line: 7 }, fixes: [] }]);
  expect(findings[0].diagnostic.message).toMatch(/^The feeder is overloaded.* It can carry \d+ %.* Check the units/);
});

test('each of several problems has its own error, and one fix clears them all', async () => {
  const feeder = feederOf(fourNode({ kw: 3000, line: 'rating=2 MVA' }, BAND, 'limit moves 3'));
  const { findings } = await checkLimits(feeder);
  expect(findings.map(({ diagnostic }) => diagnostic.line)).toEqual([7, 3]);
  const all = findings[0].fixes[1];
  expect(all.title).toMatch(/^Widen the limit .*, raise the rating of L1 .* and raise the budget on line 8/);
  expect(bestByTryingAll(withChanges(feeder, all.changes))).toBeLessThan(Infinity);
});

test('stored energy is named where each period alone could be met', async () => {
  const feeder = feederOf(daily(3300, [1, 1, 1], battery(600)));
  const { findings } = await checkLimits(feeder);
  expect(findings).toMatchObject([{ diagnostic: { line: 7 } }]);
  expect(findings[0].diagnostic.message).toMatch(
    /^B1 cannot store enough energy: in some period bus 4 reaches at most/,
  );
  const mended = withChanges(feeder, findings[0].fixes[0].changes);
  expect((await solveAndExplain(mended, { gap: 0.1 })).status).toBe('optimal');
});

const weak = (kw: number, ...rest: string[]) =>
  ['source 1 base=12.47 kV', ...rest, 'line L 2 -> 3 r=10 ohm x=0 ohm', `load D at 3 p=${kw} kW pf=1`, ''].join('\n');

// A resistive line carries at most V²/4R, which at tap +16 is 4704 kW, at +15 4651 kW, and at +14 4598 kW.
test('a tap that is held up by voltage collapse is said to be', async () => {
  const text = weak(4620, 'ltc T 1 -> 2 taps=-16..16 step=0.625 %', 'limit voltage 0.95..1.05 pu at 2');
  const [{ diagnostic }] = (await check(text)).findings;
  expect(diagnostic.message).toMatch(
    /at tap \+15\. With T at tap \+14 the power flow finds no solution: .* collapse\.$/,
  );
});

// An unloaded bus behind a fixed ratio of 0.7 × 0.7 is at 0.49 of the regulated voltage: 0.4992 pu at tap +3.
test('a tap that is held up by the range of voltages that is sought is said to be', async () => {
  const lowering = (name: string, buses: string) => `ltc ${name} ${buses} taps=-3..3 step=10 % tap=-3 fixed`;
  const text = weak(
    100,
    'ltc T 1 -> 2 taps=-16..16 step=0.625 %',
    ...[lowering('A', '2 -> 4'), lowering('B', '4 -> 5'), 'limit voltage 0.95..1.0 pu at 2'],
  );
  const [{ diagnostic }] = (await check(text)).findings;
  expect(diagnostic.message).toMatch(
    /With T at tap \+3 bus 5 would be at 0\.4992 pu, .* only between 0\.5 and 1\.5 pu\.$/,
  );
});

test('outside the editor, a fix of many changes gives every value', async () => {
  const lines = [1, 2, 3, 4].map((n) => `line L${n} ${n} -> ${n + 1} r=0.001 ohm x=0 ohm rating=50 A`);
  const text = ['source 1 base=10 kV', ...lines, 'load D at 5 p=1500 kW pf=1', ''].join('\n');
  const { diagnostics } = await solveAndExplain(feederOf(text));
  expect(diagnostics).toHaveLength(4);
  // 1500 kW at 10 kV is 86.60 A. Each error has its own fix, and only the first has that for them all.
  const ratingsIn = ({ message }) => message.match(/the rating of L\d to 86\.7 A/g)?.length ?? [];
  expect(diagnostics.map(({ related = [] }) => related.flatMap(ratingsIn))).toEqual([[1, 4], [1], [1], [1]]);
  expect((await check(text)).findings[0].fixes[1].title).toBe('Relax all 4 limits as far as they need');
});

test('with one period, a battery is said to be unable to discharge', async () => {
  const { findings } = await check(fourNode({ kw: 3600 }, BAND, battery(2000)));
  expect(findings[0].diagnostic.message).toMatch(/B1 cannot discharge/);
});

test("a long horizon's budget is the least that trying every schedule allows", async () => {
  const values = Array.from({ length: 60 }, (_, t) => Number((0.3 + 0.8 * Math.sin(t / 5)).toFixed(3)));
  const feeder = feederOf(daily(1800, values, 'limit moves 4').replace('-16..16 step=0.625', '-4..4 step=2.5'));
  const [{ fixes }] = (await checkLimits(feeder)).findings;
  const { moves } = withChanges(feeder, fixes[0].changes).moveLimits[0];
  const isEnough = (budget: number) => bestByTryingAll({ ...feeder, moveLimits: [{ moves: budget }] }) < Infinity;
  expect([isEnough(moves - 1), isEnough(moves)]).toEqual([false, true]);
});

test('a check that is stopped says "not decided", and claims nothing', async () => {
  const stopped = await check(OUT_OF_REACH, { shouldStop: () => true });
  expect(stopped).toMatchObject({ verdict: 'undecided', isFinal: false });
  expect(stopped.findings).toMatchObject([{ diagnostic: { code: 'limit-undecided', severity: 'warning', line: 7 } }]);
  expect(stopped.findings[0].diagnostic.message).toMatch(/^Not decided/);
});

test('wherever a check is stopped, it raises no false alarm and offers no fix that fails', async () => {
  const feeder = feederOf(IN_SERIES);
  for (let polls = 1, isFinal = false; !isFinal; polls += 3) {
    let left = polls;
    const result = await checkLimits(feeder, { shouldStop: () => left-- <= 0 });
    expect(result.findings).toHaveLength(1);
    for (const { changes } of result.findings[0].fixes) {
      expect((await checkLimits(withChanges(feeder, changes))).verdict).toBe('met');
    }
    isFinal = result.isFinal;
  }
});

test('a solve gives the same explanation, with the fixes as notes', async () => {
  const { status, diagnostics } = await solveAndExplain(feederOf(OUT_OF_REACH));
  expect(status).toBe('infeasible');
  expect(diagnostics[0].message).toBe((await check(OUT_OF_REACH)).findings[0].diagnostic.message);
  expect(diagnostics[0].related?.slice(0, 2)).toMatchObject([
    { line: 7, message: 'Fix: Widen the limit to 0.918..1.05 pu.' },
    { line: 4, message: 'Fix: Extend the taps of T1 to -16..21.' },
  ]);
});

test('a limit given in volts is explained in volts', async () => {
  const inVolts = OUT_OF_REACH.replace('0.95..1.05 pu', '114..126 V');
  const { message } = (await check(inVolts)).findings[0].diagnostic;
  // 0.919 pu and 0.031 pu, as above.
  expect(message).toMatch(/^Bus 4 reaches at most 110\.28 V, 3\.72 below /);
});
