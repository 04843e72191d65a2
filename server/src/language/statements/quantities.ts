// Numbers with their units, checked against a rule.
import type { Place } from '../../network/place.js';
import { figure, listOf, quote, type Problems } from '../problems.js';
import { readNumber } from '../syntax/text.js';
import type { NumberRule } from '../../network/schema/property.js';
import {
  convert,
  DIMENSIONS,
  symbolsOf,
  unitsSpelled,
  type DimensionName,
  type Unit,
} from '../../network/schema/units.js';

export interface QuantityText {
  number?: string;
  range?: boolean;
  high?: string;
  unit?: string;
}

/** In the unit that the `Feeder` holds. A value that was refused is NaN, which fails no later check. */
export interface Quantity {
  value: number;
  high?: number;
  dimension?: DimensionName;
}

export type PlaceOfPart = (part: keyof QuantityText) => Place;

// Products and quotients of numbers between these stay finite. What is smaller counts as 0.
const SMALLEST = 1e-30;
const LARGEST = 1e15;
const POWERS: DimensionName[] = ['activePower', 'reactivePower', 'apparentPower', 'energy'];
const BOUNDS = {
  positive: { holds: (value: number) => value > 0, words: 'must be greater than 0' },
  'not negative': { holds: (value: number) => value >= 0, words: 'may not be negative' },
  fraction: { holds: (value: number) => value >= 0 && value <= 1, words: 'must be from 0 to 100 %' },
  'positive fraction': {
    holds: (value: number) => value > 0 && value <= 1,
    words: 'must be above 0 and at most 100 %',
  },
};

export function readFinite(text: string, place: () => Place, problems: Problems): number {
  const value = readNumber(text);
  if (Math.abs(value) <= LARGEST) return Math.abs(value) < SMALLEST ? 0 : value;
  if (!Number.isNaN(value)) {
    problems.add('value-invalid', place(), `${quote(text)} is too large a number.`);
  } else if (text.includes(',')) {
    const replacement = /^[^,.]*,(\d{1,2}|\d{4,})$|^\D?0,\d+$/.test(text) ? text.replace(',', '.') : undefined;
    const message = `${quote(text)} has a comma. Write numbers with a decimal point and no thousands separator.`;
    problems.add('value-invalid', place(), message, { replacement });
  } else {
    problems.add('value-invalid', place(), `${quote(text)} is not a number.`);
  }
  return NaN;
}

export function readQuantity(
  label: string,
  text: QuantityText,
  rule: NumberRule & { type: 'number' | 'range' },
  at: PlaceOfPart,
  problems: Problems,
): Quantity {
  const isRange = rule.type === 'range';
  if (text.number === undefined || (isRange ? text.high === undefined : text.range)) {
    const wanted = isRange ? 'a range, LOW..HIGH' : 'one number';
    const unit = rule.dimensions ? `, in ${usualUnits(rule.dimensions)}` : '';
    problems.add('value-invalid', at('number'), `${label} takes ${wanted}${unit}.`);
    return { value: NaN };
  }
  const unit = readUnit(label, text, rule, at, problems);
  const read = (part: 'number' | 'high'): number => {
    const typed = readFinite(text[part] ?? '', () => at(part), problems);
    if (Number.isNaN(typed) || (!unit && (rule.dimensions || text.unit !== undefined))) return NaN;
    const value = unit ? convert(typed, unit) : typed;
    if (rule.whole && !Number.isInteger(value)) {
      const replacement = String(Math.round(value));
      problems.add('value-not-whole', at(part), `${label} takes whole numbers, not ${typed}.`, { replacement });
    } else if (rule.bound && !BOUNDS[rule.bound].holds(value)) {
      problems.add('value-out-of-range', at(part), `${label} ${BOUNDS[rule.bound].words}.`);
    } else {
      return value;
    }
    return NaN;
  };
  const value = read('number');
  const high = isRange ? read('high') : undefined;
  if (Number.isNaN(value + (high ?? 0))) return { value: NaN, dimension: unit?.dimension };
  if (high !== undefined && value > high) {
    const { endLine, endColumn } = at('high');
    const message = `${label} runs from high to low.`;
    problems.suggest(
      'range-reversed',
      { ...at('number'), endLine, endColumn },
      message,
      `${text.high}..${text.number}`,
    );
    return { value: NaN };
  }
  return { value, high, dimension: unit?.dimension };
}

/** Numbers in a list, with one unit after it. Undefined where the unit was refused. */
export function convertList(
  label: string,
  numbers: readonly number[],
  { unit: typed }: QuantityText,
  { dimensions }: NumberRule,
  at: (part: string) => Place,
  problems: Problems,
): number[] | undefined {
  if (typed === undefined && dimensions) {
    const { endLine, endColumn } = at('list');
    const bracket = { ...at('list'), line: endLine, column: endColumn - 1 };
    const message = `${label} needs a unit after the list, such as ${usualUnits(dimensions)}.`;
    problems.add('unit-missing', bracket, message, { replacement: `] ${symbolsOf(dimensions[0])[0]}` });
    return undefined;
  }
  const unit = readUnit(label, { unit: typed }, { dimensions }, at, problems);
  return unit && numbers.map((value) => convert(value, unit));
}

