// How names and numbers are spelled.
import { RIVALS_OF_NAMES } from './automaton.js';

const BARE_NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u;
const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

function isQuoted(text: string): boolean {
  return text[0] === '"' || text[0] === '“';
}

/** The name that a word or a quoted text stands for. An accent may be stored in its letter, or after it. */
export function readName(typed: string): string {
  const text = typed.normalize('NFC');
  if (!isQuoted(text)) return text;
  return text
    .slice(1, -1)
    .replace(/\\(u[\da-fA-F]{4}|["\\bfnrt])/g, (_, escape: string) =>
      escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape),
    );
}

/** A path has no escapes, so that "data\new.csv" means what a Windows user expects. */
export function readPath(text: string): string {
  return (isQuoted(text) ? text.slice(1, -1) : text).replaceAll('\\', '/');
}

/** A name as it can be written wherever a name may stand. */
export function writeName(name: string): string {
  if (/^\w+$/.test(name) && !RIVALS_OF_NAMES.has(name.toLowerCase())) return name;
  const quoted = JSON.stringify(name);
  // Escapes keep apart what `readName` would join.
  if (quoted !== quoted.normalize('NFC')) return quoted.replace(/[^ -~]/g, escapeOf);
  return BARE_NAME.test(name) && !RIVALS_OF_NAMES.has(name.toLowerCase()) ? name : quoted;
}

function escapeOf(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** NaN unless it is a number. Typographic minus signs count. */
export function readNumber(text: string): number {
  const value = Number(text);
  return Number.isNaN(value) ? Number(text.replace(/[−–‐‑‒]/g, '-')) : value;
}
