// A word's text as a number, a list, a matrix or a choice.
import { complex, type Complex } from '../../engine/unbalanced/flow/complex.js';
import { ImportError, shown } from '../import/log.js';
import type { Word } from './words.js';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const DEGREE = Math.PI / 180;

const UNARY = new Map<string, (x: number) => number>([
  ['sqr', (x) => x * x],
  ['sqrt', Math.sqrt],
  ['inv', (x) => 1 / x],
  ['ln', Math.log],
  ['exp', Math.exp],
  ['log10', Math.log10],
  ['sin', (x) => Math.sin(x * DEGREE)],
  ['cos', (x) => Math.cos(x * DEGREE)],
  ['tan', (x) => Math.tan(x * DEGREE)],
  ['asin', (x) => Math.asin(x) / DEGREE],
  ['acos', (x) => Math.acos(x) / DEGREE],
  ['atan', (x) => Math.atan(x) / DEGREE],
]);
const BINARY = new Map<string, (y: number, x: number) => number[]>([
  ['+', (y, x) => [y + x]],
  ['-', (y, x) => [y - x]],
  ['*', (y, x) => [y * x]],
  ['/', (y, x) => [y / x]],
  ['^', (y, x) => [y ** x]],
  ['atan2', (y, x) => [Math.atan2(y, x) / DEGREE]],
  ['swap', (y, x) => [x, y]],
]);

const METERS = new Map(
  Object.entries({ mi: 1609.344, kf: 304.8, km: 1000, m: 1, me: 1, ft: 0.3048, in: 0.0254, cm: 0.01, mm: 0.001 }),
);

export function badValue({ name, text, place }: Word, wanted: string): ImportError {
  return new ImportError(`${name ? `'${name}'` : 'This'} needs ${wanted}, not ${shown(text)}.`, place);
}

export function plainNumber(text: string): number {
  const plain = text.replaceAll('−', '-');
  return NUMBER.test(plain) ? Number(plain) : NaN;
}

export function itemsOf(text: string): string[] {
  return (text.match(/"[^"]*"|'[^']*'|\([^()]*\)|\{[^{}]*\}|[^\s,|]+/g) ?? []).map((item) =>
    /^["'({]/.test(item) ? item.slice(1, -1) : item,
  );
}

function reversePolish(text: string): number {
  const stack: number[] = [];
  for (const item of text.toLowerCase().match(/[^\s,]+/g) ?? []) {
    const [unary, binary] = [UNARY.get(item), BINARY.get(item)];
    const x = unary || binary ? (stack.pop() ?? NaN) : plainNumber(item);
    if (binary) stack.push(...binary(stack.pop() ?? NaN, x));
    else stack.push(unary ? unary(x) : item === 'pi' ? Math.PI : x);
  }
  return stack.some(Number.isNaN) ? NaN : (stack.pop() ?? NaN);
}

export function numberOf(word: Word): number {
  const value = word.isQuoted ? reversePolish(word.text) : plainNumber(word.text);
  if (!Number.isFinite(value)) throw badValue(word, 'a number');
  return value;
}

export function positiveOf(word: Word): number {
  const value = numberOf(word);
  if (value <= 0) throw badValue(word, 'a positive number');
  return value;
}

export function wholeOf(word: Word, least: number, most: number): number {
  const value = numberOf(word);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw badValue(word, `a whole number from ${least} to ${most}`);
}

/** Each item of a list, as a word of its own. */
export function listOf(word: Word, text = word.text): Word[] {
  return itemsOf(text).map((item) => ({ name: word.name, text: item, isQuoted: true, place: word.place }));
}

export function numbersOf(word: Word, text = word.text): number[] {
  return listOf(word, text).map(numberOf);
}

export function complexOf(word: Word): Complex {
  const parts = numbersOf(word);
  if (parts.length !== 2) throw badValue(word, 'a resistance and a reactance');
  return complex(parts[0], parts[1]);
}

/** The lower triangle of a symmetric matrix, by rows. Rows may be whole, and may have `|` between them. */
export function triangleOf(word: Word, order: number): number[] {
  let rows = word.text.split('|').map((row) => numbersOf(word, row));
  const [flat] = rows;
  if (rows.length === 1 && (flat.length === order * order || flat.length === (order * (order + 1)) / 2)) {
    const startOf = (i: number): number => (flat.length === order * order ? i * order : (i * (i + 1)) / 2);
    rows = Array.from({ length: order }, (_, i) => flat.slice(startOf(i)));
  }
  const triangle = rows.slice(0, order).flatMap((row, i) => row.slice(0, i + 1));
  if (triangle.length < (order * (order + 1)) / 2) throw badValue(word, `a matrix for ${order} conductors`);
  return triangle;
}

export function isYes({ text }: Word): boolean {
  return /^\s*[yt]/i.test(text);
}

export function isDelta({ text }: Word): boolean {
  return /^\s*(d|ll)/i.test(text);
}

/** The meters in a unit of length. Undefined for `none`. */
export function metersOf(word: Word): number | undefined {
  const start = word.text.trim().slice(0, 2).toLowerCase();
  if (start === 'no' || METERS.has(start)) return METERS.get(start);
  throw badValue(word, 'one of mi, kft, km, m, ft, in, cm, mm and none');
}

/** Without the noise of a change of units, so that the text stays short. */
export function tidy(value: number): number {
  return Number(value.toPrecision(12)) + 0;
}
