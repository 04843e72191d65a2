import { expect } from 'vitest';
import { isNoWorse, moveLimitOf, presentSettings, referenceFlow, tapped } from './reference.js';

export const slackOf = (value) => 1e-7 * Math.abs(value) + 1e-9;

/** Replays a result in the reference model: its numbers must be true and every limit must hold. */
export function expectTrue(feeder, result) {
  expect(result.periods).toHaveLength(feeder.horizon.periods);
  let objective = 0;
  result.periods.forEach((period, t) => {
    const state = referenceFlow(feeder, t, period);
    const today = feeder.allowExistingViolations && referenceFlow(feeder, t, presentSettings(feeder, t));
    if (today) expect(isNoWorse(state, today, 1e-8)).toBe(true);
    else expect(state.excess).toBeLessThan(1e-8);
    expect(period.lossesKw).toBeCloseTo(state.losses, 6);
    expect(period.demandKw).toBeCloseTo(state.demand, 5);
    for (const [bus, voltage] of Object.entries(state.voltages)) expect(period.voltagesPu[bus]).toBeCloseTo(voltage, 9);
    for (const { name, sizeKva } of [...feeder.pvs, ...feeder.batteries]) {
      expect(Math.hypot(period.dispatch[name].pKw, period.dispatch[name].qKvar)).toBeLessThan(sizeKva + 1e-6);
    }
    for (const { name, pKw } of feeder.pvs)
      expect(Math.abs(period.dispatch[name].pKw - pKw / 2)).toBeLessThan(pKw / 2 + 1e-6);
    objective += state.cost;
  });
  for (const { name, tapChanger } of tapped(feeder)) {
    const taps = [tapChanger.tap, ...result.periods.map((period) => period.taps[name])];
    const moves = taps.slice(1).reduce((sum, tap, t) => sum + Math.abs(tap - taps[t]), 0);
    expect(moves).toBeLessThanOrEqual(moveLimitOf(feeder, name));
    objective += (feeder.objective.weights.moves ?? 0) * moves;
  }
  for (const battery of feeder.batteries) {
    expect(
      storeHolds(
        feeder,
        battery,
        result.periods.map((period) => period.dispatch[battery.name].pKw),
      ),
    ).toBe(true);
  }
  expect(Math.abs(result.objective - objective)).toBeLessThan(slackOf(objective) + 1e-7);
}

export function storeHolds({ horizon }, { energyKwh, soc, efficiency }, powers) {
  let stored = soc * energyKwh;
  const staysWithin = powers.every((kw) => {
    stored -= horizon.hours * (kw > 0 ? kw / efficiency : kw * efficiency);
    return stored > -1e-4 && stored < energyKwh + 1e-4;
  });
  return staysWithin && stored > soc * energyKwh - 1e-4;
}

/** `best` comes from trying every setting, and is Infinity if none holds. */
export function expectProven(feeder, result, best) {
  expect(result.status).toBe(best === Infinity ? 'infeasible' : 'optimal');
  if (best === Infinity) return;
  expectTrue(feeder, result);
  expect(result.bound).toBeLessThan(best + slackOf(best));
  expect(result.objective).toBeLessThan(
    best + 1.001e-4 * Math.abs(best) + 1e-5 * (feeder.objective.weights.losses ?? 0) + 1e-8,
  );
}

/** The result for a balanced feeder's unbalanced twin, with the voltages that the reference knows. */
export function byPhaseA(result) {
  const ofA = (voltages) =>
    Object.entries(voltages).flatMap(([key, pu]) => (key.endsWith('.a') ? [[key.slice(0, -2), pu]] : []));
  return {
    ...result,
    periods: result.periods.map((period) => ({ ...period, voltagesPu: Object.fromEntries(ofA(period.voltagesPu)) })),
  };
}
