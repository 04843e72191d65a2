// All three answers against a fine scan of sizes, in a power flow that shares no code with the engine.
import { expect, test } from 'vitest';
import { ControlSimulator } from '../../server/src/engine/controls/simulator.js';
import { positionsByName } from '../../server/src/engine/core/settings.js';
import { evaluatorOf } from '../../server/src/engine/evaluator-of.js';
import { reachBuses } from '../../server/src/network/topology.js';
import { forRandomFeeders } from '../engine/random-feeder.js';
import { everySetting, isNoWorse, presentSettings, referenceFlow, tapped } from '../engine/reference.js';
import { hostingOf } from './support.js';

const UP_TO_KW = 9000;
const SIZES = Number(process.env.FEEDER_SIZES ?? 120);
/** In pu, or as a share of a rating: what a forecast between trials may miss. */
const SLACK = 5e-5;

/** Most taps hold a bus in a band, and most capacitors switch by voltage. */
function addControls(feeder, pick) {
  const raising = tapped(feeder).filter(
    ({ kind, tapChanger, from, to }) => kind === 'ltc' && tapChanger.step > 0 && !tapChanger.fixed && +from < +to,
  );
  feeder.regControls = raising.map(({ name, tapChanger }) => ({
    ...{ name: `${name} control`, device: name, setpointVolts: pick([119, 120, 122]), delaySeconds: pick([15, 30]) },
    ...{ bandVolts: 120 * tapChanger.step * pick([1.3, 2, 3]), ctAmps: 300, rVolts: pick([0, 2, 4]), xVolts: 1 },
  }));
  feeder.capControls = feeder.capacitors
    .filter(({ fixed }) => !fixed)
    .map(({ name }) => ({ name: `${name} control`, device: name, mode: 'voltage', on: 117, off: pick([122, 124]) }));
}

/** The states of the feeder with a newcomer, which is a PV that is told what to give. */
function scanner(feeder, bus, t, { kind, powerFactor }) {
  const whole = { ...feeder, pvs: [{ name: 'new', bus, sizeKva: 1, pKw: 0 }] };
  const outputOf = (kw) => ({
    pKw: kind === 'load' ? -kw : kw,
    qKvar: -kw * Math.tan(Math.acos(Math.abs(powerFactor))) * Math.sign(powerFactor),
  });
  const evaluator = evaluatorOf(whole);
  const { devices } = evaluator;
  const simulator = new ControlSimulator(evaluator.flow);
  const named = ({ positions }) => ({
    taps: positionsByName(devices, positions, 'tap'),
    capacitors: positionsByName(devices, positions, 'capacitor'),
  });
  const today = evaluator.today(t);
  const at = (kw, settings) => referenceFlow(whole, t, { ...settings, dispatch: { new: outputOf(kw) } });
  return {
    at,
    fixed: (kw) => at(kw, named(today)),
    controls(kw) {
      const state = simulator.stateAt(today);
      state.setpoint.p[0] = outputOf(kw).pKw / devices.baseKva;
      state.setpoint.q[0] = outputOf(kw).qKvar / devices.baseKva;
      return simulator.settle(t, state) === 'rest' ? at(kw, named(state.setpoint)) : undefined;
    },
    every: (kw) => everySetting(whole, t, [['new', [outputOf(kw)]]]),
  };
}

test('every size up to each answer keeps the limits, and the next does not', async () => {
  const seen = { moved: 0, gained: 0, proven: 0, worsened: 0, unbalanced: 0 };
  let turn = 0;
  const pick = (choices) => choices[(turn = (turn * 31 + 7) % 1009) % choices.length];
  await forRandomFeeders(24, { devices: true }, async (feeder) => {
    addControls(feeder, pick);
    const { periods } = feeder.horizon;
    const bus = pick(reachBuses(feeder).filter(({ parent }) => parent >= 0)).name;
    const newcomer = { kind: pick(['generation', 'generation', 'load']), powerFactor: pick([1, 1, 0.95, -0.9]) };
    // Three equal, uncoupled phases are the same feeder, in the other power flow and under the other proofs.
    const isPlain = feeder.system === 'balanced' && feeder.branches.every(({ rating }) => !rating);
    const studied = isPlain && pick([true, true, false]) ? { ...feeder, system: 'unbalanced' } : feeder;
    seen.unbalanced += Number(studied !== feeder);
    const result = await hostingOf(studied, { ...newcomer, at: [bus], taps: 'all', upTo: UP_TO_KW });
    if (result.status === 'unsolved') return expect(referenceFlow(feeder, 0, presentSettings(feeder, 0))).toBeFalsy();
    if (result.diagnostics.some(({ code }) => code === 'controls-hunt')) return;
    const scanners = Array.from({ length: periods }, (_, t) => scanner(feeder, bus, t, newcomer));
    const passes = (t, state, slack) => state !== undefined && isNoWorse(state, todays[t], slack);
    const todays = scanners.map(({ fixed }) => fixed(0));
    for (const [taps, buses] of Object.entries(result.answers)) {
      const { kw, failsAtKw, period, limit, settings, schedule = [settings], boundKw, worsens } = buses[bus];
      const context = JSON.stringify({ taps, newcomer, capacity: buses[bus], studied });
      // The reference's sweeps give up earlier on the way to a collapse.
      const sureKw = limit?.kind === 'collapse' ? 0.8 * kw : kw;
      scanners.forEach((scan, t) => {
        let latest = schedule[t];
        const somePasses = (size) =>
          passes(t, scan.at(size, latest), SLACK) ||
          (latest = scan.every(size).find(({ state }) => passes(t, state, SLACK)));
        if (taps === 'optimal' && sureKw === kw) expect(passes(t, scan.at(kw, latest), 3e-6), context).toBe(true);
        for (let n = 1; n <= SIZES && kw > 0; n++) {
          const size = (sureKw * n) / SIZES;
          if (taps === 'optimal' ? somePasses(size) : passes(t, scan[taps](size), SLACK)) continue;
          expect.fail(`${size} kW fails in period ${t + 1}: ${context}`);
        }
      });
      if (failsAtKw === null) {
        expect(kw, context).toBe(UP_TO_KW);
        continue;
      }
      expect(failsAtKw, context).toBeLessThanOrEqual(1.01 * kw + 1);
      const scan = scanners[period - 1];
      const states = taps === 'optimal' ? scan.every(failsAtKw).map(({ state }) => state) : [scan[taps](failsAtKw)];
      expect(states.filter((state) => passes(period - 1, state, 0)).length, context).toBe(0);
      if (boundKw) expect(scan.every(boundKw).filter(({ state }) => passes(period - 1, state, 0))).toEqual([]);
      seen.proven += Number(boundKw === failsAtKw);
      seen.worsened += Number(worsens === true);
    }
    const { fixed, controls = fixed, optimal } = result.answers;
    expect(optimal[bus].kw).toBeGreaterThanOrEqual(Math.max(fixed[bus].kw, controls[bus].kw));
    seen.moved += Number(controls[bus].kw !== fixed[bus].kw);
    seen.gained += Number(optimal[bus].kw > controls[bus].kw);
  });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(0);
}, 600_000);
