import { defineKind } from '../schema/kind.js';
import type { Statement } from '../schema/statement.js';
import { flag, nameOf, POSITIVE, quantity, REQUIRED } from '../schema/values.js';
import { figure } from '../schema/wording.js';
import {
  checkIncludesZero,
  checkPowerFactor,
  leastPowerFactor,
  powerRange,
  varRange,
  type Capability,
} from './parts/capability.js';
import { checkPower, DEVICE_FIELDS, FIXED, type Device } from './parts/device.js';
import { ROUNDING } from './parts/inverter.js';

/** Without a range, its active or its reactive power stays as at present. */
export interface Generator extends Device, Capability {
  /** The present setting. */
  outputKw: number;
  outputKvar?: number;
  sizeKva?: number;
  leastPowerFactor?: number;
  /** Its vars are those, within `varRange`, that come nearest to holding its bus at this voltage. */
  holdsPu?: number;
  /** A study may choose its vars, and so the voltage that it is to hold. */
  adjustable?: boolean;
  /** Multiplies `outputKw` and `powerRange`. */
  profile?: string;
  fixed?: boolean;
}

export const GENERATOR = defineKind<Generator, 'device'>({
  shape: 'device',
  description: 'A plant that can be dispatched within ranges of active and reactive power, or that holds a voltage.',
  forms: ['generator NAME at BUS p=… kW'],
  otherNames: ['gen', 'sgen', 'chp'],
  snippets: {
    Generator: {
      prefix: 'generator',
      description: 'A plant that can be dispatched',
      body: 'generator ${1:G1} at ${2:2} p=${3:500} kW power=${4:0}..${5:1000} kW vars=${6:-400}..${7:400} kvar',
    },
  },
  fields: {
    ...DEVICE_FIELDS,
    outputKw: quantity('p', 'activePower', 'The active power that it gives at present.', REQUIRED),
    outputKvar: quantity('q', 'reactivePower', 'The reactive power that it gives at present.', {
      assumed: 0,
      excludes: ['holds'],
    }),
    powerRange: powerRange('The least and the most that it may give. Without it, it stays at `p`.'),
    varRange: varRange('The least and the most vars that it may give. Without it, it stays at `q`.'),
    sizeKva: quantity('size', 'apparentPower', 'A further limit: P² + Q² ≤ size².', {
      ...POSITIVE,
      excludes: ['holds'],
    }),
    leastPowerFactor: leastPowerFactor({ needs: ['vars'], excludes: ['holds'] }),
    holdsPu: quantity('holds', 'perUnit', 'The voltage at its bus that its vars hold, as nearly as `vars` allows.', {
      ...POSITIVE,
      needs: ['vars'],
    }),
    adjustable: flag('adjustable', 'A study may choose its vars, and so another voltage to hold.', {
      needs: ['holds'],
    }),
    profile: nameOf('profile', 'profile', 'Multiplies `p` and `power` in each period. It may not be negative.'),
    fixed: FIXED,
  },
  check(generator, statement) {
    checkSize(generator, statement);
    checkPowerFactor(statement);
    if (!statement.has('minpf')) return;
    checkIncludesZero(statement, 'vars', "'minpf' leaves no vars at no power");
    if ((generator.powerRange?.lowKw ?? generator.outputKw) < 0)
      statement.report('property-conflict', 'minpf', "'minpf' is for a generator that draws no power.");
  },
  checkMagnitudes(generator, site) {
    const { outputKw, holdsPu = 1 } = generator;
    checkPower(generator, site, 'p', outputKw, 'kW');
    if (holdsPu < 0.7 || holdsPu > 1.3) site.doubt('holds', `${figure(holdsPu)} pu is far from 1 pu.`);
  },
});

function checkSize(generator: Generator, statement: Statement): void {
  const { sizeKva = Infinity, outputKw, outputKvar = 0, powerRange: power, varRange: vars } = generator;
  const least = (low: number, high: number): number => Math.max(0, low, -high);
  const leastKva = Math.hypot(
    power ? least(power.lowKw, power.highKw) : outputKw,
    vars ? least(vars.lowKvar, vars.highKvar) : outputKvar,
  );
  const kva = Math.max(leastKva, Math.hypot(outputKw, outputKvar));
  if (!(kva > sizeKva * ROUNDING)) return;
  const subject = kva === leastKva ? 'Its least output' : 'The present setting';
  const message = `${subject} needs ${figure(kva)} kVA, more than the size of ${figure(sizeKva)} kVA.`;
  statement.report('setting-impossible', 'size', message);
}
