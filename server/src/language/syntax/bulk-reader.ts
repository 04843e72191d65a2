// Builds the syntax tree that Langium's parser would, from the steps that the scanner takes through the grammar. Its
// nodes have no concrete syntax and no container, and its cross-references are not linked. In return it is several times
// as fast and does not load Langium, which is what the command, the library and the importers need.
import type { ParseResult } from 'langium';
import type { Place } from '../../network/place.js';
import type { Model, Statement } from '../generated/ast.js';
import { BLANK_NODES } from '../generated/positions.js';
import type { Assignment, BulkNode } from './position.js';
import { scan, type TokenSink } from './scanner.js';
import { readName } from './text.js';
import { TokenTable, type Token } from './token-table.js';
import { scanWithinCapacity } from './within-capacity.js';

export function parseInBulk(text: string): ParseResult<Model> {
  return parseInto(new TokenTable(text));
}

/** Every node of a line has that line's origin as its place. */
export function parseImported(text: string, origins: readonly Place[]): ParseResult<Model> {
  return parseInto(new TokenTable(text, origins));
}

function parseInto(tokens: TokenTable): ParseResult<Model> {
  const statements: Statement[] = [];
  const lexerErrors = scanWithinCapacity(tokens.text, treeBuilder(tokens, statements));
  const value: Model = { $type: 'Model', statements: lexerErrors.length > 0 ? [] : statements };
  return { value, lexerErrors, parserErrors: [] };
}

/** For the formatter, which takes a text of any size. */
export function parseWithComments(text: string): { statements: Statement[]; comments: Token[] } {
  const statements: Statement[] = [];
  const comments: Token[] = [];
  scan(text, treeBuilder(new TokenTable(text), statements, comments));
  return { statements, comments };
}

function treeBuilder(tokens: TokenTable, statements: Statement[], comments?: Token[]): TokenSink {
  /** The nodes around the latest token, the statement first. */
  const open: BulkNode[] = [];
  return (kind, image, offset, line, column, step) => {
    if (!step) {
      if (kind !== 'EOL') comments?.push({ kind, text: image, line });
      return;
    }
    const { nodes, assignment } = step.to.position;
    const token = tokens.add(offset, image.length, line, column, step.to.index);
    for (let depth = 0; depth < step.depth; depth++) open[depth].$last = token;
    for (let depth = step.depth; depth < nodes.length; depth++) {
      const { type, assignment: into } = nodes[depth];
      const node = (open[depth] = BLANK_NODES[type](tokens, depth, token));
      if (into) assign(open[depth - 1], into, node);
      else statements.push(node as unknown as Statement);
    }
    if (!assignment) return;
    assign(open[nodes.length - 1], assignment, assignment.refersTo ? { $refText: readName(image) } : image);
  };
}

function assign(node: BulkNode, { feature, operator, joins }: Assignment, value: unknown): void {
  if (joins) node[feature] = `${node[feature] ?? ''}${value}`;
  else if (operator === '+=') (node[feature] as unknown[]).push(value);
  else node[feature] = operator === '?=' || value;
}
