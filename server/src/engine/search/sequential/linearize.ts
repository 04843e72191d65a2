// The power flow of one period as a linear function of its settings, by finite differences.
import { alwaysHeld } from '../../core/inverters.js';
import type { Limits } from '../../core/limits.js';
import { copySetpoint, type Setpoint } from '../../core/setpoint.js';
import { PeriodWindow } from './window.js';

/** An inverter is nudged by this share of its size, and a source by this share of its range. */
const NUDGE = 1e-5;
/** A tap changer that moves a reading by this many pu a step is one that regulates it. */
const REGULATES = 2e-3;

/** One way in which a setting can change. A capacitor has one each way, since the losses bend sharply with its steps. */
export interface StepVariable {
  field: keyof Setpoint;
  index: number;
  kind: 'tap' | 'capacitor' | 'continuous';
  /** The change of the setting for one unit of the variable, and the units that the device allows. */
  unit: number;
  low: number;
  high: number;
  /** Per unit of the variable: the change of the objective, of the demand, and of each reading. */
  cost: number;
  demand: number;
  effects: Float64Array;
}

export interface Linearization {
  cost: number;
  demand: number;
  readings: Float64Array;
  limits: Limits;
  variables: StepVariable[];
}

/** Undefined if it is stopped, or the power flow has no solution at `center`. A variable with none beside it is left out. */
export function linearize(window: PeriodWindow, t: number, center: Setpoint): Linearization | undefined {
  const { evaluator, devices, effort } = window;
  if (!window.evaluate(t, center)) return undefined;
  const { objective, limits } = evaluator;
  const { demand } = evaluator.flow;
  const readings = evaluator.flow.readings.slice();
  const variables: StepVariable[] = [];
  // A whole step tells best what a step does, but the cuts under a curved cost must be tangents.
  const tapNudge = window.isCurved ? 10 * NUDGE : 1;
  const probe = (variable: Omit<StepVariable, 'cost' | 'demand' | 'effects'>, units: number): void => {
    const nudged = copySetpoint(center);
    nudged[variable.field][variable.index] += variable.unit * units;
    if (variable.low >= variable.high || effort.isInterrupted() || !window.evaluate(t, nudged)) return;
    const effects = evaluator.flow.readings.slice();
    for (let i = 0; i < effects.length; i++) effects[i] = (effects[i] - readings[i]) / units;
    const cost = (evaluator.objective - objective) / units;
    variables.push({ ...variable, cost, demand: (evaluator.flow.demand - demand) / units, effects });
  };
  devices.controls.forEach(({ kind, low, high }, index) => {
    const [down, up] = [center.positions[index] - low, high - center.positions[index]];
    const variable = { field: 'positions', index, kind } as const;
    if (kind === 'tap') return probe({ ...variable, unit: 1, low: -down, high: up }, (up > down ? 1 : -1) * tapNudge);
    probe({ ...variable, unit: 1, low: 0, high: up }, Math.min(1, up));
    probe({ ...variable, unit: -1, low: 0, high: down }, Math.min(1, down));
  });
  const nudge = (field: keyof Setpoint, index: number, unit: number, low: number, high: number): void => {
    const at = center[field][index];
    if (low < high)
      probe({ field, index, kind: 'continuous', unit, low: (low - at) / unit, high: (high - at) / unit }, NUDGE);
  };
  window.ranges[t].forEach(({ pLow, pHigh, qLow, qHigh }, g) => {
    const inverter = devices.inverters[g];
    nudge('p', g, inverter.size, pLow, pHigh);
    if (!alwaysHeld(inverter)) nudge('q', g, inverter.size, qLow, qHigh);
  });
  devices.adjustableSources.forEach(({ low, high }, s) => nudge('voltages', s, high - low, low, high));
  return effort.wasInterrupted ? undefined : { cost: objective, demand, readings, limits, variables };
}

export function linearizeAll(window: PeriodWindow, schedule: readonly Setpoint[]): Linearization[] | undefined {
  const around = schedule.map((setpoint, t) => linearize(window, t, setpoint));
  return around.every((linear) => linear !== undefined) ? around : undefined;
}

/** A number that is the same for readings on the same side of their limits that the same tap changers regulate. */
export function zoneOf({ variables }: Linearization, reading: number, side: keyof Limits, puPerUnit: number): number {
  let zone = side === 'low' ? 0 : 1;
  for (const { kind, effects } of variables) {
    if (kind === 'tap') zone = (3 * zone + Number(puPerUnit * Math.abs(effects[reading]) > REGULATES)) % 2 ** 30;
  }
  return zone;
}
