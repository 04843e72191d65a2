// Our reader, which results.test.ts holds to OpenDSS's results, reads what we write. test/peers/opendss.py asks OpenDSS.
import { expect, test } from 'vitest';
import { writeOpenDss } from '../../server/src/formats/opendss/write/circuit.js';
import { isSettingsScript, settingsScript } from '../../server/src/formats/opendss/write/settings.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { emptyFeeder, forRandomFeeders } from '../engine/random-feeder.js';
import { CIRCUITS, readFiles, SCRIPTS } from './read.js';
import { FEATURES, rewired, WIRINGS } from './variety.js';

const scriptOf = (feeder) => writeOpenDss(feeder).pieces.join('');

function read(text) {
  const { feeder, errors } = readFiles({ 'master.dss': text, ...CIRCUITS });
  expect(errors).toEqual([]);
  return feeder;
}

function settingsFor(feeder, periods, status = 'optimal') {
  return [...settingsScript({ name: 'x.feeder', feeder, result: { status, periods } })].join('');
}

function expectSameFlow(feeder, expected, actual) {
  expect(actual).toHaveLength(expected.length);
  const leaks = feeder.branches.some((branch) => branch.gSiemens);
  expected.forEach(({ lossesKw, demandKw, voltagesPu }, t) => {
    if (!leaks) expect(actual[t].lossesKw).toBeCloseTo(lossesKw, 2);
    expect(actual[t].demandKw).toBeCloseTo(demandKw, 1);
    for (const [node, voltage] of Object.entries(voltagesPu)) {
      const name = feeder.system === 'unbalanced' ? node : `${node}.a`;
      expect(
        actual[t].voltagesPu[name] ?? actual[t].voltagesPu[name.replace(/\.(core|open)/, '_$1')],
        node,
      ).toBeCloseTo(voltage, 5);
    }
  });
}

function expectRoundTrip(feeder) {
  const back = read(scriptOf(feeder));
  expectSameFlow(feeder, runFlow(feeder).periods, runFlow(back).periods);
  return back;
}

const ratiosOf = ({ branches }) =>
  branches.flatMap(({ name, tapChanger: t }) => {
    if (!t || t.fixed) return [];
    const [low, high, now] = [t.low, t.high, t.tap].map((n) => (1 + t.step * (n - t.neutral)).toFixed(9));
    return [[name.toLowerCase(), ...[low, high].sort(), now, t.high - t.low]];
  });

test('a balanced or single-phase feeder comes back with the same power flow and the same taps', () =>
  forRandomFeeders(40, FEATURES, (feeder) => {
    expect(ratiosOf(expectRoundTrip(feeder))).toEqual(ratiosOf(feeder));
  }));

test('so does one with any connections', () =>
  forRandomFeeders(40, FEATURES, (feeder) => void expectRoundTrip(rewired(feeder))));

test.each(SCRIPTS)('%s comes back with the same power flow and the same taps', (name) => {
  const feeder = read(CIRCUITS[name]);
  expect(ratiosOf(expectRoundTrip(feeder))).toEqual(ratiosOf(feeder));
});

test.each(Object.keys(WIRINGS))('%s comes back with the same power flow', (name) => {
  expectRoundTrip(WIRINGS[name]);
});

test('an export and then its settings give the power flow at those settings', () =>
  forRandomFeeders(40, FEATURES, (whole) => {
    const profiles = whole.profiles.map(({ name, values }) => ({ name, values: values.slice(0, 1) }));
    const feeder = { ...whole, profiles, horizon: { periods: 1, hours: 1 } };
    const tapped = feeder.branches.filter(({ tapChanger }) => tapChanger && !tapChanger.fixed);
    const settings = {
      taps: Object.fromEntries(tapped.map(({ name, tapChanger }) => [name, tapChanger.low])),
      capacitors: Object.fromEntries(feeder.capacitors.map(({ name, on }) => [name, on - 1])),
      dispatch: { PV0: { pKw: 70, qKvar: -90 }, B: { pKw: feeder.batteries[0].soc > 0 ? 50 : -50, qKvar: 60 } },
    };
    const { periods } = runFlow(feeder, settings);
    expectSameFlow(feeder, periods, runFlow(read(scriptOf(feeder) + settingsFor(feeder, periods))).periods);
  }));

