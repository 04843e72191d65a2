// Highlighting for an editor that has not yet heard from the language server. Langium's own generator colours a keyword
// wherever it stands, and here `line` may be a bus. So each statement gets a rule, from its positions in the grammar.
import { POSITIONS } from '../../server/src/language/generated/positions.js';
import { isWord, positionsOf, START } from '../../server/src/language/syntax/automaton.js';
import type { Position } from '../../server/src/language/syntax/position.js';
import { targetOf } from '../../server/src/language/targets.js';
import { KEYWORDS, STATEMENTS, type Keyword } from '../../server/src/language/vocabulary/statements.js';
import type { PropertySpec } from '../../server/src/network/schema/property.js';
import { OBJECTIVE_TERMS } from '../../server/src/network/study/minimize.js';

type Rule = Record<string, unknown>;

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|“[^”]*”`;
const LETTER = String.raw`(?:[^\s"“=,\[\]/→-]|/(?![/*])|-(?!>))`;
const NAME = `(?:${QUOTED}|${LETTER}+)`;
const WORD_END = `(?!${LETTER})`;
const NUMBER = String.raw`[-+−]?(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;
const UNIT = '%|[a-zµμωΩΩ]+(?:/[a-z]+)?';
/** A list that was never closed ends where the next statement begins. */
const NEXT_STATEMENT = String.raw`^(?=\s*[A-Za-z])`;

const SCOPES = {
  keyword: 'keyword.control',
  element: 'entity.name.function',
  bus: 'variable.other.bus',
  text: 'string.quoted.double',
  key: 'entity.other.attribute-name',
  flag: 'storage.modifier',
  choice: 'support.constant',
  term: 'support.constant.term',
  number: 'constant.numeric',
  unit: 'support.type.unit',
  sign: 'keyword.operator',
  range: 'keyword.operator.range',
  arrow: 'keyword.operator.arrow',
};
type Scope = keyof typeof SCOPES;

const QUANTITY: Scope[] = ['number', 'range', 'number', 'unit'];
const COMMENT = { include: '#comment' };

function named(scope: Scope): Rule {
  return { name: `${SCOPES[scope]}.feeder` };
}

function captures(scopes: Scope[]): Rule {
  return Object.fromEntries(scopes.map((scope, index) => [index + 1, named(scope)]));
}

/** A scope for each of the pattern's groups. */
function match(pattern: string, ...scopes: Scope[]): Rule {
  return { match: `(?i)${pattern}`, captures: captures(scopes) };
}

function oneOf(words: readonly string[]): string {
  return `(${[...new Set(words)].join('|')})${WORD_END}`;
}

/** A number or a range, with its unit. None of the words is a unit. */
function quantity(words: readonly string[]): string {
  const notUnit = [String.raw`\w+\s*=`, ...words.map((word) => word + WORD_END)].join('|');
  return String.raw`(${NUMBER})(?:\s*(\.\.)\s*(${NUMBER}))?(?:\s*(?!${notUnit})(${UNIT}))?`;
}

function scopeOf({ kind, assignment }: Position): Scope {
  return kind === 'BUS' ? 'bus' : assignment?.feature === 'name' || assignment?.refersTo ? 'element' : 'text';
}

function propertyRules(keyword: Keyword): Rule[] {
  const keysOf = (test: (spec: PropertySpec) => unknown): string[] =>
    Object.entries(STATEMENTS[keyword].properties).flatMap(([key, spec]) => (test(spec) ? [key] : []));
  const [flags, references] = [keysOf(({ type }) => type === 'flag'), keysOf(targetOf)];
  const key = String.raw`([a-z]\w*)\s*(=)\s*`;
  return [
    references.length > 0 && match(String.raw`${oneOf(references)}\s*(=)\s*(${NAME})`, 'key', 'sign', 'element'),
    match(key + quantity(flags), 'key', 'sign', ...QUANTITY),
    match(`${key}(?:(${QUOTED})|(${LETTER}+))?`, 'key', 'sign', 'text', 'choice'),
    { include: '#list' },
    flags.length > 0 && match(oneOf(flags), 'flag'),
  ].filter((rule) => rule !== false);
}

function statementRule(keyword: Keyword): Rule {
  const state = START.step(keyword).to;
  const all = positionsOf(state.position.nodes[0].type);
  const head = all.filter(({ nodes, assignment }) => nodes.length === 1 && assignment?.feature !== 'keyword');
  const wordsOf = (positions: Position[]): string[] => positions.map(({ kind }) => kind).filter(isWord);
  const words = wordsOf(head);
  const beforeNumber = wordsOf(
    head.filter(({ next }) => next.some(([at]) => head.includes(POSITIONS[at]) && POSITIONS[at].kind === 'NUMBER')),
  );
  // A name that may also be one of the statement's keywords, or a bus, is told by its place.
  const own = state.named?.position;
  const others = head.filter((position) => position !== own && ['BUS', 'NAME', 'PATH'].includes(position.kind));
  const patterns = [
    COMMENT,
    ...(state.expectsKey ? propertyRules(keyword) : []),
    beforeNumber.length > 0 && match(String.raw`${oneOf(beforeNumber)}\s+${quantity(words)}`, 'keyword', ...QUANTITY),
    ...head
      .filter((position) => others.length > 1 && isWord(position.kind))
      .flatMap((word) => namesAfter(word, others)),
    words.length > 0 && match(oneOf(words), 'keyword'),
    head.some(({ kind }) => kind === '->') && match('(->|→)', 'arrow'),
    ...(state.isArithmetic
      ? [match(String.raw`\b(${OBJECTIVE_TERMS.join('|')})\b`, 'term'), match('([-+*])', 'sign')]
      : []),
    others.length > 0 && match(`(${NAME})`, scopeOf(others[0])),
    (state.isArithmetic || state.expectsNumber) && match(quantity(words), ...QUANTITY),
  ];
  return {
    begin: String.raw`(?i)(?:^|(?<=\*/))\s*${oneOf([keyword])}${own ? String.raw`(?:\s*(?!\w+\s*=(?!\s*\[))(${NAME}))?` : ''}`,
    beginCaptures: captures(own ? ['keyword', scopeOf(own)] : ['keyword']),
    end: `$|${NEXT_STATEMENT}`,
    patterns: patterns.filter((rule) => rule !== false),
  };
}

/** Where a keyword decides what the names after it are, as `at` and `on` do in a limit. */
function namesAfter(word: Position, names: readonly Position[]): Rule[] {
  const next = word.next.map(([at]) => POSITIONS[at]).find((position) => names.includes(position));
  if (!next || scopeOf(next) === scopeOf(names[0])) return [];
  const patterns = [COMMENT, match(`(${NAME})`, scopeOf(next))];
  return [{ begin: `(?i)${oneOf([word.kind])}`, beginCaptures: captures(['keyword']), end: '$', patterns }];
}

export function textMateGrammar(): Rule {
  return {
    name: 'Feeder',
    scopeName: 'source.feeder',
    fileTypes: ['feeder'],
    patterns: [COMMENT, ...KEYWORDS.map((keyword) => ({ include: `#${keyword}-statement` }))],
    repository: {
      comment: {
        patterns: [
          { name: 'comment.line.double-slash.feeder', match: '//.*' },
          { name: 'comment.block.feeder', begin: String.raw`/\*`, end: String.raw`\*/` },
        ],
      },
      list: {
        begin: String.raw`\[`,
        end: String.raw`(?i)\](?:\s*(%|[a-zµμωΩ]+/[a-z]+))?|${NEXT_STATEMENT}`,
        endCaptures: captures(['unit']),
        patterns: [COMMENT, match(`(${NUMBER})`, 'number')],
      },
      ...Object.fromEntries(KEYWORDS.map((keyword) => [`${keyword}-statement`, statementRule(keyword)])),
    },
  };
}
