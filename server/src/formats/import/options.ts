// The options of an import, declared once for the command's flags and for the questions that ask for them.
import type { ImportOptions } from './importer.js';

export type OptionName = keyof ImportOptions;

interface OptionSpec {
  flag: string;
  /** Stands for the value in the help. */
  placeholder: string;
  description: string;
  choices?: readonly string[];
  isNumber?: boolean;
}

export const IMPORT_OPTIONS: Record<OptionName, OptionSpec> = {
  baseKv: {
    flag: '--base-kv',
    placeholder: 'kV',
    description: 'the nominal voltage in kV, line to line',
    isNumber: true,
  },
  baseMva: {
    flag: '--base-mva',
    placeholder: 'MVA',
    description: 'the base of per-unit values, in MVA',
    isNumber: true,
  },
  impedanceUnit: {
    flag: '--impedance-unit',
    placeholder: 'unit',
    description: 'the unit of R and X',
    choices: ['ohm', 'mohm', 'pu', 'ohm/km', 'ohm/mi', 'ohm/kft'],
  },
  powerUnit: {
    flag: '--power-unit',
    placeholder: 'unit',
    description: 'the unit of P, and with it that of Q',
    choices: ['kW', 'MW', 'W', 'pu'],
  },
  lengthUnit: {
    flag: '--length-unit',
    placeholder: 'unit',
    description: 'the unit of lengths',
    choices: ['km', 'm', 'mi', 'kft', 'ft'],
  },
  powerFactor: {
    flag: '--power-factor',
    placeholder: 'pf',
    description: 'the power factor of loads that have only P or S',
    isNumber: true,
  },
  source: { flag: '--source', placeholder: 'bus', description: 'the source bus, or several with commas between' },
};

/** What is wrong with a value, if anything. */
export function faultOfOption(name: OptionName, value: string): string | undefined {
  const { choices, isNumber } = IMPORT_OPTIONS[name];
  const text = value.trim().toLowerCase();
  if (choices) {
    return choices.some((unit) => unit.toLowerCase() === text) ? undefined : `It must be one of ${choices.join(', ')}.`;
  }
  if (!isNumber) return text ? undefined : 'It must not be empty.';
  const number = /^\d{0,9}\.?\d+$/.test(text) ? Number(text) : NaN;
  if (name === 'powerFactor')
    return number > 0 && number <= 1 ? undefined : 'It must be above 0 and at most 1, such as 0.9.';
  return number > 0 ? undefined : 'It must be a positive number, such as 12.66.';
}
