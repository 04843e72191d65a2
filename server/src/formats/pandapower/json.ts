import type { Place } from '../../network/place.js';
import { ImportError } from '../import/log.js';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** JSON as Python writes it, where NaN and Infinity are numbers. Here they are missing values. */
export function parseJson(text: string, placeAt?: (offset: number) => Place | undefined): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Of the same length where it can be, which keeps the offsets.
    const strict = text.replace(/-?\b(?:NaN|Infinity)(?=\s{0,99}[,\]}])/g, (word) => 'null'.padEnd(word.length));
    try {
      return JSON.parse(strict);
    } catch (error) {
      const { message } = error as SyntaxError;
      const reason = message.replace(/ (in|after) JSON.*|, (\.\.\.)?".*/s, '').replace(/\p{Cc}/gu, ' ');
      throw new ImportError(`This is not valid JSON. ${reason}.`, placeAt?.(offsetOf(message, strict)));
    }
  }
}

/** V8 gives the position, or else quotes the ten characters on either side of it. */
function offsetOf(message: string, text: string): number {
  const position = /at position (\d+)/.exec(message);
  if (position) return Number(position[1]);
  if (message.startsWith('Unexpected end')) return text.length;
  const around = /, \.\.\."(.*)"(?:\.\.\.)? is not valid/s.exec(message);
  return around ? Math.min(text.length, text.indexOf(around[1]) + 10) : 0;
}
