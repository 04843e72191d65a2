import type { Place } from '../../network/place.js';

/** Turns offsets in a text into places. */
export class Places {
  private readonly starts = [0];
  private readonly ends: number[] = [];

  constructor(
    private readonly file: string,
    text: string,
  ) {
    for (const { index, 0: ending } of text.matchAll(/\r\n?|\n/g)) {
      this.ends.push(index);
      this.starts.push(index + ending.length);
    }
    this.ends.push(text.length);
  }

  /** It ends with its line at the latest. */
  at(offset: number, length = Infinity): Place {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    const [line, start] = [low + 1, this.starts[low]];
    const end = Math.max(offset, Math.min(offset + length, this.ends[low]));
    return { file: this.file, line, column: offset - start + 1, endLine: line, endColumn: end - start + 1 };
  }
}

/** The whole line. */
export function placeOfLine(file: string, line: number): Place {
  return { file, line, column: 1, endLine: line + 1, endColumn: 1 };
}