test("settings name the model's own objects and windings, where the reader renamed or split them", () => {
  const model = `New Circuit.c basekv=12.47 bus1=s
    New Transformer.x windings=3 buses=[s m t] kvs=[12.47 4.16 0.48] kvas=[5000 5000 500]
    New RegControl.r transformer=x winding=2
    New Capacitor.x bus1=m kv=4.16 numsteps=2 kvar=[100 100]
    New "Capacitor.two words" bus1=m kv=4.16 kvar=50
    New Capacitor.floating bus1=m bus2=m.4.4.4 kv=4.16 kvar=50
    New PVSystem.x bus1=t kv=0.48 kva=100 pmpp=80
    New Storage.x bus1=t kv=0.48 kwrated=100 kva=100 kwhrated=200\n`;
  const feeder = read(model);
  const dispatch = { 'pvsystem.x': { pKw: 60, qKvar: 10 }, 'storage.x': { pKw: 21, qKvar: -5 } };
  const { periods } = runFlow(feeder, {
    taps: { x: -3 },
    capacitors: { 'capacitor.x': 1, 'two words': 0, floating: 0 },
    dispatch,
  });
  const script = settingsFor(feeder, periods);
  expect(script.split('\n').slice(-10, -1)).toEqual([
    'Edit Transformer.x wdg=2 tap=0.98125',
    'Close Capacitor.x 1',
    'Edit Capacitor.x states=[1 0]',
    'Close "Capacitor.two words" 1',
    'Edit "Capacitor.two words" states=[0]',
    'Open Capacitor.floating 1',
    'Edit PVSystem.x pmpp=60 kvar=10',
    'Edit Storage.x kw=20 kvar=-5',
    'Solve',
  ]);
  expectSameFlow(feeder, periods, runFlow(read(model + script)).periods);
  expect([script, model].map(isSettingsScript)).toEqual([true, false]);
});

test('over a horizon each period is solved in turn, after the settings that change', () => {
  const capacitors = [{ name: 'C', bus: '0', qKvar: 100, steps: 1, on: 1 }];
  const feeder = { ...emptyFeeder(), capacitors, horizon: { periods: 3, hours: 0.25 } };
  const { periods } = runFlow(
    feeder,
    [0, 0, 1].map((C) => ({ capacitors: { C } })),
  );
  expect(settingsFor(feeder, periods).match(/^(Set Hour|Edit|Solve).*/gm)).toEqual([
    'Set Hour=0 Sec=0 StepSize=900 Number=1',
    ...['Edit Capacitor.C states=[0]', 'Solve', 'Solve', 'Edit Capacitor.C states=[1]', 'Solve'],
  ]);
  expect(settingsFor(feeder, [], 'infeasible')).toMatch(/^(!.*\n)+$/);
});

test("users' text stays text, and names that differ only in case or punctuation stay apart", () => {
  const names = [
    'a',
    'A',
    'a.1',
    'a 1',
    'a_1',
    'x\nClear',
    'q" kw=9',
    '@x',
    '*',
    '! //',
    '[',
    '__proto__',
    'Straße',
    '',
  ];
  const tapChanger = { low: -1, high: 1, step: 0.01, neutral: 0, tap: 1 };
  const feeder = {
    ...emptyFeeder(),
    title: 'T\r\nClear\u2028Clear',
    horizon: { periods: 2, hours: 1 },
    buses: names.map((name, x) => ({ name, x, y: 0 })),
    profiles: names.map((name, i) => ({ name, values: [1, i] })),
    branches: names.map((name) => ({ kind: 'ltc', name, from: '0', to: name, rOhm: 1, xOhm: 1, tapChanger })),
    loads: names.map((name, i) => ({ name, bus: name, pKw: 10 * i, qKvar: 0, zip: [0, 0, 1], profile: name })),
  };
  const script = scriptOf(feeder);
  expect(script.match(/^Clear/gm)).toHaveLength(1);
  const back = read(script);
  expect([back.loads, back.buses, ratiosOf(back)].map(({ length }) => length)).toEqual([14, 14, 14]);
  expect(runFlow(back).periods[1].demandKw).toBeCloseTo(runFlow(feeder).periods[1].demandKw, 3);
});

test('what is left out is said, and a battery that OpenDSS would stop is refused', () => {
  const battery = { name: 'B', bus: '0', sizeKva: 100, energyKwh: 100, soc: 0.5, efficiency: 1, outputKw: 30 };
  const feeder = { ...emptyFeeder(), batteries: [battery], moveLimits: [{ moves: 2 }] };
  const over = (periods) => writeOpenDss({ ...feeder, horizon: { periods, hours: 1 } });
  expect(over(2).warnings).toEqual(['OpenDSS has no place for the limits on tap moves.']);
  expect(over(3).refusal).toContain('battery B');
});
