// Splits a statement into the cells that the formatter aligns.
import type { Property, Statement } from '../generated/ast.js';
import { missingPart } from '../statements/shape.js';
import { isTerminal } from '../syntax/automaton.js';
import { tokenCountOf } from '../syntax/places.js';
import type { Token } from '../syntax/token-table.js';
import { propertySpec, type Keyword } from '../vocabulary/statements.js';
import { unitsSpelled } from '../../network/schema/units.js';

export interface Cell {
  text: string;
  /** What it is: cells with the same label may share a column. */
  label: string;
}

/** Undefined for a broken line: one that has not its statement's shape, or has an unknown property or unit. */
export function cellsOf(statement: Statement, tokens: readonly Token[]): Cell[] | undefined {
  if (statement.$type === 'Unknown' || statement.stray !== undefined || missingPart(statement)) return undefined;
  if (tokens.some(isUnsound) || ('list' in statement && !statement.list?.closed)) return undefined;
  const keyword = tokens[0].kind as Keyword;
  const cells: Cell[] = [];
  let end = tokens.length;
  for (const property of 'properties' in statement ? statement.properties.toReversed() : []) {
    const key = property.key.toLowerCase();
    const spec = propertySpec(keyword, key);
    const length = tokenCountOf(property);
    const isSound = spec?.type === 'flag' ? length === 1 : spec && hasValue(property);
    if (!isSound || cells.some(({ label }) => label === key)) return undefined;
    cells.push({ text: key + join(tokens.slice(end - length + 1, end)), label: key });
    end -= length;
  }
  return [{ text: keyword, label: '' }, ...headCells(statement, tokens.slice(1, end)), ...cells.reverse()];
}

function isUnsound({ kind, text }: Token, index: number, tokens: readonly Token[]): boolean {
  return kind === 'UNIT' ? unitsSpelled(text).length === 0 : kind === '..' && tokens.at(index + 1)?.kind !== 'NUMBER';
}

function hasValue({ number, text, target, list }: Property): boolean {
  return list ? list.closed : (number ?? text ?? target) !== undefined;
}

/** What stands between the keyword and the properties. Names have a column each. A phrase or a list is one cell. */
function headCells(statement: Statement, head: readonly Token[]): Cell[] {
  const cell = (text: string): Cell => ({ text, label: '' });
  if (!('name' in statement)) return head.length > 0 ? [cell(join(head))] : [];
  const isWords = head.every(({ kind }) => !['=', ',', 'NUMBER', 'PATH'].includes(kind));
  if (isWords) return head.map((token) => cell(spell(token)));
  return [cell(spell(head[0])), cell(join(head.slice(1)).replace(/^=/, '= '))];
}

function join(tokens: readonly Token[]): string {
  let text = '';
  for (const [index, token] of tokens.entries()) {
    text += (index > 0 && isSpaced(tokens[index - 1], token) ? ' ' : '') + spell(token);
  }
  return text;
}

function isSpaced(before: Token, after: Token): boolean {
  return !['=', '..', '['].includes(before.kind) && !['..', ',', ']'].includes(after.kind);
}

/** Keywords and signs are spelled as in the grammar. Names and numbers stay as they were typed. */
function spell({ kind, text }: Token): string {
  if (kind !== 'UNIT') return isTerminal(kind) ? text : kind;
  const [{ symbol }] = unitsSpelled(text);
  // `mW` is read as MW with a warning, which must stay until the user has decided.
  const isDoubtful = /^m/i.test(symbol) && text[0] !== symbol[0];
  return text.toLowerCase() === symbol.toLowerCase() && !isDoubtful ? symbol : text;
}
