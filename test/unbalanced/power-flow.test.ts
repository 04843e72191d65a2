import { expect, test } from 'vitest';
import { evaluatorOf } from '../../server/src/engine/evaluator-of.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { forRandomFeeders } from '../engine/random-feeder.js';
import { line, load, ltc, transformer, unbalanced } from './parts.js';

const DELTA = { connection: 'delta' };
const IMPEDANCE = { zip: [1, 0, 0] };
const flowOf = (parts, settings?) => runFlow(unbalanced(parts), settings).periods[0];
const close = (value) => expect.closeTo(value, 8);

test('a load on one phase lowers it, and lifts the others through the return path', () => {
  // 2 ohms on the diagonal and 1 off it. V (1000 − V) / 2 = 80 kW at 800 V and 100 A.
  const period = flowOf({
    branches: [line('0', '1', undefined, { r0Ohm: 4, rating: { unit: 'A', value: 80 } })],
    loads: [load('1', 'a', 80)],
    voltageLimits: [{ lowPu: 0.9, highPu: 1.1, at: 'loads' }],
  });
  const lifted = close(Math.hypot(0.6, Math.sqrt(3) / 2));
  expect(period).toMatchObject({
    lossesKw: close(20),
    demandKw: close(100),
    voltagesPu: { '1.a': close(0.8), '1.b': lifted, '1.c': lifted },
    unbalance: { 0: close(0), 1: close(1 / 29) },
    branches: { 'L0-1': { currentA: close(100), currentsA: { a: close(100), b: close(0), c: close(0) } } },
    violations: [
      { kind: 'voltage', bus: '1', phase: 'a', limitPu: 0.9 },
      { kind: 'rating', branch: 'L0-1', loading: close(1.25) },
    ],
  });
});

test('it finds the upper solution up to the nose of the curve, and says so where there is none', () => {
  const at = (pKw) => runFlow(unbalanced({ branches: [line('0', '1', 'b')], loads: [load('1', 'b', pKw)] }));
  for (const kw of [200, 240, 249, 249.9]) {
    expect(at(kw).periods[0].voltagesPu['1.b']).toBeCloseTo(0.5 + Math.sqrt(0.25 - kw / 1000), 8);
  }
  for (const kw of [250.1, 5000, 1e300])
    expect(at(kw)).toMatchObject({ periods: [], diagnostics: [{ code: 'flow-unsolved' }] });
});

test('a load that turns into an impedance always has a solution', () => {
  const loads = [load('1', 'a', 99_000, { band: { lowPu: 0.95, highPu: 1.05 } })];
  expect(flowOf({ branches: [line('0', '1', 'a')], loads }).voltagesPu['1.a']).toBeCloseTo(0.01, 10);
});

test('ideal regulators move each phase apart', () => {
  const branches = [ltc('0', '1', 'a', 0), ltc('0', '1', 'b', 8), ltc('0', '1', 'c', 0)];
  const period = flowOf({ branches, loads: [load('1', undefined, 90)] }, { taps: { Rc: -16 } });
  expect(period).toMatchObject({
    lossesKw: close(0),
    voltagesPu: { '1.a': close(1), '1.b': close(1.05), '1.c': close(0.9) },
  });
  expect(() => flowOf({ branches }, { taps: { Rc: 17 } })).toThrow('Rc has no position 17');
});

test('an open delta scales the voltages between the phases, and passes its common phase through', () => {
  const branches = [ltc('0', '1', 'ab', 16, DELTA), ltc('0', '1', 'cb', -8, DELTA)];
  const loads = ['ab', 'bc', 'ca'].map((phases) => load('1', phases, 10, { ...DELTA, ...IMPEDANCE }));
  const period = flowOf({ branches, loads });
  const third = 1.1 ** 2 + 0.95 ** 2 - 1.1 * 0.95;
  expect(period.demandKw).toBeCloseTo(10 * (1.1 ** 2 + 0.95 ** 2 + third), 8);
  expect(period.voltagesPu['1.b']).toBeCloseTo(1, 10);
});

