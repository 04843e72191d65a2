// What may come next in a statement, by the tokens so far.
import type { Line } from '../../../language/syntax/lines.js';
import { isNameKind, SLOTS, wordsOf, type NameKind, type Word } from '../../../language/syntax/words.js';
import type { Keyword } from '../../../language/vocabulary/statements.js';
import type { DimensionName } from '../../../language/vocabulary/units.js';
import { LIMIT_WORDS, TERMS } from '../../../language/vocabulary/words.js';

export type Expectation =
  | { type: 'statement' }
  | { type: 'property'; keyword: Keyword }
  | { type: 'unit'; dimensions: readonly DimensionName[] }
  | { type: 'name'; kind: NameKind }
  | { type: 'path'; keyword: Keyword }
  | { type: 'words'; words: readonly string[]; meanings?: Readonly<Record<string, string>> };

export function expectationsAfter({ keyword, tokens }: Line): Expectation[] {
  if (tokens.length === 0) return [{ type: 'statement' }];
  if (!keyword) return [];
  if (tokens.findLast(({ kind }) => kind === '[' || kind === ']')?.kind === '[') return [];
  const { kind } = tokens[tokens.length - 1];
  if (keyword === 'limit') return inLimit(tokens[1]?.kind, kind);
  if (keyword === 'minimize') {
    return ['minimize', '+', '*'].includes(kind) ? [{ type: 'words', words: Object.keys(TERMS), meanings: TERMS }] : [];
  }
  const last = wordsOf({ keyword, tokens })[tokens.length - 1];
  const slot = SLOTS[keyword].at(tokens.length - 1);
  // A list profile has no properties.
  if (keyword === 'profile' && tokens[2]?.kind === '=') return [];
  if (!slot || last.property || slot.holds === 'title') return amongProperties(keyword, last);
  if (slot.holds === 'path') return [{ type: 'path', keyword }];
  if (!isNameKind(slot.holds)) return [{ type: 'words', words: [slot.holds] }];
  // A source or a `bus` statement is for a bus that branches may have named already.
  return slot.defines && slot.holds !== 'bus' ? [] : [{ type: 'name', kind: slot.holds }];
}

function amongProperties(keyword: Keyword, { token, property }: Word): Expectation[] {
  const spec = property?.spec;
  if (token.kind === '=') {
    if (spec?.type === 'choice') return [{ type: 'words', words: spec.choices }];
    if (spec?.type === 'phases') return [{ type: 'words', words: ['a', 'b', 'c', 'ab', 'bc', 'ca', 'abc'] }];
    return spec?.type === 'name' && spec.of !== 'column' ? [{ type: 'name', kind: spec.of }] : [];
  }
  if ((token.kind === 'NUMBER' || token.kind === ']') && spec && 'dimensions' in spec && spec.dimensions) {
    return [{ type: 'unit', dimensions: spec.dimensions }];
  }
  const isInValue = ['KEY', '..'].includes(token.kind);
  return isInValue ? [] : [{ type: 'property', keyword }];
}

function inLimit(subject: string | undefined, last: string): Expectation[] {
  const words = (...offered: string[]): Expectation => ({ type: 'words', words: offered, meanings: LIMIT_WORDS });
  if (subject === undefined) return [words('voltage', 'moves')];
  if (subject === 'moves') {
    return last === 'NUMBER' ? [words('on')] : last === 'on' || last === ',' ? [{ type: 'name', kind: 'element' }] : [];
  }
  if (last === 'NUMBER') return [{ type: 'unit', dimensions: ['perUnit'] }];
  if (last === 'UNIT') return [words('at')];
  const buses: Expectation = { type: 'name', kind: 'bus' };
  return last === 'at' ? [words('loads'), buses] : last === ',' ? [buses] : [];
}
