import { expect, test } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { forRandomFeeders } from '../engine/random-feeder.js';

const EVERYTHING = { devices: true, objectives: true, pvs: 2, battery: true };

function near(actual, expected, tolerance) {
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(tolerance * (1 + Math.abs(expected)));
}

function expectSameResult(feeder, unbalanced, tolerance) {
  const settings = { dispatch: { B: { pKw: -120, qKvar: 60 } } };
  const expected = runFlow({ ...feeder, system: 'balanced' }, settings);
  const actual = runFlow({ ...unbalanced, system: 'unbalanced' }, settings);
  expect(actual.periods.length).toBe(expected.periods.length);
  expected.periods.forEach((period, t) => {
    const other = actual.periods[t];
    near(other.lossesKw, period.lossesKw, 1000 * tolerance);
    near(other.demandKw, period.demandKw, 1000 * tolerance);
    expect([other.taps, other.capacitors]).toEqual([period.taps, period.capacitors]);
    for (const [name, dispatch] of Object.entries(period.dispatch)) {
      for (const [key, value] of Object.entries(dispatch)) near(other.dispatch[name][key], value, tolerance);
    }
    for (const [bus, voltage] of Object.entries(period.voltagesPu)) {
      for (const phase of 'abc') near(other.voltagesPu[`${bus}.${phase}`], voltage, tolerance);
      near(other.unbalance[bus], 0, tolerance);
    }
    for (const [name, { loading, ...flow }] of Object.entries(period.branches)) {
      for (const [key, value] of Object.entries(flow)) near(other.branches[name][key], value, 1000 * tolerance);
      // The balanced model also rates a transformer inside, on each side of its core.
      const core = feeder.branches.find((branch) => branch.name === name);
      const slack = core.ironKw && core.rating ? Math.hypot(core.ironKw, core.magnetizingKvar) / core.rating.value : 0;
      near(other.branches[name].loading ?? 0, loading ?? 0, 10 * tolerance + slack / 4);
    }
    const broken = ({ violations }) => new Set(violations.map((violation) => violation.bus ?? violation.branch));
    expect(broken(other)).toEqual(broken(period));
  });
}

test('a balanced feeder written as unbalanced gives the balanced result', () =>
  forRandomFeeders(60, EVERYTHING, (feeder) => expectSameResult(feeder, feeder, 1e-8)));

test('so it does with any connections and zero-sequence impedances', () =>
  forRandomFeeders(60, EVERYTHING, (feeder) => {
    const pairs = ['delta wye', 'wye delta', 'delta delta', 'ungrounded delta', 'delta ungrounded'];
    const inDelta = (devices) => devices.map((device, i) => ({ ...device, connection: i % 2 ? 'wye' : 'delta' }));
    const branches = feeder.branches.map((branch, i) => {
      if (branch.kind === 'line') return { ...branch, r0Ohm: 2 * branch.rOhm, x0Ohm: 3 * branch.xOhm };
      if (branch.kind === 'ltc') return branch;
      const windings = pairs[i % pairs.length].split(' ').map((connection) => ({ connection }));
      return { ...branch, windings, leads: i % 2 === 0 };
    });
    const devices = ['loads', 'shunts', 'capacitors', 'pvs', 'batteries'].map((kind) => [kind, inDelta(feeder[kind])]);
    expectSameResult(feeder, { ...feeder, branches, ...Object.fromEntries(devices) }, 1e-7);
  }));

test('so it does under loads that bring it near collapse, or past it', () =>
  forRandomFeeders(60, EVERYTHING, (feeder) => {
    const loads = feeder.loads.map((load) => ({ ...load, pKw: 8 * load.pKw, qKvar: 8 * load.qKvar, zip: [0, 0, 1] }));
    expectSameResult({ ...feeder, loads }, { ...feeder, loads }, 1e-7);
  }));
