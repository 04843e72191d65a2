import { defineKind } from '../schema/kind.js';
import { nameOf, NOT_NEGATIVE, quantity, REQUIRED } from '../schema/values.js';
import { figure } from '../schema/wording.js';
import { checkPower, DEVICE_FIELDS } from './parts/device.js';
import { checkInverter, INVERTER_FIELDS, INVERTER_SIZE, ROUNDING, type Inverter } from './parts/inverter.js';

export interface Pv extends Inverter {
  /** What the sun offers where the profile is 1. */
  pKw: number;
  profile?: string;
}

export const PV = defineKind<Pv, 'device'>({
  shape: 'device',
  description: 'A solar plant, which can be curtailed and can give or take vars.',
  forms: ['pv NAME at BUS size=… kVA p=… kW'],
  otherNames: ['solar'],
  snippets: {
    PV: { prefix: 'pv', description: 'A solar plant', body: 'pv ${1:PV1} at ${2:2} size=${3:500} kVA p=${4:450} kW' },
  },
  fields: {
    ...DEVICE_FIELDS,
    sizeKva: INVERTER_SIZE,
    pKw: quantity('p', 'activePower', 'What the sun offers where the profile is 1.', { ...REQUIRED, ...NOT_NEGATIVE }),
    profile: nameOf('profile', 'profile', 'Multiplies `p` in each period. It may not be negative.'),
    outputKw: quantity(
      'output',
      'activePower',
      'The active power that it gives at present. Default all it can.',
      NOT_NEGATIVE,
    ),
    ...INVERTER_FIELDS,
  },
  check(pv, statement) {
    if (!statement.has('profile') && statement.number('output') > pv.pKw * ROUNDING) {
      const message = `The output is more than the ${figure(pv.pKw)} kW that the sun offers.`;
      statement.report('setting-impossible', 'output', message);
    }
    checkInverter(pv, statement);
  },
  checkMagnitudes(pv, site) {
    checkPower(pv, site, 'size', pv.sizeKva, 'kVA');
    if (pv.pKw > 10 * pv.sizeKva) site.doubt('p', `${figure(pv.pKw)} kW is far more than the inverter can give.`);
  },
});
