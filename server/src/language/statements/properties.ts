// Checks a statement's properties against the vocabulary, and reads their values.
import type { Place } from '../../network/place.js';
import type { List, Property } from '../generated/ast.js';
import { listOf, quote } from '../problems.js';
import { placeOf, placesOf, tokenCountOf } from '../syntax/places.js';
import { readName } from '../syntax/text.js';
import type { PropertySpec } from '../../network/schema/property.js';
import { KEYWORDS, propertySpec, STATEMENTS } from '../vocabulary/statements.js';
import { unitsSpelled } from '../../network/schema/units.js';
import type { Entry, Value } from './entry.js';
import { reportLooseWord, reportNamelessValue, reportPowerFactorHabit, reportRangeHabit } from './habits.js';
import { reportLineHabit } from './line-habit.js';
import { convertList, readFinite, readQuantity, usualUnits } from './quantities.js';

const RULED = new Map(
  KEYWORDS.map((keyword) => [
    keyword,
    Object.entries(STATEMENTS[keyword].properties).filter(([, p]) => p.required || p.or || p.needs || p.excludes),
  ]),
);

const OTHER_KEYS = new Map([
  ['resistance', 'r'],
  ['reactance', 'x'],
  ['susceptance', 'b'],
  ['ampacity', 'rating'],
  ['power', 'p'],
  ['kw', 'p'],
  ['kvar', 'q'],
  ['kva', 'size'],
  ['kv', 'base'],
  ['size', 'q'],
  ['rating', 'size'],
  ['capacity', 'energy'],
  ['kwh', 'energy'],
  ['r1', 'r'],
  ['x1', 'x'],
  ['linecode', 'conductor'],
  ['position', 'tap'],
  ['conn', 'connection'],
  ['rmatrix', 'r'],
  ['xmatrix', 'x'],
  ['cmatrix', 'c'],
]);

/** `whole` is false where the rest of the line could not be read, so that what seems missing may stand there. */
export function readProperties(entry: Entry, stated: readonly Property[], whole: boolean): void {
  const properties = reportLineHabit(entry, stated);
  const { problems, file, keyword } = entry;
  const unknown: Property[] = [];
  let lastUnknown = NaN;
  const errorsBefore = problems.errors;
  for (let index = 0; index < properties.length; index++) {
    const [syntax, next] = [properties[index], properties.at(index + 1)];
    if (isBare(syntax) && reportLooseWord(entry, syntax, next)) return;
    const key = syntax.key.toLowerCase();
    const spec = propertySpec(keyword, key);
    if (!spec) {
      // A unit that stands loose after a broken number is part of the same mistake.
      if (isBare(syntax) && problems.errors > errorsBefore && unitsSpelled(key).length > 0) continue;
      if (isBare(syntax) && unknown.length === 0 && reportNamelessValue(entry, syntax, properties)) return;
      // Several loose words in a row are one mistake, such as a comment without its slashes.
      if (!isBare(syntax) || lastUnknown !== index - 1) unknown.push(syntax);
      lastUnknown = index;
    } else if (entry.has(key)) {
      problems.add('property-duplicate', placeOf(syntax, file), `${quote(key)} is given twice.`, { replacement: '' });
    } else {
      const taken = spec.type === 'range' ? reportRangeHabit(entry, syntax, next) : 0;
      entry.values.push(taken > 0 ? { key, syntax } : readValue(entry, key, syntax, spec));
      if (taken > 1) index++;
    }
  }
  if (unknown.length > 0) reportUnknown(entry, unknown);
  checkCombination(entry, whole && unknown.length === 0);
}

function reportUnknown(entry: Entry, unknown: readonly Property[]): void {
  const keys = Object.keys(STATEMENTS[entry.keyword].properties);
  const phased = keys.filter((key) => propertySpec(entry.keyword, key)?.unbalanced);
  const usual = keys.filter((key) => !phased.includes(key));
  const unused = keys.filter((key) => !entry.has(key));
  const takes = `It takes ${listOf(usual)}${phased.length > 0 ? `; on an unbalanced feeder also ${listOf(phased)}` : ''}.`;
  for (const syntax of unknown) {
    const meant = unused.find((key) => key === OTHER_KEYS.get(syntax.key.toLowerCase()));
    const likely = meant ?? entry.problems.likely(syntax.key, unused);
    const message = `${quote(entry.keyword)} has no property ${quote(syntax.key)}.`;
    const place = placeOf(syntax, entry.file, 'key');
    entry.problems.suggest('property-unknown', place, message, likely, takes);
    // Stands in for the property that was meant, so that its default raises no second error.
    if (likely && !entry.has(likely)) entry.values.push({ key: likely, syntax });
  }
}

