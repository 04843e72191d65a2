// The grammar as a table, which scripts/generate/positions.ts writes at each build.
import type { TokenTable } from './token-table.js';

export interface Assignment {
  feature: string;
  operator: '=' | '+=' | '?=';
  /** The type that a cross-reference names. */
  refersTo?: string;
  /** Several tokens make one text, as those of `stray` do. */
  joins?: boolean;
}

/** A node of the syntax tree, and where it goes in the node around it. */
export interface Nesting {
  type: string;
  assignment?: Assignment;
}

/** A place in a statement's rule at which one token stands. Position 0 is before the keyword. */
export interface Position {
  /** A terminal's name, or a keyword. */
  kind: string;
  /** The nodes around the token, the statement first. */
  nodes: Nesting[];
  assignment?: Assignment;
  /** The positions that may follow, the preferred first, each with the number of nodes that stay open. */
  next: [position: number, depth: number][];
}

/** What a node of the bulk reader has in place of a `$cstNode`. */
export interface BulkNode {
  $type: string;
  $tokens: TokenTable;
  /** The number of nodes around it, within its statement. */
  $depth: number;
  /** Its first and its last token. */
  $first: number;
  $last: number;
  [feature: string]: unknown;
}

export type BlankNode = (tokens: TokenTable, depth: number, first: number) => BulkNode;
