import { defineKind } from '../schema/kind.js';
import { quantity } from '../schema/values.js';
import { numberWord } from '../schema/words.js';
import { checkDraw, DEVICE_FIELDS, type Device } from './parts/device.js';

/** A fixed admittance: what it draws at 1 pu. */
export interface Shunt extends Device {
  pKw: number;
  qKvar: number;
}

export const SHUNT = defineKind<Shunt, 'device'>({
  shape: 'device',
  description: 'A fixed admittance to ground.',
  forms: ['shunt NAME at BUS p=… kW q=… kvar'],
  otherNames: ['reactor'],
  snippets: {
    Shunt: {
      prefix: 'shunt',
      description: 'A fixed admittance to ground',
      body: 'shunt ${1:S1} at ${2:2} q=${3:100} kvar',
    },
  },
  fields: {
    ...DEVICE_FIELDS,
    pKw: quantity('p', 'activePower', 'The active power that it draws at 1 pu.', { default: 0 }),
    qKvar: quantity('q', 'reactivePower', 'The reactive power that it draws at 1 pu: positive for a reactor.', {
      default: 0,
      // Even 0, since the statement needs one of the two.
      write: (qKvar) => numberWord('q', qKvar, 'kvar'),
    }),
  },
  check(_, statement) {
    if (statement.has('p') || statement.has('q')) return;
    statement.report('property-missing', 'q', 'This shunt needs p=… kW or q=… kvar.');
  },
  checkMagnitudes: checkDraw,
});
