// The matrices and vectors that a MATLAB script writes out as numbers. The script is not run.
import type { Place } from '../../network/place.js';
import { MATRIX_START } from '../import/content.js';
import { ImportError, tooLarge } from '../import/log.js';
import { Places } from '../import/places.js';
import { withoutBlockComments } from '../matpower/matlab/cursor.js';
import type { Row } from '../table.js';

const TEXT_OR_COMMENT = /(?<![\w)\]}.'])'[^'\r\n]{0,999}'|"[^"\r\n]{0,999}"|[%#].*/g;
const FIRST_VALUE = /[\s;]*(?:\.\.\.\s*)?[-+−(]?\.?\d/y;
const VALUE = /^[-+−(]?\.?\d|^(nan|inf)$/i;
/** So many lines above a matrix's first row are searched for its header. */
const HEADER_REACH = 8;
const MOST_LITERALS = 1000;

export interface Literal {
  name: string;
  rows: Row[];
  /** Those just above its first row, the nearest first. */
  comments: { line: number; text: string }[];
  /** The offset of its closing bracket. */
  end: number;
}

const blanked = ({ length }: string): string => ' '.repeat(length);

export class Script {
  readonly places: Places;
  /** Without its block comments. */
  readonly text: string;
  readonly literals: Literal[] = [];
  /** With spaces in the place of texts and comments. */
  private readonly code: string;

  constructor(file: string, saved: string) {
    this.places = new Places(file, saved);
    this.text = withoutBlockComments(saved);
    this.code = this.text.replace(TEXT_OR_COMMENT, blanked);
    const [start, lines] = [new RegExp(MATRIX_START, 'gm'), this.text.split(/\r\n?|\n/)];
    for (let found = start.exec(this.code); found; found = start.exec(this.code)) {
      const from = (FIRST_VALUE.lastIndex = start.lastIndex);
      if (!FIRST_VALUE.test(this.code)) continue;
      const end = (start.lastIndex = this.code.indexOf(']', from));
      if (end < 0) throw new ImportError("This matrix has no closing ']'.", this.places.at(from - 1));
      const rows = this.rowsBetween(from, end);
      if (!rows.at(0)?.cells.every((cell) => VALUE.test(cell))) continue;
      if (this.literals.length === MOST_LITERALS) throw tooLarge('matrices', MOST_LITERALS, this.places.at(from));
      this.literals.push({ name: found[1], rows, comments: this.commentsAbove(rows[0].line, lines), end });
    }
  }

  /** Where the script works further on the variable, as in `[…] / 1000` or `linedata(:, 4) = …`. */
  changesTo({ name, end }: Literal): Place[] {
    const change = new RegExp(
      String.raw`(?<![\w.])${name.replaceAll('.', '\\.')}[ \t]{0,9}(\([^=\r\n]{0,200}\))?[ \t]{0,9}=(?!=)`,
      'g',
    );
    const offsets = [...this.code.slice(end).matchAll(change)].map(({ index }) => end + index);
    if (/^\]'?[ \t]*[^\s;,']/.test(this.code.slice(end, end + 99))) offsets.unshift(end);
    return offsets.map((offset) => this.places.at(offset));
  }

  private rowsBetween(from: number, end: number): Row[] {
    const body = this.code.slice(from, end).replace(/\.\.\..*(\r\n?|\n)?/g, blanked);
    return [...body.matchAll(/[^;,\s][^;\r\n]*/g)].map(({ 0: row, index }) => ({
      line: this.places.at(from + index).line,
      // As in MATLAB, `1 + 2i` is one value and `1 -2` is two.
      cells: row
        .replace(/(?<=\S) {1,9}([-+]) {1,9}/g, '$1')
        .split(/[\s,]+/)
        .filter(Boolean),
    }));
  }

  private commentsAbove(line: number, lines: readonly string[]): Literal['comments'] {
    const floor = Math.max(line - HEADER_REACH, this.literals.at(-1)?.rows.at(-1)?.line ?? 0);
    const comments = lines.slice(floor, line).flatMap((whole, at) => {
      const text = /[%#]+(.*)/.exec(whole.slice(0, 1000))?.[1];
      return text ? { line: floor + at + 1, text } : [];
    });
    return comments.reverse();
  }
}
