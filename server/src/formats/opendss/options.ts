// The options of `Set` and `Solve` that bear on the result.
import type { Place } from '../../network/place.js';
import { badValue, isYes, numberOf, numbersOf, plainNumber, positiveOf, wholeOf } from './values.js';
import type { Word } from './words.js';

export type TimeMode = 'daily' | 'yearly' | 'duty';

export interface Options {
  frequency: number;
  /** The script has set it. */
  hasFrequency: boolean;
  /** From `Set Frequency`. */
  solvedAt?: Word;
  allowsDuplicates: boolean;
  earthModel?: Word;
  voltageBases: number[];
  loadMult: number;
  genMult: number;
  year: number;
  growthRate: number;
  loadsAreImpedances: boolean;
  controlsRun: boolean;
  limits?: { lowPu: number; highPu: number; place: Place };
  time?: { mode: TimeMode; place: Place };
  periods: number;
  stepHours: number;
  startHour: number;
  /** What is set that the study cannot follow: a mode, which is passed over, and options, which are refused. */
  otherMode?: Word;
  unsupported: Map<string, Word>;
}

export const MOST_PERIODS = 200_000;

const MODES = [
  ['daily', /^d(a|$)/i, 24, 1],
  ['yearly', /^y/i, 8760, 1],
  ['duty', /^du/i, 100, 1 / 3600],
] as const;
const HOURS = new Map(Object.entries({ h: 1, m: 1 / 60, s: 1 / 3600 }));

export function defaultOptions({ frequency, hasFrequency } = { frequency: 60, hasFrequency: false }): Options {
  return {
    frequency,
    hasFrequency,
    allowsDuplicates: false,
    voltageBases: [],
    loadMult: 1,
    genMult: 1,
    year: 0,
    growthRate: 1.025,
    loadsAreImpedances: false,
    controlsRun: true,
    periods: 1,
    stepHours: 1,
    startHour: 0,
    unsupported: new Map(),
  };
}

/** False if the option has no bearing on the result. */
export function setOption(options: Options, name: string | undefined, word: Word): boolean {
  const refuseIf = (isOn: boolean): void => {
    if (isOn) options.unsupported.set(String(name), word);
    else options.unsupported.delete(String(name));
  };
  const band = { lowPu: 0.95, highPu: 1.05, ...options.limits, place: word.place };
  if (name === 'defaultbasefrequency' || name === 'basefrequency') {
    Object.assign(options, { frequency: positiveOf(word), hasFrequency: true, solvedAt: undefined });
  } else if (name === 'frequency') options.solvedAt = word;
  else if (name === 'allowduplicates') options.allowsDuplicates = isYes(word);
  else if (name === 'cktmodel') refuseIf(/^p/i.test(word.text));
  else if (name === 'longlinecorrection') refuseIf(isYes(word));
  else if (name === 'earthmodel') options.earthModel = word;
  else if (name === 'voltagebases') options.voltageBases = numbersOf(word).filter((kv) => kv > 0);
  else if (name === 'loadmult') options.loadMult = numberOf(word);
  else if (name === 'genmult') options.genMult = numberOf(word);
  else if (name === 'year') options.year = numberOf(word);
  else if (name === '%growth') options.growthRate = 1 + numberOf(word) / 100;
  else if (name === 'loadmodel') options.loadsAreImpedances = /^a/i.test(word.text);
  else if (name === 'controlmode') options.controlsRun = !/^o/i.test(word.text);
  else if (name === 'normvminpu') options.limits = { ...band, lowPu: numberOf(word) };
  else if (name === 'normvmaxpu') options.limits = { ...band, highPu: numberOf(word) };
  else if (name === 'mode') setMode(options, word);
  else if (name === 'number') options.periods = wholeOf(word, 0, Number.MAX_SAFE_INTEGER);
  else if (name === 'stepsize' || name === 'h') options.stepHours = hoursOf(word);
  else if (name === 'hour') options.startHour = numberOf(word) + (options.startHour % 1);
  else if (name === 'sec') options.startHour = Math.floor(options.startHour) + numberOf(word) / 3600;
  else if (name === 'time') options.startHour = numbersOf(word).reduce((sum, part, i) => sum + part / 3600 ** i, 0);
  else return false;
  return true;
}

function setMode(options: Options, word: Word): void {
  const [mode, , periods = 1, stepHours = 1] = MODES.find(([, pattern]) => pattern.test(word.text)) ?? [];
  Object.assign(options, { periods, stepHours, startHour: 0 });
  options.time = mode && { mode, place: word.place };
  options.otherMode = mode || /^s/i.test(word.text) ? undefined : word;
}

/** In seconds, unless it ends in h or m. */
function hoursOf(word: Word): number {
  const unit = HOURS.get(word.text.slice(-1).toLowerCase());
  const hours = unit ? plainNumber(word.text.slice(0, -1)) * unit : numberOf(word) / 3600;
  if (!(hours >= 0 && hours < Infinity)) throw badValue(word, 'a time such as 1h, 15m or 30s');
  return hours;
}
