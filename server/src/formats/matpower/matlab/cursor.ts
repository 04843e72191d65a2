import { shown } from '../../import/log.js';
import { MatlabError } from './syntax.js';

const SPACE = /[^\S\r\n]+|\.\.\.[^\r\n]*(?:\r\n?|\n|$)/y;
const COMMENT = /[%#][^\r\n]*/y;
const QUOTED = /(?:'[^'\r\n]*'){1,999}|(?:"[^"\r\n]*"){1,999}/y;
const BLOCK_MARK = /^[^\S\r\n]*[%#]([{}])[^\S\r\n]*$/gm;

/** A position in MATLAB text. There are no tokens, since in a matrix the spaces between them matter. */
export class Cursor {
  at = 0;
  private readonly text: string;

  constructor(private readonly saved: string) {
    // Each replacement keeps the length, and so the offsets.
    this.text = withoutBlockComments(saved)
      .replace(/[−–‐‑‒]/g, '-')
      .replace(/[‘’]/g, "'");
  }

  get next(): string {
    return this.text.charAt(this.at);
  }

  /** The pattern must be sticky. */
  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  take(pattern: RegExp): string | undefined {
    if (!this.sees(pattern)) return undefined;
    const taken = this.text.slice(this.at, pattern.lastIndex);
    this.at = pattern.lastIndex;
    return taken;
  }

  /** The text in quotes that starts here, with its dashes as they were typed. */
  takeQuoted(): string {
    const [start, quote] = [this.at, this.next];
    do {
      if (!this.take(quote === "'" ? /'[^'\r\n]*'/y : /"[^"\r\n]*"/y)) {
        throw new MatlabError('This quote is not closed.', start);
      }
    } while (this.next === quote);
    return this.saved.slice(start + 1, this.at - 1).replaceAll(quote + quote, quote);
  }

  /** Passes spaces, continuations and a comment, but not the end of the line. True if there were any. */
  skip(): boolean {
    const start = this.at;
    while (this.sees(SPACE)) this.at = SPACE.lastIndex;
    if (this.sees(COMMENT)) this.at = COMMENT.lastIndex;
    return this.at > start;
  }

  /** Passes the rest of a statement, and gives it without its texts and comments. Undefined if a bracket or a quote stays open. */
  takeRest(): string | undefined {
    let [code, depth] = ['', 0];
    for (;;) {
      const isParted = this.skip();
      const { next } = this;
      if (!next) return depth === 0 ? code : undefined;
      if (depth === 0 && /[;,\r\n]/.test(next)) return code;
      // Right behind a value, an apostrophe transposes it.
      const isQuote = next === '"' || (next === "'" && (isParted || !/[\w)\]}.']/.test(this.text.charAt(this.at - 1))));
      if (isQuote && !this.take(QUOTED)) return undefined;
      if (isQuote) continue;
      depth += Number('([{'.includes(next)) - Number(')]}'.includes(next));
      if (depth < 0) return undefined;
      code += (isParted ? ' ' : '') + (this.take(/[\w]+/y) ?? this.text.charAt(this.at++));
    }
  }

  expect(char: string): void {
    this.skip();
    if (this.next !== char) throw this.unexpected(`'${char}'`);
    this.at++;
  }

  unexpected(wanted: string): MatlabError {
    const [word] = /^\S*/.exec(this.text.slice(this.at, this.at + 20)) ?? [''];
    const found = word ? shown(word) : `the end of the ${this.next ? 'line' : 'file'}`;
    return new MatlabError(`Expected ${wanted}, but found ${found}.`, this.at);
  }
}

/** `%{` and `%}` on lines of their own, which may nest. */
export function withoutBlockComments(text: string): string {
  const pieces: string[] = [];
  let [depth, kept] = [0, 0];
  for (const { index, 0: line, 1: mark } of text.matchAll(BLOCK_MARK)) {
    if (mark === '{' && depth++ === 0) {
      pieces.push(text.slice(kept, index));
      kept = index;
    } else if (mark === '}' && depth > 0 && --depth === 0) {
      pieces.push(text.slice(kept, index + line.length).replace(/[^\r\n]/g, ' '));
      kept = index + line.length;
    }
  }
  if (depth > 0) throw new MatlabError('This block comment is not closed.', kept);
  return pieces.join('') + text.slice(kept);
}
