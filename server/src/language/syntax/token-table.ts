import type { Place } from '../../network/place.js';
import { POSITIONS } from '../generated/positions.js';
import type { BulkNode, Position } from './position.js';

export interface Token {
  /** A terminal's name, or a keyword. */
  kind: string;
  text: string;
  /** Counted from 1. */
  line: number;
}

/** The first and the last token of a node, or of a part of it. */
export type Span = [first: number, last: number];

const [OFFSET, LENGTH, LINE, COLUMN, POSITION] = [0, 1, 2, 3, 4];
const FIELDS = 5;

/** Where the bulk reader's tokens stand, in the text and in the grammar. One array holds the millions of a large file. */
export class TokenTable {
  size = 0;
  private cells = new Int32Array(256 * FIELDS);

  /** `origins` is for the text of an import: for each line, where the user's own file states it. */
  constructor(
    readonly text: string,
    private readonly origins?: readonly Place[],
  ) {}

  /** Gives the token's index. */
  add(offset: number, length: number, line: number, column: number, position: number): number {
    const at = FIELDS * this.size;
    if (at === this.cells.length) {
      const full = this.cells;
      (this.cells = new Int32Array(2 * at)).set(full);
    }
    this.cells[at + OFFSET] = offset;
    this.cells[at + LENGTH] = length;
    this.cells[at + LINE] = line;
    this.cells[at + COLUMN] = column;
    this.cells[at + POSITION] = position;
    return this.size++;
  }

  token(index: number): Token {
    return { kind: this.positionOf(index).kind, text: this.textOf(index, index), line: this.get(index, LINE) };
  }

  /** From the start of one token to the end of another. */
  textOf(first: number, last: number): string {
    return this.text.slice(this.get(first, OFFSET), this.get(last, OFFSET) + this.get(last, LENGTH));
  }

  placeOf(first: number, last: number, file: string | undefined): Place {
    const [line, column] = [this.get(first, LINE), this.get(first, COLUMN)];
    if (this.origins) return this.origins[line - 1];
    const [endLine, endColumn] = [this.get(last, LINE), this.get(last, COLUMN) + this.get(last, LENGTH)];
    return file === undefined ? { line, column, endLine, endColumn } : { file, line, column, endLine, endColumn };
  }

  /** Those of the values of one of a node's features. */
  spansOf(node: BulkNode, feature: string): Span[] {
    const children = [node[feature]].flat().filter(isBulkNode);
    if (children.length > 0) return children.map(({ $first, $last }) => [$first, $last]);
    const spans: Span[] = [];
    for (let token = node.$first; token <= node.$last; token++) {
      const { nodes, assignment } = this.positionOf(token);
      if (nodes.length !== node.$depth + 1 || assignment?.feature !== feature) continue;
      if (assignment.joins && spans.length > 0) spans[0][1] = token;
      else spans.push([token, token]);
    }
    return spans;
  }

  private positionOf(token: number): Position {
    return POSITIONS[this.get(token, POSITION)];
  }

  private get(token: number, field: number): number {
    return this.cells[FIELDS * token + field];
  }
}

export function isBulkNode(value: unknown): value is BulkNode {
  return typeof value === 'object' && value !== null && '$tokens' in value;
}
