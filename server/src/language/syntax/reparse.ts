// Parses only the lines that an edit has touched, and moves the other statements over from the tree before it.
// A statement's line end is a safe place to cut: the lexer carries nothing across it.
import {
  isCompositeCstNode,
  isLeafCstNode,
  RootCstNodeImpl,
  type CstNode,
  type LangiumParser,
  type Mutable,
  type ParseResult,
  type RootCstNode,
} from 'langium';
import { CAPACITY } from '../capacity.js';
import type { Model, Statement } from '../generated/ast.js';

/** Gives what `parser.parse(text)` would. The earlier tree is taken apart, and must not be used again. */
export function reparse(parser: LangiumParser, earlier: ParseResult, text: string): ParseResult<Model> {
  const root = earlier.value.$cstNode?.root;
  // A text with fewer characters than the most tokens need not have its tokens counted.
  const isReusable = root && !hasErrors(earlier) && text.length <= CAPACITY.tokens;
  return (isReusable && parseEdit(parser, root, text)) || parser.parse<Model>(text);
}

function parseEdit(parser: LangiumParser, old: RootCstNode, text: string): ParseResult<Model> | undefined {
  const { content, fullText } = old;
  const [editStart, editEnd] = changedSpan(fullText, text);
  const growth = text.length - fullText.length;
  const before = content.findLastIndex((node) => isLineEnd(node) && node.end < editStart);
  // One whole statement past the edit, so that the piece ends with a line end even if the edit has emptied its line.
  const next = content.findIndex((node) => isLineEnd(node) && node.offset >= editEnd);
  const after = next < 0 ? -1 : content.findIndex((node, index) => index > next && isLineEnd(node));
  const [start, line] = before < 0 ? [0, 0] : [content[before].end, content[before].range.start.line + 1];
  const piece = text.slice(start, after < 0 ? undefined : content[after].end + growth);
  // The lexer would take it for a byte-order mark.
  if (start > 0 && piece.startsWith('\ufeff')) return undefined;

  const parsed = parser.parse<Model>(piece);
  const middle = parsed.value.$cstNode?.root.content ?? [];
  const last = middle.at(-1);
  // An edit that opens a comment or a list may reach past the piece.
  const endsAlike = after < 0 || (last !== undefined && isLineEnd(last) && last.end === piece.length);
  if (hasErrors(parsed) || !endsAlike) return undefined;

  const tree = new TreeOfPieces(text);
  const addedLines = last && after >= 0 ? line + last.range.start.line - content[after].range.start.line : 0;
  tree.add(content.slice(0, before + 1), 0, 0);
  tree.add(middle, start, line);
  if (after >= 0) tree.add(content.slice(after + 1), growth, addedLines);
  return tree.model.statements.length > CAPACITY.statements ? undefined : { ...parsed, value: tree.model };
}

function hasErrors({ lexerErrors, parserErrors }: ParseResult): boolean {
  return lexerErrors.length + parserErrors.length > 0;
}

/** A statement that is cut short by a comment, or by the next one, has an EOL without text. */
function isLineEnd(node: CstNode): boolean {
  return isLeafCstNode(node) && node.tokenType.name === 'EOL' && node.length > 0;
}

/** The part of the old text outside which the new one is the same. */
function changedSpan(old: string, text: string): [start: number, end: number] {
  const shorter = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === text[head]) head++;
  while (head + tail < shorter && old[old.length - 1 - tail] === text[text.length - 1 - tail]) tail++;
  return [head, old.length - tail];
}

class TreeOfPieces {
  readonly model: Model;
  private readonly root: RootCstNodeImpl;

  constructor(text: string) {
    this.root = new RootCstNodeImpl(text);
    this.root.root = this.root;
    this.model = { $type: 'Model', $cstNode: this.root, statements: [] };
    this.root.astNode = this.model;
  }

  /** Takes children of another root, which stand this many characters and lines further on in the new text. */
  add(nodes: readonly CstNode[], characters: number, lines: number): void {
    for (const node of nodes) {
      this.move(node, characters, lines);
      this.root.content.push(node);
      if (!isCompositeCstNode(node)) continue;
      const statement = node.astNode as Mutable<Statement>;
      statement.$container = this.model;
      statement.$containerIndex = this.model.statements.push(statement) - 1;
    }
  }

  private move(node: CstNode, characters: number, lines: number): void {
    (node as Mutable<CstNode>).root = this.root;
    if (isCompositeCstNode(node)) {
      for (const child of node.content) this.move(child, characters, lines);
      return;
    }
    // Langium gives a leaf's offset no setter. A composite node shares the positions of its first and last leaves.
    (node as CstNode & { _offset: number })._offset += characters;
    node.range.start.line += lines;
    node.range.end.line += lines;
  }
}
