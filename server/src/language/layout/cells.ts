// Splits a statement into the cells that the formatter aligns.
import type { Line, Token } from '../syntax/lines.js';
import { kindOf, SLOTS } from '../syntax/words.js';
import { propertySpec, type Keyword } from '../vocabulary/statements.js';
import { unitsSpelled } from '../vocabulary/units.js';

export interface Cell {
  text: string;
  /** What it is: cells with the same label may share a column. */
  label: string;
}

const NAMED = /^NAME\b/;
/** The kinds of the tokens between a keyword and its properties, where they are not just those of its slots. */
const FREE_HEADS: Partial<Record<Keyword, RegExp>> = {
  feeder: /^(NAME\b)?/,
  profile: /^NAME (from NAME\b|= \[( NUMBER( ,)?)* \])/,
  limit: /^(voltage|moves) NUMBER( \.\. NUMBER)?( UNIT)?( at loads| (at|on) NAME( , NAME)*)?$/,
  minimize: /^(NUMBER|NAME)( [-+*] (NUMBER|NAME))*$/,
};
const VALUE = /^KEY = (NUMBER( \.\. NUMBER)?( UNIT)?|NAME|\[( NUMBER( ,)?)* \]( UNIT)?)(?= |$)/;
/** Keeps the patterns above within the stack. A longer line is left alone. */
const MOST_TOKENS = 20_000;
const AS_TYPED = new Set(['NAME', 'NUMBER']);

/** Undefined for a broken line: one that has not its statement's shape, or has an unknown property or unit. */
export function cellsOf({ keyword, tokens }: Line): Cell[] | undefined {
  if (!keyword || tokens.length > MOST_TOKENS || tokens.some(isUnknownUnit)) return undefined;
  const headLength = headLengthOf(keyword, tokens.slice(1));
  if (headLength === undefined) return undefined;
  const cells = [{ text: keyword, label: '' }, ...headCells(keyword, tokens.slice(1, 1 + headLength))];
  for (let rest = tokens.slice(1 + headLength); rest.length > 0;) {
    const key = rest[0].text.toLowerCase();
    const spec = propertySpec(keyword, key);
    const length = spec?.type === 'flag' ? lengthMatched(NAMED, rest) : lengthMatched(VALUE, rest);
    if (!spec || !length || cells.some(({ label }) => label === key)) return undefined;
    cells.push({ text: key + join(rest.slice(1, length)), label: key });
    rest = rest.slice(length);
  }
  return cells;
}

function headLengthOf(keyword: Keyword, tokens: readonly Token[]): number | undefined {
  const [pattern, slots] = [FREE_HEADS[keyword], SLOTS[keyword]];
  if (pattern) return lengthMatched(pattern, tokens);
  return slots.every((slot, index) => tokens.at(index)?.kind === kindOf(slot)) ? slots.length : undefined;
}

function isUnknownUnit({ kind, text }: Token): boolean {
  return kind === 'UNIT' && unitsSpelled(text).length === 0;
}

function lengthMatched(pattern: RegExp, tokens: readonly Token[]): number | undefined {
  const matched = pattern.exec(tokens.map(({ kind }) => kind).join(' '))?.[0];
  return matched === undefined ? undefined : matched === '' ? 0 : matched.split(' ').length;
}

function headCells(keyword: Keyword, head: readonly Token[]): Cell[] {
  const cell = (tokens: readonly Token[]): Cell => ({ text: join(tokens), label: '' });
  if (keyword === 'minimize' || keyword === 'limit') return [cell(head)];
  if (keyword === 'profile')
    return [cell(head.slice(0, 1)), { text: join(head.slice(1)).replace(/^=/, '= '), label: '' }];
  return head.map((token) => cell([token]));
}

function join(tokens: readonly Token[]): string {
  return tokens
    .map((token, index) => (index > 0 && isSpaced(tokens[index - 1], token) ? ' ' : '') + spell(token))
    .join('');
}

function isSpaced(before: Token, after: Token): boolean {
  return !['=', '..', '['].includes(before.kind) && !['..', ',', ']'].includes(after.kind);
}

function spell({ kind, text }: Token): string {
  if (kind !== 'UNIT') return AS_TYPED.has(kind) ? text : kind;
  const [{ symbol }] = unitsSpelled(text);
  // `mW` is read as MW with a warning, which must stay until the user has decided.
  const isDoubtful = /^m/i.test(symbol) && text[0] !== symbol[0];
  return text.toLowerCase() === symbol.toLowerCase() && !isDoubtful ? symbol : text;
}
