import type { Place } from '../../network/place.js';

const [OFFSET, LENGTH, LINE, COLUMN] = [0, 1, 2, 3];
const FIELDS = 4;

/** Where the tokens of a text stand. One array holds them all, since a large file has millions. */
export class TokenTable {
  size = 0;
  private cells = new Int32Array(256 * FIELDS);

  constructor(readonly text: string) {}

  add(offset: number, length: number, line: number, column: number): void {
    const at = FIELDS * this.size++;
    if (at === this.cells.length) {
      const full = this.cells;
      (this.cells = new Int32Array(2 * at)).set(full);
    }
    this.cells[at + OFFSET] = offset;
    this.cells[at + LENGTH] = length;
    this.cells[at + LINE] = line;
    this.cells[at + COLUMN] = column;
  }

  /** From the start of one token to the end of another. */
  textOf(first: number, last = first): string {
    return this.text.slice(this.get(first, OFFSET), this.get(last, OFFSET) + this.get(last, LENGTH));
  }

  placeOf(first: number, last: number, file: string | undefined): Place {
    const [line, column] = [this.get(first, LINE), this.get(first, COLUMN)];
    const [endLine, endColumn] = [this.get(last, LINE), this.get(last, COLUMN) + this.get(last, LENGTH)];
    return file === undefined ? { line, column, endLine, endColumn } : { file, line, column, endLine, endColumn };
  }

  private get(token: number, field: number): number {
    return this.cells[FIELDS * token + field];
  }
}
