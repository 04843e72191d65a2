// An answer as a set of changes to today's settings, one for each device.
import { permittedNear } from '../core/baseline.js';
import type { Devices } from '../core/controls.js';
import type { Evaluator } from '../core/evaluator.js';
import { alwaysHeld } from '../core/inverters.js';
import { copySetpoint, type Setpoint } from '../core/setpoint.js';
import type { Changed } from './types.js';

/** A dispatch within this share of the plant's size, or a source within so many pu, has not been changed. */
const UNCHANGED = 1e-5;

export type Schedule = readonly Setpoint[];

/** A device, and where its setting is in a setpoint. */
export interface Settable extends Changed {
  fields: (keyof Setpoint)[];
  index: number;
  tolerance: number;
}

export function settablesOf({ controls, controlsAsWritten, inverters, adjustableSources }: Devices): Settable[] {
  return [
    ...controlsAsWritten.flatMap((index): Settable[] => {
      const { kind, name, low, high } = controls[index];
      return low < high ? [{ kind, name, fields: ['positions'], index, tolerance: 0 }] : [];
    }),
    ...inverters.map((inverter, index): Settable => {
      const fields: Settable['fields'] = alwaysHeld(inverter) ? ['p'] : ['p', 'q'];
      return { kind: 'dispatch', name: inverter.name, fields, index, tolerance: UNCHANGED * inverter.size };
    }),
    ...adjustableSources.map(({ element }, index): Settable => {
      return { kind: 'source', name: element.bus, fields: ['voltages'], index, tolerance: UNCHANGED };
    }),
  ];
}

/** As near to today's as the study permits. */
export function todayOf(evaluator: Evaluator): Schedule {
  const { periods } = evaluator.devices.feeder.horizon;
  return Array.from({ length: periods }, (_, t) => permittedNear(evaluator, t, evaluator.today(t)));
}

export function changedAmong(settables: readonly Settable[], schedule: Schedule, today: Schedule): Settable[] {
  return settables.filter(({ fields, index, tolerance }) =>
    schedule.some((setpoint, t) =>
      fields.some((field) => Math.abs(setpoint[field][index] - today[t][field][index]) > tolerance),
    ),
  );
}

/** `schedule`, with these devices set as in `from`. */
export function withSettingsOf(settables: readonly Settable[], from: Schedule, schedule: Schedule): Schedule {
  return schedule.map((setpoint, t) => {
    const copy = copySetpoint(setpoint);
    for (const { fields, index } of settables) for (const field of fields) copy[field][index] = from[t][field][index];
    return copy;
  });
}
