// Voltages as they are shown: in per unit, or in volts on the 120 V base on which controls are set.
import { BASE_VOLTS } from './devices/parts/control.js';
import type { Feeder, VoltageLimit } from './feeder.js';

export class VoltageScale {
  /** `perPu` is what 1 pu reads. */
  constructor(
    readonly unit: 'pu' | 'V',
    readonly perPu: number,
  ) {}

  /** `decimals` are those in per unit. Volts get two fewer, which is as fine. */
  figure(pu: number, decimals = 4): string {
    return (pu * this.perPu).toFixed(this.unit === 'V' ? decimals - 2 : decimals);
  }

  text(pu: number, decimals?: number): string {
    return `${this.figure(pu, decimals)} ${this.unit}`;
  }

  /** As someone would write it. */
  stated(pu: number): number {
    return Number((pu * this.perPu).toPrecision(10));
  }

  /** At least the usual decimals, and all that the figure has: rounding could claim more than a bound proves. */
  inFull(pu: number): string {
    return this.figure(pu, 9).replace(/0{1,6}$/, '');
  }

  /** Without the unit. */
  band({ lowPu, highPu }: Pick<VoltageLimit, 'lowPu' | 'highPu'>): string {
    return `${this.stated(lowPu)} to ${this.stated(highPu)}`;
  }
}

export const PER_UNIT = new VoltageScale('pu', 1);
export const VOLTS = new VoltageScale('V', BASE_VOLTS);

/** Volts where they were asked for, or where the file gives a limit in them. */
export function scaleOf({ showsVolts, voltageLimits }: Feeder): VoltageScale {
  return (showsVolts ?? voltageLimits.some(({ inVolts }) => inVolts)) ? VOLTS : PER_UNIT;
}

/** That in which a limit was written, and in which a change to it is offered. */
export function scaleOfLimit({ inVolts }: Pick<VoltageLimit, 'inVolts'>): VoltageScale {
  return inVolts ? VOLTS : PER_UNIT;
}
