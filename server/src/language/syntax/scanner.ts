// Splits text into the grammar's tokens. It follows the grammar through each statement, and takes a word for what is
// expected there. It knows how words, numbers and signs are spelled, and no statement.
import { targetOf } from '../targets.js';
import type { PropertySpec } from '../../network/schema/property.js';
import { isKeyword, propertySpec, type Keyword } from '../vocabulary/statements.js';
import { START, type Step } from './automaton.js';

/** Takes a terminal's name or a keyword. Lines and columns count from 1. A comment or an EOL has no step. */
export type TokenSink = (kind: string, text: string, offset: number, line: number, column: number, step?: Step) => void;

const SPACE = /(?:[^\S\r\n]|[\u200b\u2060])+/y;
const LINE_END = /\r\n?|\n/y;
const REST_OF_LINE = /[^\r\n]*/y;
const ARROW = /[-−–]>|→/y;
const WORD = /(?:[^\s\u200b\u2060"“=,[\]/→−–-]|\/(?![/*])|[-−–](?!>)){1,10000}/y;
const TERM = /[\p{L}_][\p{L}\d_]{0,10000}/uy;
const QUOTED = /"(?:[^"\\\r\n]|\\.){0,10000}"|“[^”\r\n]{0,10000}”/y;
// Wider than a valid number, so that `0,46` and `1.2.3` are refused whole and never read as two numbers.
const NUMBER = /[-+−–‐‑‒]?\.?\d(?:\d|\.(?!\.)|,(?=\d)){0,400}(?:[eE][-+−–]?\d+)?/y;
const LIST_NUMBER = /[-+−–‐‑‒]?\.?\d[\d.]*(?:[eE][-+−–]?\d+)?(?=[\s,\]/]|$)/y;
const EQUALS_NEXT = /[^\S\r\n]*=/y;
const WORD_NEXT = /[^\S\r\n]+\p{L}+(?=\s)/uy;
const STATEMENT_START = /\p{L}+(?=\s)/uy;

export function scan(text: string, sink: TokenSink): void {
  new Scanner(text, sink).run();
}

class Scanner {
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private keyword?: Keyword;
  private state = START;
  /** The state after the statement's keyword. */
  private statement = START;
  private previous = '';
  /** That of the latest key. */
  private property?: PropertySpec;
  private inList = false;

  constructor(
    private readonly text: string,
    private readonly sink: TokenSink,
  ) {}

  run(): void {
    const { text } = this;
    // An editor does not count the byte-order mark as a column.
    if (text[0] === '\ufeff') this.offset = this.lineStart = 1;
    while (this.offset < text.length) {
      const char = text[this.offset];
      if (char === ' ') this.offset++;
      else if (char === '\n' || char === '\r') this.lineEnd();
      else if (char === '/' && text[this.offset + 1] === '/') this.comment('LINE_COMMENT', this.match(REST_OF_LINE));
      else if (char === '/' && text[this.offset + 1] === '*') this.blockComment();
      else if ((char < ' ' || char > '~') && this.match(SPACE)) this.offset = SPACE.lastIndex;
      else this.token(char);
    }
  }

  /** The text that the pattern matches here, or ''. */
  private match(pattern: RegExp, offset = this.offset): string {
    pattern.lastIndex = offset;
    return pattern.test(this.text) ? this.text.slice(offset, pattern.lastIndex) : '';
  }

  private send(kind: string, image: string, step?: Step): void {
    this.sink(kind, image, this.offset, this.line, this.offset - this.lineStart + 1, step);
  }

  private emit(kind: string, image: string): void {
    const step = this.state.step(kind);
    this.send(kind, image, step);
    this.offset += image.length;
    this.previous = kind;
    this.state = step.to;
  }

  private endStatement(image: string): void {
    if (this.state !== START) this.send('EOL', image);
    this.state = START;
    this.property = undefined;
    this.inList = false;
  }

  private lineEnd(): void {
    const image = this.match(LINE_END);
    if (!this.inList) this.endStatement(image);
    this.lineStart = this.offset += image.length;
    this.line++;
  }

  private comment(kind: string, image: string): void {
    this.send(kind, image);
    this.offset += image.length;
  }

