// Works out what to write into the text for a feeder's controls to have a tuning's settings.
import type { ControlSettings } from '../../../server/src/engine/tune/result.js';
import { tunedControls, type TunedControl } from '../../../server/src/engine/tune/tuned-controls.js';
import { writeName } from '../../../server/src/language/syntax/text.js';
import {
  CAPCONTROL,
  CAPCONTROL_DEFAULTS,
  thresholdText,
  type CapControl,
} from '../../../server/src/network/devices/capcontrol.js';
import { REGCONTROL, REGCONTROL_DEFAULTS, type RegControl } from '../../../server/src/network/devices/regcontrol.js';
import type { Feeder } from '../../../server/src/network/feeder.js';
import type { TextChanges } from './setting-edits.js';

/** The properties that a tuning may change, with their units. */
type Values = Record<string, string | undefined>;

/**
 * A control keeps its statement, with only the values that differ replaced. One from another tool's model is stated anew,
 * which overrides it and leaves the model as it is.
 */
export function controlChanges(feeder: Feeder, controls: Record<string, ControlSettings>): Required<TextChanges> {
  const all: Required<TextChanges> = { changes: [], additions: [] };
  for (const each of tunedControls(feeder, controls)) {
    const [before, after] =
      each.kind === 'regulator'
        ? [each.today && regulatorValues(each.today), regulatorValues(each.tuned)]
        : [each.today && capacitorValues(each.today), capacitorValues(each.tuned)];
    const values = Object.entries(after).flatMap(([key, value]) =>
      value && value !== before?.[key] ? [[key, value]] : [],
    );
    if (values.length === 0) continue;
    const place = each.today?.place;
    if (!before || (place?.file !== undefined && !/\.feeder$/i.test(place.file))) {
      all.additions.push(statementOf(feeder, each));
    } else all.changes.push({ element: { name: each.device.name, place }, values: Object.fromEntries(values) });
  }
  return all;
}

function regulatorValues(control: RegControl): Values {
  const volts = (value = 0): string => `${value} V`;
  const { reverseSetpointVolts, ctAmps, delaySeconds = REGCONTROL_DEFAULTS.delaySeconds } = control;
  return {
    ...{ setpoint: volts(control.setpointVolts), band: volts(control.bandVolts) },
    ...{ r: volts(control.rVolts), x: volts(control.xVolts), z: volts(control.zVolts) },
    ...{ ct: ctAmps === undefined ? undefined : `${ctAmps} A`, delay: `${delaySeconds} s` },
    revsetpoint: reverseSetpointVolts === undefined ? undefined : volts(reverseSetpointVolts),
    ...{ revr: volts(control.reverseRVolts), revx: volts(control.reverseXVolts) },
  };
}

function capacitorValues({ mode, on, off, delaySeconds, offDelaySeconds }: CapControl): Values {
  return {
    ...{ on: thresholdText(mode, on), off: thresholdText(mode, off) },
    delay: `${delaySeconds ?? CAPCONTROL_DEFAULTS.delaySeconds} s`,
    offdelay: `${offDelaySeconds ?? CAPCONTROL_DEFAULTS.offDelaySeconds} s`,
  };
}

function statementOf({ system }: Feeder, each: TunedControl): string {
  const writer = { system, conductors: new Map(), name: writeName, unitsOf: () => undefined };
  const name = writeName(each.device.name);
  return each.kind === 'regulator'
    ? `regcontrol ${name} ${REGCONTROL.write(each.tuned, writer)}`
    : `capcontrol ${name} ${CAPCONTROL.write(each.tuned, writer)}`;
}
