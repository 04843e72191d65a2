// What the controls of regulators, capacitors and inverters have in common.
import type { Located } from '../../element.js';
import type { Field } from '../../schema/field.js';
import type { Presence } from '../../schema/property.js';
import { NOT_NEGATIVE, quantity } from '../../schema/values.js';

/** What a control reads at 1 pu, unless its PT ratio says otherwise. */
export const BASE_VOLTS = 120;

export interface DeviceControl extends Located {
  /** The tap changer, capacitor or inverter that it moves. */
  device: string;
  /** What the control itself is called in the model from which it came. */
  name?: string;
}

export const BRANCH_ENDS = ['from', 'to'] as const;
export type BranchEnd = (typeof BRANCH_ENDS)[number];

function textOf(
  of: 'bus' | 'control',
  key: string,
  description: string,
  presence?: Presence,
): Field<string | undefined> {
  return {
    properties: { [key]: { type: 'name', of, description, ...presence } },
    read: (statement) => statement.text(key),
    write: (text, _, writer) => text !== undefined && `${key}=${writer.name(text)}`,
  };
}

export const CONTROL_NAME = textOf('control', 'name', "The control's own name, which scripts for OpenDSS use.");

export function sensedBus(help: string, presence?: Presence): Field<string | undefined> {
  return textOf('bus', 'bus', help, presence);
}

/** Lets volts on the control's base be given in per unit too. */
export const OR_PER_UNIT: { alsoIn: ['perUnit', (pu: number) => number] } = {
  alsoIn: ['perUnit', (pu) => Number((pu * BASE_VOLTS).toPrecision(12))],
};

/** A delay that is stated is written again, even at its default. */
export function delayField(
  key: string,
  help: string,
  assumed: number,
  presence?: Presence,
): Field<number | undefined, unknown, 'delay'> {
  return quantity(key, 'delay', `${help} Default ${assumed} s.`, { ...NOT_NEGATIVE, needs: presence?.needs });
}
