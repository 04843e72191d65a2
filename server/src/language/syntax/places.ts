// Where the nodes of the syntax tree, and their parts, stand in the text.
import { GrammarUtils, type AstNode, type CstNode } from 'langium';
import type { Place } from '../../network/place.js';
import { STAND_IN_LENGTH } from './lexer.js';
import type { TokenTable } from './token-table.js';

/** What parse.ts gives each node. */
export interface Anchored {
  /** The node's concrete syntax within the pattern of its statement. */
  $pattern: CstNode;
  $tokens: TokenTable;
  /** The index of the statement's first token. */
  $start: number;
}

function anchorOf(node: AstNode): Anchored {
  return node as AstNode & Anchored;
}

/** The first and the last token of a part of the node's pattern. */
function spanOf(node: AstNode, syntax: CstNode = anchorOf(node).$pattern): [number, number] {
  const { $start } = anchorOf(node);
  return [$start + syntax.offset / STAND_IN_LENGTH, $start + syntax.end / STAND_IN_LENGTH - 1];
}

function partOf(node: AstNode, part?: string, index?: number): CstNode | undefined {
  return part === undefined ? undefined : GrammarUtils.findNodeForProperty(anchorOf(node).$pattern, part, index);
}

/** The place of one of a node's parts, or of the whole node where it lacks that part. */
export function placeOf(node: AstNode, file: string | undefined, part?: string, index?: number): Place {
  const [first, last] = spanOf(node, partOf(node, part, index));
  return anchorOf(node).$tokens.placeOf(first, last, file);
}

/** Gives the place of any item of a list. Unlike `placeOf`, it goes through the list only once. */
export function placesOf(node: AstNode, file: string | undefined, part: string): (index: number) => Place {
  const { $pattern, $tokens } = anchorOf(node);
  let items: CstNode[] | undefined;
  return (index) => {
    items ??= GrammarUtils.findNodesForProperty($pattern, part);
    return $tokens.placeOf(...spanOf(node, items[index]), file);
  };
}

/** As it was typed, from the start of a part to the end of the node. Undefined where the node lacks that part. */
export function textFrom(node: AstNode, part: string): string | undefined {
  const syntax = partOf(node, part);
  return syntax && anchorOf(node).$tokens.textOf(spanOf(node, syntax)[0], spanOf(node)[1]);
}

export function tokenCountOf(node: AstNode): number {
  return anchorOf(node).$pattern.length / STAND_IN_LENGTH;
}

export function tokenTextsOf(node: AstNode): string[] {
  const [first] = spanOf(node);
  return Array.from({ length: tokenCountOf(node) }, (_, index) => anchorOf(node).$tokens.textOf(first + index));
}