export function usualUnits(dimensions: readonly DimensionName[]): string {
  return listOf(
    dimensions.map((dimension) => symbolsOf(dimension)[0]),
    'or',
  );
}

/** A share so small was not meant as a percentage. */
function seemsFraction(value: number, { dimensions, bound }: NumberRule): boolean {
  return dimensions?.[0] === 'share' && value > 0 && value <= (bound?.endsWith('fraction') ? 1 : 0.05);
}

/** The usual unit, unless the number is far too large for it. */
function likelyUnit(value: number, [dimension, ...others]: readonly DimensionName[]): string {
  if (others.includes('controlVoltage') && value > 115) return 'V';
  if (dimension === 'perUnit' && value > 10) return '%';
  if (dimension === 'voltage' && value > 800) return 'V';
  return symbolsOf(dimension)[0];
}

function readUnit(
  label: string,
  text: QuantityText,
  { dimensions, bound }: NumberRule,
  at: PlaceOfPart,
  problems: Problems,
): Unit | undefined {
  const typed = text.unit;
  if (!dimensions) {
    if (typed === undefined) return undefined;
    const message = `${label} is a plain number, but ${quote(typed)} follows it.`;
    problems.add('unit-wrong', at('unit'), message, {
      replacement: problems.likely(typed, ['fixed', 'open', 'loop']) ?? '',
    });
    return undefined;
  }
  if (typed === undefined) {
    const last = text.high === undefined ? 'number' : 'high';
    const value = readNumber(text[last] ?? '');
    if (seemsFraction(value, { dimensions, bound })) {
      problems.suggest('unit-missing', at(last), `${label} needs a unit.`, `${figure(100 * value)} %`);
      return undefined;
    }
    const likely = likelyUnit(value, dimensions);
    const units = listOf([...new Set([likely, ...dimensions.slice(1).map((other) => symbolsOf(other)[0])])], 'or');
    problems.add('unit-missing', at(last), `${label} needs a unit, such as ${units}.`, {
      replacement: `${text[last]} ${likely}`,
    });
    return undefined;
  }
  const meanings = unitsSpelled(typed);
  const unit = meanings.find(({ dimension }) => dimensions.includes(dimension));
  if (unit) {
    if (typed[0] !== unit.symbol[0]) warnOfPrefix(typed, unit, at, problems);
    return unit;
  }
  const wanted = `${label} is ${DIMENSIONS[dimensions[0]].noun}, in ${usualUnits(dimensions)}`;
  if (meanings.length > 0) {
    const message = `${wanted}, but ${quote(typed)} is for ${DIMENSIONS[meanings[0].dimension].noun}.`;
    problems.add('unit-wrong', at('unit'), message, { replacement: counterpartOf(meanings[0], dimensions) });
  } else if (
    /^[GMkmuµ]/.test(typed) &&
    unitsSpelled(typed.slice(1)).some(({ symbol }) => /^(V|W|var|VA|Wh|A|ohm|S)$/.test(symbol))
  ) {
    // The nearest spelling, such as kW for GW, would be another amount.
    const units = listOf(symbolsOf(dimensions[0]).slice(0, 5), 'or');
    problems.add('unit-unknown', at('unit'), `${quote(typed)} is not a known unit. Give ${label} in ${units}.`);
  } else {
    const replacement = problems.likely(typed, dimensions.flatMap(symbolsOf));
    problems.suggest('unit-unknown', at('unit'), `${quote(typed)} is not a known unit.`, replacement, `${wanted}.`);
  }
  return undefined;
}

/** The unit of the same size among the powers, as Mvar is for MW. No other swap keeps the number's meaning. */
function counterpartOf({ dimension, size }: Unit, wanted: readonly DimensionName[]): string | undefined {
  const other = wanted.find((name) => POWERS.includes(name));
  if (!other || !POWERS.includes(dimension)) return undefined;
  return Object.entries(DIMENSIONS[other].units).find(([, theirs]) => theirs === size)?.[0];
}

/** Letter case is ignored, so a spelling that SI reads as another prefix deserves a word. */
function warnOfPrefix(typed: string, unit: Unit, at: PlaceOfPart, problems: Problems): void {
  if (!/^(m(W|VA)|M(ohm|Ohm|\u03a9|\u2126))/.test(typed)) return;
  const prefix = unit.symbol[0] === 'M' ? 'mega' : 'milli';
  const message = `${quote(typed)} is read as ${unit.symbol} (${prefix}), since letter case does not matter.`;
  problems.add('unit-ambiguous', at('unit'), message, { replacement: unit.symbol });
}
