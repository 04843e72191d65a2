// Ways of writing a property that people bring from elsewhere. Each gets one error that says how it is written here.
import type { Property } from '../generated/ast.js';
import { figure, quote } from '../problems.js';
import { placeOf, textFrom } from '../syntax/places.js';
import { readNumber } from '../syntax/text.js';
import type { PropertySpec } from '../../network/schema/property.js';
import { keyOfChoice, propertySpec, STATEMENTS } from '../vocabulary/statements.js';
import { unitsSpelled } from '../../network/schema/units.js';
import type { Entry } from './entry.js';

const PLUS_MINUS = /^(?:±|\+\/?-)(\d+)$/;
const TWO_ENDS = /^\[?([-+−]?\d+)\s*(?:\.{3}|…|:|to|,|\/)\s*([-+−]?\d+)\]?$/i;
const KEY_AND_COLON = /^([a-z]+):/i;
const LOOSE_NUMBER = /^[-+]?\.?\d[\d.]*?(\.\.[-+]?\d+)?([^\d.].*)?$/;
export const COMMENT_MARK = /^[#%!;]/;

/** A range such as `taps=±16`, `taps=-16:16` or `taps=-16 to 16`. Gives how many properties it took up: 0 if it is none. */
export function reportRangeHabit({ problems, file }: Entry, syntax: Property, next: Property | undefined): number {
  const part = (['text', 'list'] as const).find((given) => syntax[given] !== undefined) ?? 'number';
  const goesOn = syntax.unit?.toLowerCase() === 'to' && next !== undefined;
  const typed = (textFrom(syntax, part) ?? '') + (goesOn ? next.key : '');
  const half = PLUS_MINUS.exec(typed)?.[1];
  const ends = half === undefined ? TWO_ENDS.exec(typed)?.slice(1) : [`-${half}`, half];
  if (!ends) return 0;
  const { endLine, endColumn } = placeOf(goesOn ? next : syntax, file);
  const message = `${quote(syntax.key)} takes a range, LOW..HIGH.`;
  problems.suggest('value-invalid', { ...placeOf(syntax, file, part), endLine, endColumn }, message, ends.join('..'));
  return goesOn ? 2 : 1;
}

/** `pf=95`, `pf=95 %` or `pf=0.95 leading`. True if it was one. */
export function reportPowerFactorHabit({ problems, file }: Entry, syntax: Property): boolean {
  const typed = syntax.range ? NaN : readNumber(syntax.number ?? '');
  const sense = /^(lag|lead|ind|cap)/i.exec(syntax.unit ?? '')?.[1].toLowerCase();
  const isPercent = Math.abs(typed) >= 10 && Math.abs(typed) <= 100;
  if (sense ? !(typed > 0 && (typed <= 1 || isPercent)) : !isPercent || (syntax.unit ?? '%') !== '%') return false;
  const meant = (sense === 'lead' || sense === 'cap' ? -typed : typed) / (isPercent ? 100 : 1);
  const { endLine, endColumn } = placeOf(syntax, file);
  const place = { ...placeOf(syntax, file, 'number'), endLine, endColumn };
  const message = 'A power factor is a plain number from -1 to 1. Negative means leading.';
  problems.suggest(syntax.unit ? 'unit-wrong' : 'value-out-of-range', place, message, figure(meant));
  return true;
}

/**
 * A value without its property, as in `source sub 12.47 kV`. True if the word is one. The property is guessed only
 * among those that the statement cannot do without.
 */
export function reportNamelessValue(entry: Entry, word: Property, all: readonly Property[]): boolean {
  const { keyword, problems, file } = entry;
  const isGiven = (key: string): boolean => entry.has(key) || all.some((other) => other.key.toLowerCase() === key);
  const [number, range, unit = all[all.indexOf(word) + 1]?.key ?? ''] = LOOSE_NUMBER.exec(word.key) ?? [];
  const chosen = keyOfChoice(keyword, word.key.toLowerCase());
  if (!number && !chosen) return false;
  const meanings = unitsSpelled(unit);
  const fits = (spec: PropertySpec): boolean => {
    if (spec.type !== (range ? 'range' : 'number') || !(spec.required || spec.or)) return false;
    if (meanings.length === 0) return spec.type === 'range' || !spec.dimensions;
    return meanings.some(({ dimension }) => spec.dimensions?.includes(dimension));
  };
  const { properties, forms } = STATEMENTS[keyword];
  const key = chosen ?? Object.keys(properties).find((it) => !isGiven(it) && fits(properties[it]));
  const meant = key === undefined || isGiven(key) ? undefined : `${key}=${word.key}`;
  const message = `${quote(word.key)} needs the name of its property.`;
  problems.suggest('statement-malformed', placeOf(word, file), message, meant, `The form is: ${forms.join('  or  ')}`);
  return true;
}

/** `p 300 kW`, `p:300 kW`, or a comment after `#`. True if the word begins one, and then the rest cannot be read. */
export function reportLooseWord(
  { keyword, problems, file }: Entry,
  word: Property,
  next: Property | undefined,
): boolean {
  const place = placeOf(word, file, 'key');
  if (COMMENT_MARK.test(word.key) && word.key !== '%') {
    const message = `${quote(word.key[0])} does not belong here. A comment begins with '//'.`;
    problems.add('statement-malformed', { ...place, endColumn: place.column + 1 }, message, { replacement: '//' });
    return true;
  }
  const [, beforeColon] = KEY_AND_COLON.exec(word.key) ?? [];
  const key = beforeColon ?? (/^[-+]?\.?\d/.test(next?.key ?? '') ? word.key : '');
  const spec = propertySpec(keyword, key.toLowerCase());
  if (!spec || spec.type === 'flag') return false;
  const endColumn = place.column + key.length + (beforeColon ? 1 : 0);
  const message = `A property and its value have '=' between them.`;
  problems.suggest('statement-malformed', { ...place, endColumn }, message, `${key}=`);
  return true;
}
