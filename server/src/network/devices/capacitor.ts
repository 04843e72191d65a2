import { defineKind } from '../schema/kind.js';
import { NOT_NEGATIVE, plain, POSITIVE, quantity, REQUIRED } from '../schema/values.js';
import { checkPower, DEVICE_FIELDS, FIXED, type Device } from './parts/device.js';
import { MOST_POSITIONS } from './parts/tap-changer.js';

export interface Capacitor extends Device {
  /** With all steps in, at `ratedKv` or else at 1 pu. */
  qKvar: number;
  ratedKv?: number;
  steps: number;
  on: number;
  fixed?: boolean;
}

export const CAPACITOR = defineKind<Capacitor, 'device'>({
  shape: 'device',
  description: 'A bank of equal steps. It is a susceptance, so its vars go with the square of the voltage.',
  forms: ['capacitor NAME at BUS q=… kvar'],
  otherNames: ['cap'],
  snippets: {
    Capacitor: {
      prefix: 'capacitor',
      description: 'A switched capacitor bank',
      body: 'capacitor ${1:C1} at ${2:2} q=${3:600} kvar steps=${4:2}',
    },
  },
  fields: {
    ...DEVICE_FIELDS,
    qKvar: quantity('q', 'reactivePower', 'What it gives with all steps in, at 1 pu or at `rated`.', {
      ...REQUIRED,
      ...POSITIVE,
    }),
    ratedKv: quantity('rated', 'voltage', 'The voltage at which it gives `q`.', POSITIVE),
    steps: plain('steps', 'The number of steps.', { whole: true, ...POSITIVE, default: 1 }),
    on: plain('on', 'The steps that are in at present. Default all.', {
      whole: true,
      ...NOT_NEGATIVE,
      default: ({ steps }) => steps,
    }),
    fixed: FIXED,
  },
  check({ steps, on }, statement) {
    if (steps > MOST_POSITIONS) statement.report('too-large', 'steps', `A bank has at most ${MOST_POSITIONS} steps.`);
    if (on > steps)
      statement.correct('value-out-of-range', 'on', `${on} steps cannot be in: the bank has ${steps}.`, steps);
  },
  checkMagnitudes(bank, site) {
    checkPower(bank, site, 'q', bank.qKvar, 'kvar');
    const level = site.misfitOf(bank);
    if (level) site.doubt('rated', `The bank's bus is at ${level}.`);
  },
});
