// Numbers and properties as the writer spells them.

export type Word = string | false | undefined;

/** Enough for a part in a billion, and too few for the noise that conversions leave. */
export const DIGITS = 9;

export function number(value: number): string {
  const text = String(value);
  return text.length <= DIGITS ? text : String(Number(value.toPrecision(DIGITS)));
}

export function numberWord(key: string, value: number | undefined, unit = '', factor = 1): Word {
  return value !== undefined && `${key}=${number(value * factor)}${unit && ` ${unit}`}`;
}

export function unlessZero(key: string, value: number | undefined, unit = '', factor = 1): Word {
  return value !== 0 && numberWord(key, value, unit, factor);
}

export function listWord(key: string, values: readonly number[] | undefined, unit = '', factor = 1): Word {
  return values && `${key}=[${values.map((value) => number(value * factor)).join(', ')}]${unit && ` ${unit}`}`;
}

/** Adds the words to a text, each after a space. */
export function joined(start: string, words: Word | readonly Word[]): string {
  if (!words) return start;
  if (typeof words === 'string') return start ? `${start} ${words}` : words;
  let text = start;
  for (const word of words) text = joined(text, word);
  return text;
}

/** Of several ways to say the same, the one with the roundest numbers: most likely that in which they were given. */
export function shortest(ways: readonly Word[][]): Word[] {
  if (ways.length === 1 || !ways[0].some(Boolean)) return ways[0];
  const counts = ways.map(digitsIn);
  return ways[counts.indexOf(Math.min(...counts))];
}

/** A long number is no rounder for the zeros in which it happens to end. */
function digitsIn(words: readonly Word[]): number {
  const numbers = words.join(' ').match(/\b\d[\d.]*/g) ?? [];
  const lengths = numbers.map((text) => text.replace(/^[0.]+|\.|0+$/g, '').length);
  return lengths.reduce((sum, length) => sum + (length < DIGITS - 2 ? length : DIGITS), 0);
}
