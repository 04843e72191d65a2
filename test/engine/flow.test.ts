import { expect, test } from 'vitest';
import { runFlow, SettingError } from '../../server/src/engine/run-flow.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { emptyFeeder } from './random-feeder.js';

function oneLine(line, load) {
  const feeder = emptyFeeder();
  feeder.branches.push({ kind: 'line', name: 'L', from: '0', to: '1', rOhm: 2, xOhm: 0, ...line });
  feeder.loads.push({ name: 'D', bus: '1', pKw: 1000, qKvar: 0, zip: [0, 0, 1], ...load });
  feeder.voltageLimits.push({ lowPu: 0.95, highPu: 1.05, at: 'all' });
  return feeder;
}

/** A resistor feeding a constant power: V² − V₀ V + r P = 0. */
const farVolts = (watts) => (12470 + Math.sqrt(12470 ** 2 - 8 * watts)) / 2;
const NOSE_KW = 12470 ** 2 / 8 / 1000;

test.each([1000, -5000, 0.9999 * NOSE_KW])('a resistive line carrying %d kW matches the closed form', (pKw) => {
  const [period] = runFlow(oneLine({ rating: { unit: 'A', value: 200 } }, { pKw })).periods;
  const volts = farVolts(1000 * pKw);
  const amps = Math.abs(1000 * pKw) / volts / Math.sqrt(3);
  expect(period.voltagesPu['1']).toBeCloseTo(volts / 12470, 10);
  expect(period.branches.L.currentA).toBeCloseTo(amps, 6);
  expect(period.branches.L.loading).toBeCloseTo(amps / 200, 8);
  expect(period.lossesKw).toBeCloseTo((3 * amps ** 2 * 2) / 1000, 5);
  expect(period.branches.L.pKw).toBeCloseTo(pKw + period.lossesKw, 5);
});

test.each([1.001, 20, 1000])('%d times the most that a line can carry is an overload, never NaN', async (times) => {
  const feeder = oneLine({}, { pKw: times * NOSE_KW });
  expect(runFlow(feeder)).toMatchObject({ periods: [], diagnostics: [{ code: 'flow-unsolved' }] });
  feeder.voltageLimits = [];
  expect(await solveFeeder(feeder)).toMatchObject({ status: 'infeasible', objective: null, present: null });
});

test('a bank rated above its bus gives less', () => {
  const feeder = oneLine({ rOhm: 0 }, { pKw: 0 });
  feeder.capacitors.push({ name: 'C', bus: '1', qKvar: 600, ratedKv: 13.8, steps: 1, on: 1 });
  expect(runFlow(feeder).periods[0].branches.L.qKvar).toBeCloseTo(-600 * (12.47 / 13.8) ** 2, 9);
  expect(() => runFlow(feeder, { capacitors: { C: 2 } })).toThrow(SettingError);
});

test('a chain of 100,000 buses loses what one line of its whole length does', () => {
  const feeder = oneLine({}, { bus: '100000' });
  feeder.branches = Array.from({ length: 1e5 }, (_, i) => ({
    kind: 'line',
    name: `L${i}`,
    from: `${i}`,
    to: `${i + 1}`,
    rOhm: 2e-5,
    xOhm: 0,
  }));
  expect(runFlow(feeder).periods[0].voltagesPu['100000']).toBeCloseTo(farVolts(1e6) / 12470, 9);
});

test('a bus may be named __proto__', () => {
  const [{ voltagesPu }] = runFlow(oneLine({ to: '__proto__' }, { bus: '__proto__' })).periods;
  expect(Object.entries(voltagesPu)).toEqual([
    ['0', 1],
    ['__proto__', expect.closeTo(farVolts(1e6) / 12470, 10)],
  ]);
});
