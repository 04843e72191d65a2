// What PV and batteries have in common.
import type { Statement } from '../../schema/statement.js';
import { POSITIVE, quantity, REQUIRED } from '../../schema/values.js';
import { figure } from '../../schema/wording.js';
import { DIGITS, number, numberWord, type Word } from '../../schema/words.js';
import { checkIncludesZero, varRange, type Capability } from './capability.js';
import { FIXED, type Device } from './device.js';

/** A setting may pass its limit by this factor, which is only rounding. */
export const ROUNDING = 1 + 1e-9;

export interface Inverter extends Device, Capability {
  sizeKva: number;
  /** The present setting. By default a PV gives all it can, a battery idles, and neither gives vars. */
  outputKw?: number;
  outputKvar?: number;
  fixed?: boolean;
}

export const INVERTER_SIZE = quantity('size', 'apparentPower', "The inverter's size: P² + Q² ≤ size².", {
  ...REQUIRED,
  ...POSITIVE,
  write: sizeWord,
});

/** Those that follow the fields of the inverter's own kind. */
export const INVERTER_FIELDS = {
  outputKvar: quantity('q', 'reactivePower', 'The reactive power that it gives at present.', { assumed: 0 }),
  varRange: varRange(
    'The least and the most vars that it may give. Negative is absorbed. Default all that its size leaves.',
  ),
  fixed: FIXED,
};

/** Rounding must not take a setting on the inverter's limit past it. */
function sizeWord(sizeKva: number, { outputKw = 0, outputKvar = 0 }: Inverter): Word {
  const [kw, kvar, kva] = [outputKw, outputKvar, sizeKva].map((value) => Number(number(value)));
  return numberWord('size', sizeKva, 'kVA', Math.hypot(kw, kvar) > kva ? 1 + 10 ** (2 - DIGITS) : 1);
}

export function checkInverter({ sizeKva, outputKw = 0, outputKvar = 0 }: Inverter, statement: Statement): void {
  checkIncludesZero(statement, 'vars', 'an inverter can always give no vars');
  const kva = Math.hypot(outputKw, outputKvar);
  if (kva > sizeKva * ROUNDING) {
    const message = `The present setting needs ${figure(kva)} kVA, more than the size of ${figure(sizeKva)} kVA.`;
    statement.report('setting-impossible', Math.abs(outputKw) > sizeKva ? 'output' : 'q', message);
  }
}
