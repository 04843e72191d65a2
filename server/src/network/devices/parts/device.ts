// What all that stands at one bus has in common.
import type { Element } from '../../element.js';
import type { DevicePhases } from '../../phases.js';
import type { Site } from '../../schema/statement.js';
import { choice, flag, phases, UNBALANCED } from '../../schema/values.js';
import { figure } from '../../schema/wording.js';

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

/** More than any one circuit carries. */
const MOST_AMPERES = 20_000;

export function checkPower({ bus }: Device, site: Site, key: string, value: number, unit: string): void {
  const kv = site.kvAt(bus);
  const amperes = Math.abs(value) / ((site.system === 'single-phase' ? 1 : Math.sqrt(3)) * kv);
  if (amperes > MOST_AMPERES) {
    site.doubt(key, `${figure(value)} ${unit} at ${figure(kv)} kV is a current of ${Math.round(amperes)} A.`);
  }
}

export function checkDraw(device: Device & { pKw: number; qKvar: number }, site: Site): void {
  if (Math.abs(device.pKw) >= Math.abs(device.qKvar)) checkPower(device, site, 'p', device.pKw, 'kW');
  else checkPower(device, site, 'q', device.qKvar, 'kvar');
}
