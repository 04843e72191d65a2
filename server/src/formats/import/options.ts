// The options of an import, declared once for the command's flags and for the questions that ask for them.
import { headingOf } from '../tables/headers.js';
import type { ImportOptions } from './importer.js';

export type OptionName = keyof ImportOptions;

interface OptionSpec {
  flag: string;
  /** Stands for the value in the help. */
  placeholder: string;
  description: string;
  choices?: readonly string[];
  isNumber?: boolean;
  /** A further value adds to the earlier ones. */
  isRepeatable?: boolean;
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
  chargingUnit: {
    flag: '--charging-unit',
    placeholder: 'unit',
    description: 'the unit of B or C, or none to leave the column out',
    choices: ['S', 'mS', 'uS', 'pu', 'uS/km', 'uS/mi', 'nF', 'uF', 'nF/km', 'uF/km', 'none'],
  },
  ratingUnit: {
    flag: '--rating-unit',
    placeholder: 'unit',
    description: 'the unit of ratings, or none to leave the column out',
    choices: ['A', 'kA', 'kVA', 'MVA', 'pu', 'none'],
  },
  columns: {
    flag: '--columns',
    placeholder: 'names',
    description: 'the name of each column, as in from,to,r,x, with - for one to leave out',
    isRepeatable: true,
  },
  periods: {
    flag: '--periods',
    placeholder: 'range',
    description: "the steps to take from a SimBench net's profiles, as in 1..96, or none",
  },
};

/** What a question about an option shows beside its description. */
export interface Hint {
  why: string;
  /** An answer to confirm or correct. */
  suggestion?: string;
  /** The number of names that the answer must have. */
  count?: number;
}

/** The option's value once the user has given one more. */
export function withAnswer(name: OptionName, earlier: string | undefined, answer: string): string {
  return earlier !== undefined && IMPORT_OPTIONS[name].isRepeatable ? `${earlier};${answer}` : answer;
}

/** Each list names the columns of one table, or renames headers, as in `Knoten=bus`. */
export function columnListsOf(value = ''): string[][] {
  return value
    .split(';')
    .filter((list) => list.trim())
    .map((list) => list.split(',').map((name) => name.trim()));
}

/** The first and the last step, counted from 1. */
export function periodRangeOf(value: string): [first: number, last: number] | undefined {
  const [, first, last = first] = /^(\d{1,9})(?:\s*(?:\.\.|-)\s*(\d{1,9}))?$/.exec(value.trim()) ?? [];
  return Number(first) >= 1 && Number(last) >= Number(first) ? [Number(first), Number(last)] : undefined;
}

function faultOfColumns(value: string, count?: number): string | undefined {
  const lists = columnListsOf(value);
  if (lists.length === 0) return 'It must not be empty.';
  for (const names of lists) {
    const renames = names.filter((name) => name.includes('=')).length;
    if (renames > 0 && renames < names.length)
      return 'Either name every column, or give only pairs such as Knoten=bus.';
    const unknown = names
      .map((name) => name.slice(name.lastIndexOf('=') + 1).trim())
      .find((name) => !headingOf(name || '-').role);
    if (unknown !== undefined)
      return `'${unknown}' is no name of a column. Some are: from, to, r, x, length, bus, p, q and -.`;
    if (renames === 0 && count !== undefined && names.length !== count)
      return `It must have ${count} names, not ${names.length}.`;
  }
  return undefined;
}

/** What is wrong with a value, if anything. */
export function faultOfOption(name: OptionName, value: string, hint?: Hint): string | undefined {
  const { choices, isNumber } = IMPORT_OPTIONS[name];
  const text = value.trim().toLowerCase();
  if (name === 'columns') return faultOfColumns(value, hint?.count);
  if (name === 'periods')
    return text === 'none' || periodRangeOf(text) ? undefined : 'It must be a range such as 1..96, or none.';
  if (choices) {
    return choices.some((unit) => unit.toLowerCase() === text) ? undefined : `It must be one of ${choices.join(', ')}.`;
  }
  if (!isNumber) return text ? undefined : 'It must not be empty.';
  const number = /^\d{0,9}\.?\d+$/.test(text) ? Number(text) : NaN;
  if (name === 'powerFactor')
    return number > 0 && number <= 1 ? undefined : 'It must be above 0 and at most 1, such as 0.9.';
  return number > 0 ? undefined : 'It must be a positive number, such as 12.66.';
}
