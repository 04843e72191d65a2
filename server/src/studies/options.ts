// An option is declared once. Its flag, its help, the library's validation and the extension's setting follow.
import type { Feeder } from '../network/feeder.js';

export interface Rule {
  /** Ends the sentence "It must be …". */
  expected: string;
  accepts: (value: unknown) => boolean;
}

export interface Flag {
  /** By default the option's own name, with `timeLimit` as `--time-limit`. */
  name?: string;
  /** What the help calls its value. A flag without one is a switch. */
  value?: string;
  help: string;
  choices?: readonly string[];
  /** From the text of one use of the flag, and what the earlier uses gave. It throws an OptionError at bad text. */
  parse?: (text: string, earlier: unknown) => unknown;
  /** Turns what `parse` gave into the option's value, where that takes the feeder. */
  resolve?: (parsed: unknown, feeder: Feeder) => unknown;
}

export interface OptionSpec extends Rule {
  flag?: Flag;
  /** The extension takes it from the setting `feeder.STUDY.OPTION`, which package.json declares. */
  isSetting?: boolean;
}

export type OptionTable<Options> = { [Name in keyof Options]-?: OptionSpec };

/** A value that does not fit, such as a bus that the feeder lacks. To the command it is wrong usage. */
export class OptionError extends RangeError {
  /** `option` is its name in the study's table. */
  constructor(
    message: string,
    readonly option?: string,
  ) {
    super(message);
  }
}

// Number() alone would also take '', '0x10' and 'Infinity'.
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function numberOption(
  value: string,
  help: string,
  expected: string,
  allows: (value: number) => boolean,
): OptionSpec {
  const parse = (text: string): number => {
    if (DECIMAL.test(text) && allows(Number(text))) return Number(text);
    throw new OptionError(`It must be ${expected}.`);
  };
  return { expected, accepts: (given) => typeof given === 'number' && allows(given), flag: { value, help, parse } };
}

export function positiveOption(value: string, help: string): OptionSpec {
  return numberOption(value, help, 'a number above 0', (given) => given > 0 && Number.isFinite(given));
}

export function choiceOption(value: string, help: string, choices: readonly string[]): OptionSpec {
  const accepts = (given: unknown): boolean => choices.some((choice) => choice === given);
  return { expected: `one of ${choices.join(', ')}`, accepts, flag: { value, help, choices } };
}

export function timeLimitOption(help: string): OptionSpec {
  return numberOption('seconds', help, 'a number of seconds above 0', (given) => given > 0);
}

export function threadsOption(what: string): OptionSpec {
  return numberOption(
    'count',
    `share the ${what} among so many threads (default: all cores)`,
    'a whole number from 1 to 256',
    (count) => Number.isInteger(count) && count >= 1 && count <= 256,
  );
}

export function switchOption(help: string): OptionSpec {
  return { expected: 'true or false', accepts: (value) => typeof value === 'boolean', flag: { help } };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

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

/** A study's options, for a host that knows none of them by name. */
export function optionsOf({ options }: { options: object }): Record<string, OptionSpec> {
  return options as Record<string, OptionSpec>;
}
