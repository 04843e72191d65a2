import { expect } from 'vitest';
import { isNoWorse, plantsOf, powersOf, presentSettings, referenceFlow, steppersOf, varsOf } from './reference.js';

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
    for (const plant of plantsOf(feeder)) {
      const { pKw, qKvar } = period.dispatch[plant.name];
      expect(Math.hypot(pKw, qKvar)).toBeLessThan((plant.sizeKva ?? Infinity) + 1e-6);
      if (!plant.energyKwh) expectWithin(pKw, powersOf(plant));
      if (plant.holdsPu && !plant.adjustable) expect(qKvar).toBeCloseTo(state.heldKvar, 3);
      else if (!plant.fixed) expectWithin(qKvar, varsOf(plant, pKw), 1e-3);
    }
    for (const { bus, voltageRange } of feeder.sources) {
      if (voltageRange) expectWithin(period.sources[bus], [voltageRange.lowPu, voltageRange.highPu], 1e-12);
    }
    objective += state.cost;
  });
  objective += (feeder.objective.weights.peak ?? 0) * Math.max(...result.periods.map(({ demandKw }) => demandKw));
  for (const { name, field, present, budget, price } of steppersOf(feeder)) {
    const positions = [present, ...result.periods.map((period) => period[field][name])];
    const moves = positions.slice(1).reduce((sum, position, t) => sum + Math.abs(position - positions[t]), 0);
    expect(moves).toBeLessThanOrEqual(budget);
    objective += price * moves;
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

function expectWithin(value, [low, high], slack = 1e-6) {
  expect(value).toBeGreaterThan(low - slack);
  expect(value).toBeLessThan(high + slack);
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
