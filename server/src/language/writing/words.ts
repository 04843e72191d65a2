// Numbers and properties as the writer spells them.

export type Word = string | false | undefined;

/** Enough for a part in a billion, and too few for the noise that conversions leave. */
export const DIGITS = 9;

export function number(value: number): string {
  return String(Number(value.toPrecision(DIGITS)));
}

export function quantity(key: string, value: number | undefined, unit = '', factor = 1): Word {
  return value !== undefined && `${key}=${number(value * factor)}${unit && ` ${unit}`}`;
}

export function unlessZero(key: string, value: number | undefined, unit = '', factor = 1): Word {
  return value !== 0 && quantity(key, value, unit, factor);
}

export function list(key: string, values: readonly number[] | undefined, unit = '', factor = 1): Word {
  return values && `${key}=[${values.map((value) => number(value * factor)).join(', ')}]${unit && ` ${unit}`}`;
}

/** Of several ways to say the same, the one with the roundest numbers: most likely that in which they were given. */
export function shortest(ways: readonly Word[][]): Word[] {
  const digits = (words: Word[]): number => words.join('').replace(/\b0\.0*|0+\b|\D/g, '').length;
  const counts = ways.map(digits);
  return ways[counts.indexOf(Math.min(...counts))];
}