test("a center tap has its nameplate's impedance across both legs, and half as much again on one", () => {
  const branches = [transformer('0', '1', 'wye center-tap', { phases: 'c', primaryKv: 1, secondaryKv: 0.24 })];
  const across = flowOf({ branches, loads: [load('1', 'ab', 100, { ...DELTA, ...IMPEDANCE })] });
  expect(across.voltagesPu).toMatchObject({ '1.a': close(1 / 1.01), '1.b': close(1 / 1.01) });
  const oneLeg = flowOf({ branches, loads: [load('1', 'a', 100, IMPEDANCE)] });
  expect(oneLeg.voltagesPu).toMatchObject({ '1.a': close(1 / 1.015), '1.b': close(1.01 / 1.015) });
});

test('an ungrounded section reports voltages from those between its phases', () => {
  const charged = { rOhm: 0, bSiemens: 1e-3 };
  const branches = [transformer('0', '1', 'delta delta', { rPu: 1e-9 }), line('1', '2', 'ab', charged)];
  // The lateral's charging pulls the section far off center; the voltages between the phases do not move.
  for (const voltage of Object.values(flowOf({ branches }).voltagesPu)) expect(voltage).toBeCloseTo(1, 8);
});

test('a long feeder needs no recursion', () => {
  const branches = Array.from({ length: 10_000 }, (_, i) => line(`${i}`, `${i + 1}`, 'a', { rOhm: 2e-4 }));
  expect(flowOf({ branches, loads: [load('10000', 'a', 80)] }).voltagesPu['10000.a']).toBeCloseTo(0.8, 8);
});

test('the evaluator gives a sensitivity by finite differences', () => {
  const pvs = [{ name: 'S', bus: '1', sizeKva: 50, pKw: 10 }];
  const objective = { weights: { losses: 1, curtailment: 2 } };
  const evaluator = evaluatorOf(
    unbalanced({ branches: [line('0', '1', 'a')], loads: [load('1', 'a', 170)], pvs, objective }),
  );
  const setpoint = evaluator.today(0);
  const [above, below] = [10.001, 9.999].map((kw) => {
    expect(evaluator.evaluate(0, { ...setpoint, p: Float64Array.of(kw / evaluator.devices.baseKva) }, 'latest')).toBe(
      true,
    );
    return evaluator.objective;
  });
  // At 160 kW the current is 200 A, and the losses rise by 2 I / (V − I) = 2/3 kW for each kW.
  expect((above - below) / 0.002).toBeCloseTo(-2 / 3 - 2, 5);
});

test('a warm start after any change gives what a new evaluator does', () =>
  forRandomFeeders(40, { devices: true, objectives: true, pvs: 1 }, (feeder) => {
    const loads = feeder.loads.map((load, i) => ({ ...load, pKw: load.pKw / 3, phases: 'abc'[i % 3] }));
    const twin = { ...feeder, system: 'unbalanced', loads };
    const warm = evaluatorOf(twin);
    const { controls, baseKva } = warm.devices;
    const setpoint = warm.today(0);
    for (let turn = 0; turn < 6; turn++) {
      const c = turn % controls.length;
      if (controls[c]) setpoint.positions[c] = controls[c][turn % 4 < 2 ? 'first' : 'last'];
      setpoint.q[0] = (40 * turn) / baseKva;
      const [period, cold] = [turn % feeder.horizon.periods, evaluatorOf(twin)];
      expect([warm.evaluate(period, setpoint, 'latest'), cold.evaluate(period, setpoint)]).toEqual([true, true]);
      expect([...warm.flow.readings]).toEqual([...cold.flow.readings].map(close));
      expect(warm.objective).toBeCloseTo(cold.objective, 5);
      expect(warm.meetsLimits).toBe(cold.meetsLimits);
    }
  }));
