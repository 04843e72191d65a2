// What each option may be, for the library and the command alike.
import { METHODS, ROUNDINGS, type SolveOptions } from '../../engine/core/result.js';

export interface Rule {
  /** Ends the sentence "It must be …". */
  expected: string;
  accepts: (value: unknown) => boolean;
}

function numberRule(expected: string, accepts: (value: number) => boolean): Rule {
  return { expected, accepts: (value) => typeof value === 'number' && accepts(value) };
}

function oneOf(names: readonly string[]): Rule {
  return { expected: `one of ${names.join(', ')}`, accepts: (value) => names.some((name) => name === value) };
}

const POSITIVE = numberRule('a number above 0', (value) => value > 0 && Number.isFinite(value));
const FUNCTION: Rule = { expected: 'a function', accepts: (value) => typeof value === 'function' };

export const SOLVE_RULES: Record<keyof SolveOptions, Rule> = {
  method: oneOf(METHODS),
  gap: numberRule('a fraction from 0 to 1, such as 0.001 for 0.1 %', (value) => value >= 0 && value <= 1),
  timeLimit: numberRule('a number of seconds above 0', (value) => value > 0),
  epsilon: POSITIVE,
  zeta: POSITIVE,
  rounding: oneOf(ROUNDINGS),
  threads: numberRule('a whole number from 1 to 256', (value) => Number.isInteger(value) && value >= 1 && value <= 256),
  onProgress: FUNCTION,
  shouldStop: FUNCTION,
};

export const CHECK_RULES = { timeLimit: SOLVE_RULES.timeLimit, shouldStop: SOLVE_RULES.shouldStop };

const isNumber = (value: unknown): boolean => typeof value === 'number';
const SETTING_KINDS = new Map([
  ['taps', isNumber],
  ['capacitors', isNumber],
  ['dispatch', isRecord],
]);

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** A result's period has other fields too. Anywhere else they are refused, or `{ T1: 8 }` would pass unheeded. */
function isSettings(value: unknown): boolean {
  if (!isRecord(value)) return false;
  const isPeriod = 'voltagesPu' in value;
  return Object.entries(value).every(([key, entry]) => {
    const fits = SETTING_KINDS.get(key);
    return fits ? entry === undefined || (isRecord(entry) && Object.values(entry).every(fits)) : isPeriod;
  });
}

export const FLOW_RULES: Record<'settings', Rule> = {
  settings: {
    expected:
      '{ taps, capacitors, dispatch }, which hold numbers or { pKw, qKvar } by name, or a list of those with one for each period',
    accepts: (value) => (Array.isArray(value) ? value.every(isSettings) : isSettings(value)),
  },
};

/** Throws a RangeError at the first option that is unknown or breaks its rule. */
export function validateOptions(options: unknown, rules: Record<string, Rule>): void {
  if (!isRecord(options)) throw new RangeError('The options must be an object.');
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      throw new RangeError(`There is no option "${name}". The options are: ${Object.keys(rules).join(', ')}.`);
    }
    if (value === undefined || rules[name].accepts(value)) continue;
    const given = typeof value === 'string' ? `, not "${value}"` : typeof value === 'number' ? `, not ${value}` : '';
    throw new RangeError(`The option "${name}" must be ${rules[name].expected}${given}.`);
  }
}
