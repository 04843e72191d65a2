import { badValue } from './values.js';
import type { Word } from './words.js';

const MOST_REPEATS = 3;
const MOST_CHOICES = 16;
const LONGEST_NAME = 100;

/** BatchEdit's regular expression. Those that could take very long to match are refused. */
export function namePattern(source: string, word: Word): (name: string) => boolean {
  const repeats = source.match(/[*+?{]/g)?.length ?? 0;
  const choices = source.split('(').reduce((product, part) => product * part.split('|').length, 1);
  if (repeats > MOST_REPEATS || (source.includes('(') && choices > MOST_CHOICES) || /\)[*+{]|\\[1-9k]/.test(source)) {
    throw badValue(word, `a pattern with at most ${MOST_REPEATS} repeats, none of them on a group`);
  }
  try {
    const pattern = new RegExp(source === '*' ? '' : source, 'i');
    return (name) => pattern.test(name.slice(0, LONGEST_NAME));
  } catch {
    throw badValue(word, 'a regular expression after the class');
  }
}
