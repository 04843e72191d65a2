// The numbers of a shape or a curve: in the script, or in a text or binary file.
import { decodeText } from '../decode.js';
import { ImportError, shown } from '../import/log.js';
import { linesOf, type ScriptFiles } from './files.js';
import type { Assignment } from './model.js';
import { isYes, itemsOf, numbersOf, plainNumber, wholeOf } from './values.js';
import { wordsOf } from './words.js';

/** A list, or `file=NAME col=N header=yes`, `sngfile=NAME` or `dblfile=NAME` in its place. */
export function seriesOf(files: ScriptFiles, word: Assignment, most: number): number[] {
  if (!word.text.includes('=')) return numbersOf(word).slice(0, most);
  const [first, ...rest] = wordsOf(word.text, '', 0).map((inner) => ({ ...inner, place: word.place }));
  const named = { ...word, name: first?.name?.toLowerCase() ?? '', text: first?.text ?? '' };
  if (/^(sng|dbl)/.test(named.name)) return binaryOf(files, named).slice(0, most);
  const column = rest.find(({ name = '' }) => /^c/i.test(name));
  const hasHeader = rest.some((inner) => /^h/i.test(inner.name ?? '') && isYes(inner));
  return columnsOf(files, named, [column ? wholeOf(column, 1, 1e6) - 1 : 0], most, hasHeader)[0];
}

/** The columns of a `csvfile`, or of a binary file that holds them row by row. */
export function tableOf(files: ScriptFiles, word: Assignment, width: number, most: number): number[][] {
  const columns = Array.from({ length: width }, (_, column) => column);
  if (word.name.endsWith('csvfile')) return columnsOf(files, word, columns, most, false);
  const numbers = binaryOf(files, word).slice(0, most * width);
  return columns.map((column) => numbers.filter((_, i) => i % width === column));
}

function columnsOf(
  files: ScriptFiles,
  word: Assignment,
  wanted: number[],
  most: number,
  hasHeader: boolean,
): number[][] {
  const { path, bytes } = files.read(word.folder, word.text, word.place);
  const columns = wanted.map((): number[] => []);
  for (const [index, text] of linesOf(decodeText(bytes)).entries()) {
    const cells = itemsOf(text);
    if (columns[0].length >= most) break;
    if (cells.length === 0 || (hasHeader && index === 0)) continue;
    wanted.forEach((column, i) => {
      const value = plainNumber(cells[column] ?? '');
      const place = { file: path, line: index + 1, column: 1, endLine: index + 1, endColumn: text.length + 1 };
      if (!Number.isFinite(value))
        throw new ImportError(`Column ${column + 1} of ${shown(text)} is not a number.`, place);
      columns[i].push(value);
    });
  }
  return columns;
}

function binaryOf(files: ScriptFiles, { name, text, folder, place }: Assignment): number[] {
  const { bytes } = files.read(folder, text, place);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const size = name.startsWith('sng') ? 4 : 8;
  return Array.from({ length: Math.floor(bytes.length / size) }, (_, i) =>
    size === 4 ? view.getFloat32(4 * i, true) : view.getFloat64(8 * i, true),
  );
}

/** In a list that rises. 0 if all are above. */
export function lastAtOrBelow(xs: readonly number[], x: number): number {
  let [low, high] = [0, xs.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** Straight between the points, and straight on beyond them. */
export function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  if (xs.length === 1) return ys[0];
  const low = Math.min(lastAtOrBelow(xs, x), xs.length - 2);
  const high = low + 1;
  return xs[high] === xs[low] ? ys[high] : ys[low] + ((ys[high] - ys[low]) * (x - xs[low])) / (xs[high] - xs[low]);
}
