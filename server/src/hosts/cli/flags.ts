// A study's options as flags.
import { InvalidArgumentError, Option } from 'commander';
import type { Feeder } from '../../network/feeder.js';
import { OptionError, optionsOf, type Flag } from '../../studies/options.js';
import type { AnyStudy } from '../../studies/study-kind.js';
import { UsageError } from './exit-status.js';

function optionFor(name: string, flag: Flag): Option {
  const long = flag.name ?? name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const option = new Option(flag.value ? `--${long} <${flag.value}>` : `--${long}`, flag.help);
  if (flag.choices) option.choices(flag.choices);
  const { parse } = flag;
  if (!parse) return option;
  return option.argParser((text, earlier: unknown) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw error instanceof OptionError ? new InvalidArgumentError(error.message) : error;
    }
  });
}

export class StudyFlags {
  private readonly flags: { name: string; flag: Flag; option: Option }[];

  constructor(kind: AnyStudy) {
    this.flags = Object.entries(optionsOf(kind)).flatMap(([name, { flag }]) =>
      flag ? [{ name, flag, option: optionFor(name, flag) }] : [],
    );
  }

  get options(): Option[] {
    return this.flags.map(({ option }) => option);
  }

  /** The study's options, from what was parsed. Those that take a feeder are left out without one. */
  valuesIn(parsed: Record<string, unknown>, feeder?: Feeder): object {
    const entries = this.flags.map(({ name, flag: { resolve }, option }) => {
      const value = parsed[option.attributeName()];
      return [name, value === undefined || !resolve ? value : feeder && resolve(value, feeder)];
    });
    return Object.fromEntries(entries);
  }

  /** An option that does not fit the feeder is wrong usage, under its flag's name. Any other error stays what it is. */
  blame(error: unknown): unknown {
    if (!(error instanceof OptionError)) return error;
    const long = this.flags.find(({ name }) => name === error.option)?.option.long;
    return new UsageError(long ? `${long}: ${error.message}` : error.message);
  }
}