  private blockComment(): void {
    const start = this.offset;
    const end = this.text.indexOf('*/', start + 2);
    if (end < 0) {
      this.emit(this.state === START ? 'UNKNOWN' : 'UNCLOSED', '/*');
      this.offset = this.text.length;
      return;
    }
    const image = this.text.slice(start, end + 2);
    const breaks = [...image.matchAll(/\r\n?|\n/g)];
    if (breaks.length > 0 && !this.inList) this.endStatement('');
    this.comment('BLOCK_COMMENT', image);
    for (const lineBreak of breaks) {
      this.line++;
      this.lineStart = start + lineBreak.index + lineBreak[0].length;
    }
  }

  private token(char: string): void {
    // A list that was never closed ends where the next statement begins.
    if (this.inList && START.words.has(this.match(STATEMENT_START).toLowerCase())) this.endStatement('');
    if (this.state === START) return this.firstWord();
    if (char === '=' || char === ',') return this.emit(char, char);
    if (char === '[' || char === ']') {
      this.inList = char === '[';
      return this.emit(char, char);
    }
    if (char === '"' || char === '“') {
      const quoted = this.match(QUOTED);
      return quoted ? this.emit(this.kindOfName(), quoted) : this.emit('UNCLOSED', this.match(REST_OF_LINE));
    }
    if (this.statement.isArithmetic && this.arithmeticToken(char)) return;
    if (this.expectsNumber() && this.attempt('NUMBER', this.inList ? LIST_NUMBER : NUMBER)) return;
    if (this.previous === 'NUMBER' && this.text.startsWith('..', this.offset)) return this.emit('..', '..');
    if (this.attempt('->', ARROW)) return;
    const word = this.match(WORD);
    this.emit(this.kindOfWord(word), word);
  }

  private attempt(kind: string, pattern: RegExp): boolean {
    const image = this.match(pattern);
    if (image) this.emit(kind, image);
    return image !== '';
  }

  private firstWord(): void {
    const word = this.match(WORD) || this.text[this.offset];
    const lower = word.toLowerCase();
    this.keyword = isKeyword(lower) ? lower : undefined;
    this.emit(START.words.has(lower) ? lower : 'UNKNOWN', word);
    this.statement = this.state;
  }

  private arithmeticToken(char: string): boolean {
    const afterFactor = this.previous === 'NAME' || this.previous === 'NUMBER';
    if (!afterFactor && this.attempt('NUMBER', NUMBER)) return true;
    const operator = '*×·'.includes(char) ? '*' : '-−–'.includes(char) ? '-' : char === '+' ? '+' : '';
    if (operator) this.emit(operator, char);
    return operator !== '' || this.attempt('NAME', TERM);
  }

  private expectsNumber(): boolean {
    if (this.previous === '=') return this.property?.type !== 'name';
    return this.inList || this.previous === '..' || this.state.expectsNumber;
  }

  private kindOfWord(word: string): string {
    const { state, previous } = this;
    const end = this.offset + word.length;
    const isBeforeEquals = this.isBeforeEquals(end);
    // In `profile day = [1]` the sign is the statement's own. Past its first word, one without properties has no keys.
    const mayBeKey = !(state.named ?? state).expectsEquals && (this.statement.expectsKey || state === this.statement);
    const isKey = isBeforeEquals && mayBeKey;
    if (state.words.size > 0 && !(isKey && state.expectsKey)) {
      const lower = word.toLowerCase();
      // In `load at at 3` the first `at` is the load's name.
      const isName = (): boolean =>
        state.named?.expects(isBeforeEquals ? '=' : this.match(WORD_NEXT, end).trim().toLowerCase()) === true;
      if (state.words.has(lower) && !isName()) return lower;
    }
    if (isKey) {
      this.property = this.specOf(word);
      return 'KEY';
    }
    if ((previous === 'NUMBER' && !this.inList) || (previous === ']' && this.property?.type === 'number')) {
      const isLoose = this.specOf(word)?.type === 'flag' || (word[0] === '#' && this.statement.expectsKey);
      if (!isLoose) return 'UNIT';
    }
    return this.kindOfName();
  }

  /** The usual cases are told without the pattern for speed. */
  private isBeforeEquals(end: number): boolean {
    const next = this.text[this.text[end] === ' ' ? end + 1 : end];
    return next === '=' || (!(next > ' ' && next <= '~') && this.match(EQUALS_NEXT, end) !== '');
  }

  private kindOfName(): string {
    return this.previous === '=' && targetOf(this.property) ? 'REFERENCE' : this.state.kindOfName;
  }

  private specOf(key: string): PropertySpec | undefined {
    return this.keyword && propertySpec(this.keyword, key.toLowerCase());
  }
}
