// Where a node of the syntax tree, or a part of it, stands in the text. Langium's parser gives a node a `$cstNode`, and
// the bulk reader a span of its token table. This is the only file that tells the two apart.
import type { AstNode, CompositeCstNode, CstNode, GrammarAST, LeafCstNode } from 'langium';
import type { Place } from '../../network/place.js';
import { isBulkNode, type Span, type Token } from './token-table.js';

/** The place of one of a node's parts, or of the whole node where it lacks that part. */
export function placeOf(node: AstNode, file: string | undefined, part?: string, index = 0): Place {
  if (part !== undefined) return placesOf(node, file, part)(index);
  return isBulkNode(node) ? node.$tokens.placeOf(node.$first, node.$last, file) : placeOfCst(cstOf(node), file);
}

/** Gives the place of any item of a list. Unlike `placeOf`, it goes through the list only once. */
export function placesOf(node: AstNode, file: string | undefined, part: string): (index: number) => Place {
  if (isBulkNode(node)) {
    let spans: Span[] | undefined;
    return (index) => {
      const [first, last] = (spans ??= node.$tokens.spansOf(node, part))[index] ?? [node.$first, node.$last];
      return node.$tokens.placeOf(first, last, file);
    };
  }
  let items: CstNode[] | undefined;
  return (index) => placeOfCst((items ??= partsOf(cstOf(node), part))[index] ?? cstOf(node), file);
}

/** As it was typed, from the start of a part to the end of the node. Undefined where the node lacks that part. */
export function textFrom(node: AstNode, part: string): string | undefined {
  if (isBulkNode(node)) {
    const span = node.$tokens.spansOf(node, part).at(0);
    return span && node.$tokens.textOf(span[0], node.$last);
  }
  const first = partsOf(cstOf(node), part).at(0);
  return first?.root.fullText.slice(first.offset, cstOf(node).end);
}

export function tokenCountOf(node: AstNode): number {
  return isBulkNode(node) ? node.$last - node.$first + 1 : leavesOf(cstOf(node)).length;
}

export function tokensOf(node: AstNode): Token[] {
  if (!isBulkNode(node)) return leavesOf(cstOf(node)).map(tokenOf);
  const tokens: Token[] = [];
  for (let index = node.$first; index <= node.$last; index++) tokens.push(node.$tokens.token(index));
  return tokens;
}

export function tokenOf({ tokenType, text, range }: LeafCstNode): Token {
  return { kind: tokenType.name, text, line: range.start.line + 1 };
}

export function cstOf({ $cstNode }: AstNode): CstNode {
  if (!$cstNode) throw new Error("The node does not come from Langium's parser.");
  return $cstNode;
}

// The functions below do what `CstUtils` and `GrammarUtils` do. Importing those would load Langium into the command.

/** The tokens, or else the comments, in the order of the text. */
export function leavesOf(node: CstNode, hidden = false, leaves: LeafCstNode[] = []): LeafCstNode[] {
  if (isComposite(node)) for (const child of node.content) leavesOf(child, hidden, leaves);
  else if (node.hidden === hidden) leaves.push(node as LeafCstNode);
  return leaves;
}

/** The feature to which the grammar assigns it. */
export function featureOf({ grammarSource }: CstNode): string | undefined {
  let element: AstNode | undefined = grammarSource;
  while (element && element.$type !== 'Assignment') element = element.$container;
  return (element as GrammarAST.Assignment | undefined)?.feature;
}

function partsOf(node: CstNode, part: string): CstNode[] {
  return (isComposite(node) ? node.content : []).flatMap((child) => {
    const feature = featureOf(child);
    return feature === undefined ? partsOf(child, part) : feature === part ? [child] : [];
  });
}

function isComposite(node: CstNode): node is CompositeCstNode {
  return 'content' in node;
}

function placeOfCst({ range: { start, end } }: CstNode, file: string | undefined): Place {
  const [line, column, endLine, endColumn] = [start.line + 1, start.character + 1, end.line + 1, end.character + 1];
  return file === undefined ? { line, column, endLine, endColumn } : { file, line, column, endLine, endColumn };
}
