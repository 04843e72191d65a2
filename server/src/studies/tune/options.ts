import { FREEDOMS, TUNE_DEFAULTS, type TuneOptions } from '../../engine/tune/result.js';
import {
  numberOption,
  OptionError,
  switchOption,
  timeLimitOption,
  type OptionSpec,
  type OptionTable,
} from '../options.js';

const MOST_PERCENT = 1000;
const RANGE = /^(\d+(?:\.\d+)?)\s*%?\s*\.\.\s*(\d+(?:\.\d+)?)\s*%?$/;

function isLoadRange(value: unknown): boolean {
  if (!Array.isArray(value) || value.length !== 2 || value.some((end) => typeof end !== 'number')) return false;
  const [low, high] = value as number[];
  return low >= 0 && low <= high && high >= 2 && high <= MOST_PERCENT;
}

const LOAD: OptionSpec = {
  expected: `two numbers in per cent, such as [30, 100], the second from 2 to ${MOST_PERCENT} and not below the first`,
  accepts: isLoadRange,
  isSetting: true,
  flag: {
    value: 'low..high',
    help: `the range of load in per cent, without a horizon (default: ${TUNE_DEFAULTS.load.join('..')})`,
    parse(text) {
      const range = RANGE.exec(text)?.slice(1).map(Number);
      if (isLoadRange(range)) return range;
      throw new OptionError(
        `It must be a rising range in per cent, such as 30..100, that ends from 2 to ${MOST_PERCENT}.`,
      );
    },
  },
};

function areFreedoms(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((word) => FREEDOMS.includes(word));
}

const FREE: OptionSpec = {
  expected: `a list of any of ${FREEDOMS.join(', ')}`,
  accepts: areFreedoms,
  isSetting: true,
  flag: {
    value: 'list',
    help: 'also choose bands, delays, or controls for devices (comma-separated)',
    parse(text, earlier) {
      const words = text.split(',').map((word) => word.trim());
      if (areFreedoms(words)) return [...(areFreedoms(earlier) ? earlier : []), ...words];
      throw new OptionError(`It must be any of ${FREEDOMS.join(', ')}, with commas between.`);
    },
  },
};

export const TUNE_OPTIONS: OptionTable<TuneOptions> = {
  load: LOAD,
  free: FREE,
  stepVolts: {
    ...numberOption(
      'volts',
      `the step of a setting (default: ${TUNE_DEFAULTS.stepVolts})`,
      'a number of volts from 0.001 to 5',
      (volts) => volts >= 0.001 && volts <= 5,
    ),
    isSetting: true,
  },
  maxCompensation: {
    ...numberOption(
      'volts',
      `keep R and X within plus and minus this (default: ${TUNE_DEFAULTS.maxCompensation})`,
      'a number of volts from 0 to 1000',
      (volts) => volts >= 0 && volts <= 1000,
    ),
    isSetting: true,
  },
  wholeBand: { ...switchOption('keep the limits anywhere in the bands, not only at the taps'), isSetting: true },
  prove: switchOption('try every combination of positions, however long it takes'),
  skipIdeal: switchOption('leave out the ideal schedule, which takes a solve'),
  timeLimit: { ...timeLimitOption('stop then, with the best settings so far'), isSetting: true },
};
