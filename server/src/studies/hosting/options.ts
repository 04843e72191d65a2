import { NEWCOMER_KINDS, TAP_MODES } from '../../engine/hosting/question.js';
import { VOLT_VAR, type Curve } from '../../network/devices/invcontrol.js';
import type { Feeder } from '../../network/feeder.js';
import {
  choiceOption,
  numberOption,
  OptionError,
  positiveOption,
  switchOption,
  threadsOption,
  timeLimitOption,
  type OptionSpec,
  type OptionTable,
} from '../options.js';
import type { HostingOptions } from './types.js';

const isName = (value: unknown): value is string => typeof value === 'string' && value !== '';

function textOption(value: string, help: string, expected: string, allows: (text: string) => boolean): OptionSpec {
  const parse = (text: string): string => {
    if (allows(text)) return text;
    throw new OptionError(`It must be ${expected}.`);
  };
  return { expected, accepts: (given) => isName(given) && allows(given), flag: { value, help, parse } };
}

/** A bus's own name may have a comma in it. */
function busesIn(texts: string[], { branches }: Feeder): string[] {
  const isBus = (text: string): boolean => branches.some(({ from, to }) => from === text || to === text);
  return texts.flatMap((text) => (isBus(text) ? [text] : text.split(',').map((name) => name.trim()))).filter(isName);
}

const AT: OptionSpec = {
  expected: 'a list of the names of buses',
  accepts: (value) => Array.isArray(value) && value.every(isName),
  flag: {
    value: 'bus,bus',
    help: 'only these buses, or phases such as 65.a (default: all but the sources)',
    parse: (text, earlier = []) => [...(earlier as string[]), text],
    resolve: (texts, feeder) => busesIn(texts as string[], feeder),
  },
};

function isCurve(value: unknown): value is Curve {
  if (!Array.isArray(value) || value.length < 2) return false;
  const isPoint = (point: unknown): boolean =>
    Array.isArray(point) && point.length === 2 && point.every(Number.isFinite);
  if (!value.every(isPoint)) return false;
  const points = value as Curve;
  const follows = ([pu, share]: Curve[number], i: number): boolean =>
    i === 0 || (pu > points[i - 1][0] && share <= points[i - 1][1]);
  return points.every(follows) && points.every(([pu, share]) => pu > 0 && pu <= 2 && Math.abs(share) <= 1);
}

const CURVE =
  `${Object.keys(VOLT_VAR).join(', ')}, or pairs of a rising voltage in pu and a falling share of the size, ` +
  'such as "1.02 0, 1.08 -0.44"';

const VOLT_VAR_OPTION: OptionSpec = {
  expected: CURVE,
  accepts: (value) => (isName(value) && Object.hasOwn(VOLT_VAR, value)) || isCurve(value),
  flag: {
    value: 'curve',
    help: 'its volt-var curve: ieee1547a, ieee1547b, or points such as "1.02 0, 1.08 -0.44"',
    parse(text) {
      const points = text.split(',').map((point) => point.trim().split(/\s+/).map(Number));
      if (isCurve(points)) return points;
      if (Object.hasOwn(VOLT_VAR, text)) return text;
      throw new OptionError(`It must be ${CURVE}.`);
    },
  },
};

const setting = (option: OptionSpec): OptionSpec => ({ ...option, isSetting: true });

export const HOSTING_OPTIONS: OptionTable<HostingOptions> = {
  at: setting(AT),
  primary: setting(switchOption('only the buses above 1 kV')),
  phases: textOption(
    'letters',
    'connect it to these phases (default: all that its bus has)',
    'one to three different letters of abc',
    (text) => /^[abc]{1,3}$/.test(text) && new Set(text).size === text.length,
  ),
  kind: setting(choiceOption('kind', 'what is to be connected (default: generation)', NEWCOMER_KINDS)),
  taps: setting(
    choiceOption('way', 'what the taps and capacitors do (default: controls, or fixed)', [...TAP_MODES, 'all']),
  ),
  upTo: setting(positiveOption('kW', 'the largest size to try (default: 20000, or more on a large feeder)')),
  powerFactor: setting(
    numberOption(
      'pf',
      'its power factor: positive takes vars, negative gives them (default: 1)',
      'from 0.1 to 1 to take vars, or from -1 to -0.1 to give them',
      (factor) => Math.abs(factor) >= 0.1 && Math.abs(factor) <= 1,
    ),
  ),
  voltVar: setting(VOLT_VAR_OPTION),
  profile: setting(textOption('name', 'the profile that multiplies its size', 'the name of a profile', isName)),
  voltageStep: setting(
    numberOption(
      'percent',
      'also limit the jump of voltage when it trips, often to 3',
      'a percentage above 0, such as 3',
      (percent) => percent > 0 && percent <= 100,
    ),
  ),
  forwardOnly: setting(switchOption('also forbid reverse flow at the source')),
  worsening: setting(
    numberOption(
      'percent',
      "let today's violations grow by so much (default: 0)",
      'a percentage from 0 to 100, such as 0.1',
      (percent) => percent >= 0 && percent <= 100,
    ),
  ),
  timeLimit: setting(timeLimitOption('stop then, with the buses that are done')),
  threads: threadsOption('buses'),
};