function isBare(syntax: Property): boolean {
  return tokenCountOf(syntax) === 1;
}

function checkCombination(entry: Entry, reportMissing: boolean): void {
  const has = (key: string): boolean => entry.has(key);
  const missing = new Set<string>();
  for (const [key, spec] of RULED.get(entry.keyword) ?? []) {
    if (has(key)) {
      const rival = (spec.or ?? spec.excludes)?.find(has);
      if (rival) entry.report('property-conflict', key, `Give either ${quote(key)} or ${quote(rival)}, not both.`);
      for (const needed of spec.needs ?? []) if (!has(needed)) missing.add(needed);
    } else if (spec.required || (spec.or && !spec.or.some(has))) {
      missing.add(key);
    }
  }
  if (!reportMissing || missing.size === 0) return;
  const wanted = [...missing].map((key) => {
    const { properties } = STATEMENTS[entry.keyword];
    const spec = properties[key];
    const others = spec.or?.filter((other) => !properties[other].unbalanced) ?? [];
    const unit = 'dimensions' in spec && spec.dimensions ? ` ${usualUnits(spec.dimensions.slice(0, 1))}` : '';
    return `${key}=…${unit}${others.length > 0 ? ` (or ${others.join(', ')})` : ''}`;
  });
  entry.problems.add('property-missing', entry.placeOfPart('name'), `This ${entry.keyword} needs ${listOf(wanted)}.`);
}

function readValue(entry: Entry, key: string, syntax: Property, spec: PropertySpec): Value {
  const { problems, file } = entry;
  const refuse = (wanted: string): Value => {
    problems.add('value-invalid', placeOf(syntax, file), `${quote(key)} ${wanted}.`);
    return { key, syntax };
  };
  switch (spec.type) {
    case 'number':
    case 'range': {
      if (key === 'pf' && reportPowerFactorHabit(entry, syntax)) return { key, syntax };
      if (spec.orList && syntax.list) {
        const numbers = readList(entry, syntax.list);
        const at = (part: string): Place => placeOf(syntax, file, part);
        return { key, syntax, list: numbers && convertList(`'${key}'`, numbers, syntax, spec, at, problems) };
      }
      const read = readQuantity(`'${key}'`, syntax, spec, (part) => placeOf(syntax, file, part), problems);
      return { key, syntax, value: read.value, high: read.high, dimension: read.dimension };
    }
    case 'flag':
      return isBare(syntax) ? { key, syntax } : refuse('stands alone, with no value');
    case 'name':
      if (syntax.target) return { key, syntax, text: syntax.target.$refText };
      if (syntax.text === undefined) return refuse(`takes the name of a ${spec.of}`);
      return { key, syntax, text: readName(syntax.text) };
    case 'phases': {
      const text = readName(syntax.text ?? '').toLowerCase();
      if (/^[abc]+$/.test(text) && new Set(text).size === text.length) return { key, syntax, text };
      return refuse('takes the letters of one to three different phases, such as a, cb or abc');
    }
    case 'list':
      if (!syntax.list) return refuse('takes a list of numbers in brackets');
      return { key, syntax, list: readList(entry, syntax.list) };
    case 'choice': {
      const text = readName(syntax.text ?? '').toLowerCase();
      const choice = spec.choices.find((each) => each.toLowerCase() === text);
      if (choice !== undefined) return { key, syntax, text: choice };
      const message = `${quote(key)} is one of ${listOf(spec.choices, 'or')}.`;
      problems.suggest('value-invalid', placeOf(syntax, file, 'text'), message, problems.likely(text, spec.choices));
      return { key, syntax };
    }
  }
}

/** Undefined where the list is broken. */
export function readList({ problems, file, node }: Entry, list: List): number[] | undefined {
  if (!list.closed) {
    if (!node.stray) problems.add('statement-malformed', placeOf(list, file), "This list has no closing ']'.");
    return undefined;
  }
  const placeOfNumber = placesOf(list, file, 'numbers');
  return list.numbers.map((text, index) => readFinite(text, () => placeOfNumber(index), problems));
}
