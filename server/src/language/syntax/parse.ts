// From text to the syntax tree. A file of any size has few patterns of tokens, such as `load NAME at NAME KEY = …`.
// Langium parses each pattern once, and every statement that has it is a copy of that tree with its own words.
import { isAstNode, type AstNode, type LangiumParser, type ParseResult } from 'langium';
import { CAPACITY } from '../capacity.js';
import type { Model, Statement } from '../generated/ast.js';
import { createCoreServices } from '../module.js';
import { STAND_IN_LENGTH } from './lexer.js';
import type { Anchored } from './places.js';
import { scan } from './scanner.js';
import { TokenTable } from './token-table.js';

/** Its nodes have no concrete syntax tree: places.ts tells where they stand. */
export interface Parsed extends ParseResult<Model> {
  text: string;
  /** Why nothing was read. */
  failure?: { code: 'too-large' | 'statement-malformed'; message: string };
}

/** Makes one statement's value from its words, the first of which is token `start` of the file. */
type Copier = (words: readonly string[], tokens: TokenTable, start: number) => unknown;

class Refusal extends Error {
  constructor(
    readonly code: 'too-large' | 'statement-malformed',
    message: string,
  ) {
    super(message);
  }
}

let parser: LangiumParser | undefined;

export function parseText(text: string): Parsed {
  const parsed: Parsed = { text, value: { $type: 'Model', statements: [] }, lexerErrors: [], parserErrors: [] };
  try {
    parsed.value.statements = statementsOf(text);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    parsed.failure = { code: error.code, message: error.message };
  }
  return parsed;
}

function statementsOf(text: string): Statement[] {
  if (text.length > CAPACITY.characters) throw tooMany('characters', CAPACITY.characters);
  const tokens = new TokenTable(text);
  const statements: Statement[] = [];
  const copiers = new Map<string, Copier>();
  let kinds: string[] = [];
  let words: string[] = [];
  const endStatement = (): void => {
    if (kinds.length === 0) return;
    if (statements.length >= CAPACITY.statements) throw tooMany('statements', CAPACITY.statements);
    const pattern = kinds.join(' ');
    let copy = copiers.get(pattern);
    if (!copy) copiers.set(pattern, (copy = copierOf(parsePattern(pattern))));
    if (copiers.size > CAPACITY.patterns) throw tooMany('statements of different forms', CAPACITY.patterns);
    statements.push(copy(words, tokens, tokens.size - words.length) as Statement);
    [kinds, words] = [[], []];
  };
  scan(text, (kind, word, offset, line, column) => {
    if (kind === 'EOL') return endStatement();
    if (kind === 'LINE_COMMENT' || kind === 'BLOCK_COMMENT') return;
    if (tokens.size >= CAPACITY.tokens) throw tooMany('words and numbers', CAPACITY.tokens);
    tokens.add(offset, word.length, line, column);
    kinds.push(kind);
    words.push(word);
  });
  endStatement();
  return statements;
}

function parsePattern(pattern: string): Statement {
  parser ??= createCoreServices().parser.LangiumParser;
  const { value, parserErrors } = parser.parse<Model>(pattern);
  // The grammar takes any text. Should that ever fail, no part of the file may be dropped unsaid.
  if (parserErrors.length > 0 || value.statements.length !== 1) {
    throw new Refusal('statement-malformed', 'The file cannot be read.');
  }
  return value.statements[0];
}

function copierOf(value: unknown): Copier {
  if (isAstNode(value)) return nodeCopier(value);
  if (Array.isArray(value)) {
    const items = value.map(copierOf);
    return (words, tokens, start) => items.map((copy) => copy(words, tokens, start));
  }
  if (typeof value !== 'string') return () => value;
  // Only what is stray has several tokens, and the first stands for it.
  const index = Number(value.slice(0, STAND_IN_LENGTH));
  return (words) => words[index];
}

function nodeCopier(pattern: AstNode): Copier {
  const parts = Object.entries(pattern).filter(([key]) => !key.startsWith('$'));
  const keys = parts.map(([key]) => key);
  const copiers = parts.map(([, value]) => copierOf(value));
  const blank = {
    $type: pattern.$type,
    $pattern: pattern.$cstNode,
    $tokens: undefined,
    $start: 0,
    ...Object.fromEntries(parts),
  };
  return (words, $tokens, $start) => {
    const node: Record<string, unknown> & Partial<Anchored> = { ...blank, $tokens, $start };
    for (let part = 0; part < keys.length; part++) node[keys[part]] = copiers[part](words, $tokens, $start);
    return node;
  };
}

function tooMany(things: string, most: number): Refusal {
  return new Refusal(
    'too-large',
    `The file has more than ${most.toLocaleString('en')} ${things}, which is the most that is read.`,
  );
}
