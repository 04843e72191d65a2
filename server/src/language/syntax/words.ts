// What each token of a statement means. It goes by position alone, so it also serves a line that is half typed.
import { OBJECTIVE_TERMS } from '../../network/feeder.js';
import type { PropertySpec } from '../vocabulary/property.js';
import { propertySpec, type Keyword } from '../vocabulary/statements.js';
import type { Line, Token } from './lines.js';
import { readName } from './text.js';

/** Each kind has its own names. Branches and devices are elements. */
export type NameKind = 'bus' | 'element' | 'profile' | 'conductor';

export interface Slot {
  /** A name's kind, what else a word may be there, or the very word that belongs there. */
  holds: NameKind | 'path' | 'title' | '->' | 'at' | 'from';
  defines?: boolean;
}

export interface Word {
  token: Token;
  role: NameKind | 'keyword' | 'property' | 'number' | 'unit' | 'choice' | 'term' | 'path' | 'title' | 'other';
  defines?: boolean;
  /** The property of which it is the key or a part of the value. */
  property?: { key: string; spec: PropertySpec };
}

export interface Mention extends Word {
  role: NameKind;
  name: string;
  statement: Line;
}

const BUS: Slot = { holds: 'bus' };
const ELEMENT: Slot = { holds: 'element', defines: true };
const BRANCH: Slot[] = [ELEMENT, BUS, { holds: '->' }, BUS];
const DEVICE: Slot[] = [ELEMENT, { holds: 'at' }, BUS];

/** What stands between each keyword and its properties. `limit` and `minimize` have no fixed slots. */
export const SLOTS: Readonly<Record<Keyword, readonly Slot[]>> = {
  feeder: [{ holds: 'title' }],
  source: [{ holds: 'bus', defines: true }],
  bus: [{ holds: 'bus', defines: true }],
  conductor: [{ holds: 'conductor', defines: true }],
  line: BRANCH,
  ltc: BRANCH,
  transformer: BRANCH,
  load: DEVICE,
  shunt: DEVICE,
  capacitor: DEVICE,
  pv: DEVICE,
  battery: DEVICE,
  profile: [{ holds: 'profile', defines: true }, { holds: 'from' }, { holds: 'path' }],
  include: [{ holds: 'path' }],
  horizon: [],
  limit: [],
  minimize: [],
};

const JOINING_WORDS = new Set(['at', 'on', 'from', 'loads', 'voltage', 'moves']);
const NAME_KINDS = new Set<string>(['bus', 'element', 'profile', 'conductor'] satisfies NameKind[]);

export function isNameKind(role: string): role is NameKind {
  return NAME_KINDS.has(role);
}

function isFixed(holds: Slot['holds']): holds is '->' | 'at' | 'from' {
  return holds === '->' || holds === 'at' || holds === 'from';
}

/** The kind of token that fills a slot. */
export function kindOf({ holds }: Slot): string {
  return isFixed(holds) ? holds : 'NAME';
}

/** One word for each token. */
export function wordsOf({ keyword, tokens }: Line): Word[] {
  if (!keyword) return tokens.map((token) => ({ token, role: 'other' }));
  const words: Word[] = [{ token: tokens[0], role: 'keyword' }];
  for (const slot of SLOTS[keyword]) {
    const { holds, defines } = slot;
    const token = tokens.at(words.length);
    if (token?.kind !== kindOf(slot)) continue;
    words.push(isFixed(holds) ? { token, role: plainRole(token) } : { token, role: holds, defines });
  }
  for (const token of tokens.slice(words.length)) words.push(wordAfterSlots(keyword, token, words));
  return words;
}

export function mentionsIn(statement: Line): Mention[] {
  return wordsOf(statement).flatMap(({ token, role, defines }) =>
    isNameKind(role) ? [{ token, role, defines, name: readName(token.text), statement }] : [],
  );
}

function plainRole({ kind }: Token): Word['role'] {
  return kind === 'NUMBER' ? 'number' : kind === 'UNIT' ? 'unit' : JOINING_WORDS.has(kind) ? 'keyword' : 'other';
}

function wordAfterSlots(keyword: Keyword, token: Token, before: readonly Word[]): Word {
  const previous = before[before.length - 1];
  const { property } = previous;
  if (token.kind !== 'NAME' && token.kind !== 'KEY') return { token, role: plainRole(token), property };
  const lower = token.text.toLowerCase();
  if (keyword === 'minimize') return { token, role: OBJECTIVE_TERMS.some((term) => term === lower) ? 'term' : 'other' };
  if (keyword === 'limit') {
    const isTarget = ['at', 'on', ','].includes(previous.token.kind);
    return { token, role: !isTarget ? 'other' : before[1].token.kind === 'moves' ? 'element' : 'bus' };
  }
  if (token.kind === 'NAME' && previous.token.kind === '=') return { token, role: valueRole(property?.spec), property };
  const spec = propertySpec(keyword, lower);
  return spec ? { token, role: 'property', property: { key: lower, spec } } : { token, role: 'other' };
}

function valueRole(spec: PropertySpec | undefined): Word['role'] {
  if (spec?.type === 'name') return spec.of === 'column' ? 'title' : spec.of;
  return spec?.type === 'choice' || spec?.type === 'phases' ? 'choice' : 'other';
}
