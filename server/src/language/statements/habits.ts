// Ways of writing that people bring from elsewhere. Each gets one error that says how it is written here.
import type { Limit, Property } from '../generated/ast.js';
import { quote, type Problems } from '../problems.js';
import { placeOf, textFrom } from '../syntax/places.js';
import { propertySpec } from '../vocabulary/statements.js';
import type { Entry } from './entry.js';

const BAND = /^(\d*\.?\d+) ?(pu|%)? ?(?:[-–…]|to|\.{2,3}) ?(\d*\.?\d+)(?= ?(pu|%)?)/i;
const PLUS_MINUS = /^(?:±|\+\/?-)(\d+)$/;
const KEY_AND_COLON = /^([a-z]+):/i;
export const COMMENT_MARK = /^[#%!;]/;

/** A band such as `0.95-1.05 pu` or `95 %..105 %`. True if it was one. */
export function reportBandHabit(node: Limit, file: string | undefined, problems: Problems): boolean {
  if (node.high !== undefined || node.subject?.toLowerCase() !== 'voltage') return false;
  const [typed, from, firstUnit, to, lastUnit] = BAND.exec(textFrom(node, 'number') ?? '') ?? [];
  if (!typed || (firstUnit && lastUnit && firstUnit.toLowerCase() !== lastUnit.toLowerCase())) return false;
  const start = placeOf(node, file, 'number');
  const band = `${from}..${to}${firstUnit && !lastUnit ? ` ${firstUnit}` : ''}`;
  const message = 'A band is written LOW..HIGH, with one unit after it.';
  problems.suggest('value-invalid', { ...start, endColumn: start.column + typed.length }, message, band);
  return true;
}

/** A range such as `taps=±16`. True if it was one. */
export function reportRangeHabit({ problems, file }: Entry, syntax: Property): boolean {
  const half = PLUS_MINUS.exec(syntax.text ?? '')?.[1];
  if (half === undefined) return false;
  const message = `${quote(syntax.key)} takes a range, LOW..HIGH.`;
  problems.suggest('value-invalid', placeOf(syntax, file, 'text'), message, `-${half}..${half}`);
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
