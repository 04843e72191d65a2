// Splits text into the grammar's tokens. What a word is depends on where in its statement it stands.
import { isKeyword, propertySpec, type Keyword } from '../vocabulary/statements.js';

/** Takes a terminal's name or a keyword, and where it stands. Lines and columns count from 1. */
export type TokenSink = (kind: string, text: string, offset: number, line: number, column: number) => void;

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
const AT_NEXT = /[^\S\r\n]+at\s/iy;
const STATEMENT_START = /\p{L}+(?=\s)/uy;
const DEVICES = new Set<Keyword | undefined>(['load', 'shunt', 'capacitor', 'pv', 'battery']);

export function scan(text: string, sink: TokenSink): void {
  new Scanner(text, sink).run();
}

class Scanner {
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private keyword?: Keyword;
  /** The tokens of this statement so far. */
  private count = 0;
  private previous = '';
  private key = '';
  private inList = false;
  private inTargets = false;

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

  private send(kind: string, image: string): void {
    this.sink(kind, image, this.offset, this.line, this.offset - this.lineStart + 1);
  }

  private emit(kind: string, image: string): void {
    this.send(kind, image);
    this.offset += image.length;
    this.previous = kind;
    this.count++;
  }

  private endStatement(image: string): void {
    if (this.count > 0) this.send('EOL', image);
    this.count = 0;
    this.key = '';
    this.inList = this.inTargets = false;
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
      this.emit(this.count === 0 ? 'UNKNOWN' : 'UNCLOSED', '/*');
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
    if (this.inList && isKeyword(this.match(STATEMENT_START).toLowerCase())) this.endStatement('');
    if (this.count === 0) return this.firstWord();
    if (char === '=' || char === ',') return this.emit(char, char);
    if (char === '[' || char === ']') {
      this.inList = char === '[';
      return this.emit(char, char);
    }
    if (char === '"' || char === '“') {
      const quoted = this.match(QUOTED);
      return quoted ? this.emit('NAME', quoted) : this.emit('UNCLOSED', this.match(REST_OF_LINE));
    }
    if (this.keyword === 'minimize' && this.objectiveToken(char)) return;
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
    this.emit(this.keyword ?? 'UNKNOWN', word);
  }

  private objectiveToken(char: string): boolean {
    const afterFactor = this.previous === 'NAME' || this.previous === 'NUMBER';
    if (!afterFactor && this.attempt('NUMBER', NUMBER)) return true;
    const operator = '*×·'.includes(char) ? '*' : '-−–'.includes(char) ? '-' : char === '+' ? '+' : '';
    if (operator) this.emit(operator, char);
    return operator !== '' || this.attempt('NAME', TERM);
  }

  private expectsNumber(): boolean {
    const { previous } = this;
    if (previous === '=') return !this.keyword || propertySpec(this.keyword, this.key)?.type !== 'name';
    return this.inList || previous === '..' || previous === 'voltage' || previous === 'moves';
  }

  private kindOfWord(word: string): string {
    const { keyword, count, previous } = this;
    const lower = word.toLowerCase();
    const end = this.offset + word.length;
    if (keyword === 'limit') return this.kindInLimit(lower);
    if (keyword === 'profile' && count <= 2) return count === 2 && lower === 'from' ? 'from' : 'NAME';
    if (this.match(EQUALS_NEXT, end)) {
      this.key = lower;
      return 'KEY';
    }
    const endsQuantities = previous === ']' && keyword && propertySpec(keyword, this.key)?.type === 'number';
    if (endsQuantities || (previous === 'NUMBER' && !this.inList)) {
      const isFlag = keyword && propertySpec(keyword, lower)?.type === 'flag';
      return isFlag || word[0] === '#' ? 'NAME' : 'UNIT';
    }
    const isAt = lower === 'at' && DEVICES.has(keyword) && (count === 2 || (count === 1 && !this.match(AT_NEXT, end)));
    return isAt ? 'at' : 'NAME';
  }

  private kindInLimit(word: string): string {
    if (this.count === 1 && (word === 'voltage' || word === 'moves')) return word;
    if (!this.inTargets && (word === 'at' || word === 'on')) {
      this.inTargets = true;
      return word;
    }
    if (this.previous === 'at' && word === 'loads') return word;
    return this.previous === 'NUMBER' ? 'UNIT' : 'NAME';
  }
}
