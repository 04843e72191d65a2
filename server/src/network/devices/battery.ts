import { defineKind } from '../schema/kind.js';
import type { Statement } from '../schema/statement.js';
import { choice, POSITIVE, quantity, REQUIRED } from '../schema/values.js';
import { figure } from '../schema/wording.js';
import { checkIncludesZero, powerRange } from './parts/capability.js';
import { checkPower, DEVICE_FIELDS } from './parts/device.js';
import { checkInverter, INVERTER_FIELDS, INVERTER_SIZE, ROUNDING, type Inverter } from './parts/inverter.js';

export interface Battery extends Inverter {
  energyKwh: number;
  /** Fractions, not percentages. The efficiency is one way. */
  soc: number;
  efficiency: number;
  /** The one thing that a study may set. By default both. */
  mode?: 'vars' | 'power';
}

export const BATTERY = defineKind<Battery, 'device'>({
  shape: 'device',
  description: 'Storage. Positive is discharge. It ends the horizon no emptier than it began.',
  forms: ['battery NAME at BUS size=… kVA energy=… kWh soc=… % efficiency=… %'],
  otherNames: ['storage'],
  snippets: {
    Battery: {
      prefix: 'battery',
      description: 'A battery',
      body: 'battery ${1:B1} at ${2:2} size=${3:250} kVA energy=${4:1000} kWh soc=${5:50} % efficiency=${6:95} %',
    },
  },
  fields: {
    ...DEVICE_FIELDS,
    sizeKva: INVERTER_SIZE,
    energyKwh: quantity('energy', 'energy', 'What it holds when full.', { ...REQUIRED, ...POSITIVE }),
    soc: quantity('soc', 'share', 'The state of charge at the start.', { ...REQUIRED, bound: 'fraction' }),
    efficiency: quantity('efficiency', 'share', 'The efficiency one way.', { ...REQUIRED, bound: 'positive fraction' }),
    outputKw: quantity('output', 'activePower', 'The active power that it gives at present. Default 0.'),
    powerRange: powerRange('From the most that it may take, which is negative, to the most that it may give.'),
    mode: choice(
      'mode',
      ['vars', 'power'],
      'With `vars` it neither charges nor discharges. With `power` its vars stay at `q`.',
      {},
    ),
    ...INVERTER_FIELDS,
  },
  check(battery, statement) {
    checkInverter(battery, statement);
    checkIncludesZero(statement, 'power', 'a battery can always rest');
    if (battery.fixed) checkFixedOutput(battery, statement);
  },
  checkMagnitudes(battery, site) {
    const { sizeKva, efficiency } = battery;
    checkPower(battery, site, 'size', sizeKva, 'kVA');
    if (efficiency < 0.1) site.doubt('efficiency', `An efficiency of ${figure(100 * efficiency)} % is very low.`);
  },
});

function checkFixedOutput({ outputKw = 0, energyKwh, soc, efficiency }: Battery, statement: Statement): void {
  const storedKwh = -outputKw * efficiency * statement.surroundings.horizonHours;
  const roomKwh = (1 - soc) * energyKwh;
  if (outputKw > 0) {
    const message = 'A fixed battery cannot discharge: it must end the horizon no emptier than it began.';
    statement.report('setting-impossible', 'output', message);
  } else if (storedKwh > roomKwh * ROUNDING) {
    const message = `Fixed at this output it would store ${figure(storedKwh)} kWh, but has room for ${figure(roomKwh)} kWh.`;
    statement.report('setting-impossible', 'output', message);
  }
}
