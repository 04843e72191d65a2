import { defineKind } from '../schema/kind.js';
import { choice, flag, nameOf, NOT_NEGATIVE, quantity, REQUIRED } from '../schema/values.js';
import { figure } from '../schema/wording.js';
import { checkPowerFactor, leastPowerFactor, powerRange } from './parts/capability.js';
import { checkPower, DEVICE_FIELDS } from './parts/device.js';
import { checkInverter, INVERTER_FIELDS, INVERTER_SIZE, ROUNDING, type Inverter } from './parts/inverter.js';

export interface Pv extends Inverter {
  /** What the sun offers where the profile is 1. */
  pKw: number;
  profile?: string;
  leastPowerFactor?: number;
  /** The one thing that a study may set. By default both. */
  mode?: 'vars' | 'curtailment';
  /** It gives no vars while the sun offers nothing. */
  sleeps?: boolean;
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
    powerRange: powerRange('The least to which it may be curtailed, and the most that it may give, as the sun allows.'),
    leastPowerFactor: leastPowerFactor(),
    mode: choice('mode', ['vars', 'curtailment'], 'The one thing that may be set. The other stays as at present.', {}),
    sleeps: flag('sleeps', 'It gives no vars while the sun offers nothing.'),
    ...INVERTER_FIELDS,
  },
  check(pv, statement) {
    if (!statement.has('profile') && statement.number('output') > pv.pKw * ROUNDING) {
      const message = `The output is more than the ${figure(pv.pKw)} kW that the sun offers.`;
      statement.report('setting-impossible', 'output', message);
    }
    if (statement.number('power') < 0) statement.report('value-out-of-range', 'power', 'A PV plant draws no power.');
    if (pv.mode === 'curtailment' && pv.outputKvar && statement.has('minpf')) {
      const message = "With 'mode=curtailment' its vars stay at 'q', so its power factor falls with the sun.";
      statement.report('property-conflict', 'minpf', message);
    }
    checkPowerFactor(statement);
    checkInverter(pv, statement);
  },
  checkMagnitudes(pv, site) {
    checkPower(pv, site, 'size', pv.sizeKva, 'kVA');
    if (pv.pKw > 10 * pv.sizeKva) site.doubt('p', `${figure(pv.pKw)} kW is far more than the inverter can give.`);
  },
});
