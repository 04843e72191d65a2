// A schedule's figures under AC power flow, the same for today, the tuned controls and the ideal.
import type { Evaluator } from '../core/evaluator.js';
import { meetsLimits } from '../core/limits.js';
import { costOfMoves, costOfPeak, keepsMoveLimits } from '../core/schedule.js';
import type { Setpoint } from '../core/setpoint.js';
import { positionsByName } from '../core/settings.js';
import type { Operation, VoltageSpan } from './result.js';

/** Null if some period has no power flow. */
export function operationOf(evaluator: Evaluator, schedule: readonly Setpoint[]): Operation | null {
  const { devices, flow } = evaluator;
  const energy = devices.baseKva * devices.feeder.horizon.hours;
  const totals = { objective: costOfMoves(devices, schedule), lossesKwh: 0, demandKwh: 0, moves: 0, switchings: 0 };
  const demands: number[] = [];
  let isWithinLimits = keepsMoveLimits(devices, schedule);
  const periods: Operation['periods'] = [];
  for (const [t, setpoint] of schedule.entries()) {
    if (!evaluator.evaluate(t, setpoint)) return null;
    const { positions } = setpoint;
    totals.objective += evaluator.objective;
    totals.lossesKwh += flow.losses * energy;
    totals.demandKwh += flow.demand * energy;
    isWithinLimits &&= meetsLimits(evaluator.limits, flow.readings);
    demands.push(flow.demand);
    devices.controls.forEach(({ kind, present }, c) => {
      const steps = Math.abs(positions[c] - (t > 0 ? schedule[t - 1].positions[c] : present));
      totals[kind === 'tap' ? 'moves' : 'switchings'] += steps;
    });
    periods.push({
      taps: positionsByName(devices, positions, 'tap'),
      capacitors: positionsByName(devices, positions, 'capacitor'),
      ...spanOf(flow.points.flatMap(({ limit }, i) => (limit ? flow.readings[i] : []))),
    });
  }
  const span = spanOf(periods.flatMap(({ lowestPu, highestPu }) => [lowestPu ?? [], highestPu ?? []].flat()));
  totals.objective += costOfPeak(devices, demands);
  return { ...totals, ...span, meetsLimits: isWithinLimits, periods };
}

function spanOf(voltages: readonly number[]): VoltageSpan {
  if (voltages.length === 0) return { lowestPu: null, highestPu: null };
  return {
    lowestPu: voltages.reduce((least, pu) => Math.min(least, pu)),
    highestPu: voltages.reduce((most, pu) => Math.max(most, pu)),
  };
}
