// One line of a script as its words.
import type { Place } from '../../network/place.js';

export interface Word {
  /** What stands before `=`, if anything. */
  name?: string;
  text: string;
  /** It stood in quotes or brackets, where a number may be worked out in reverse Polish notation. */
  isQuoted: boolean;
  place: Place;
}

const CLOSERS = new Map(['""', "''", '()', '[]', '{}', '“”', '‘’'].map(([opener, closer]) => [opener, closer]));
const BARE = /(?:[^\s,=!/]|\/(?!\/))*/y;
const SPACE = /\s*/y;

/** As in OpenDSS, brackets do not nest, and the end of the line closes them. */
export function wordsOf(text: string, file: string, line: number): Word[] {
  const words: Word[] = [];
  const endOf = (pattern: RegExp, from: number): number => {
    pattern.lastIndex = from;
    return pattern.test(text) ? pattern.lastIndex : text.length;
  };
  let at = endOf(SPACE, 0);
  let name: string | undefined;
  let start = at;
  while (name !== undefined || (at < text.length && text[at] !== '!' && !text.startsWith('//', at))) {
    const closer = CLOSERS.get(text[at]);
    const close = closer ? text.indexOf(closer, at + 1) : -1;
    const isTilde = words.length === 0 && name === undefined && text[at] === '~';
    const end = closer ? (close < 0 ? text.length : close + 1) : isTilde ? at + 1 : endOf(BARE, at);
    const token = closer ? text.slice(at + 1, close < 0 ? end : close) : text.slice(at, end);
    at = endOf(SPACE, end);
    const delimiter = text[at];
    if (delimiter === '=' || delimiter === ',') at = endOf(SPACE, at + 1);
    if (delimiter === '=' && name === undefined) {
      name = token;
      continue;
    }
    const place = { file, line, column: start + 1, endLine: line, endColumn: end + 1 };
    if (name !== undefined || token || closer) words.push({ name, text: token, isQuoted: Boolean(closer), place });
    name = undefined;
    start = at;
  }
  return words;
}
