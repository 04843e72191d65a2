// What all that stands at one bus has in common.
import type { Element } from '../../element.js';
import type { DevicePhases } from '../../phases.js';
import { choice, flag, phases, UNBALANCED } from '../../schema/values.js';

export interface Device extends Element, DevicePhases {
  bus: string;
}

export const DEVICE_FIELDS = {
  // A bus has no more phases than abc, so those need not be written.
  phases: phases('phases', 'The phases among which its power is shared equally. Default all that its bus has.'),
  connection: choice('connection', ['wye', 'delta'], 'From each phase to ground, the default, or between the phases.', {
    ...UNBALANCED,
    assumed: 'wye',
  }),
};

export const FIXED = flag('fixed', 'It keeps its present setting.');
