// The text as statements of tokens, with the comments. Unlike the syntax tree it is cheap, and keeps all of a broken line.
import { isKeyword, type Keyword } from '../vocabulary/statements.js';
import { scan } from './scanner.js';

export interface Token {
  /** A terminal of the grammar, or a keyword. */
  kind: string;
  text: string;
  offset: number;
  /** Counted from 0. */
  line: number;
  character: number;
}

export interface Line {
  /** Undefined where the first word is no keyword. */
  keyword?: Keyword;
  /** At least one, and no comments. Only a list runs over several lines of text. */
  tokens: Token[];
}

export interface Lines {
  statements: Line[];
  comments: Token[];
}

export function splitLines(text: string): Lines {
  const statements: Line[] = [];
  const comments: Token[] = [];
  let tokens: Token[] | undefined;
  scan(text, (kind, image, offset, line, column) => {
    const token = { kind, text: image, offset, line: line - 1, character: column - 1 };
    if (kind === 'EOL') tokens = undefined;
    else if (kind === 'LINE_COMMENT' || kind === 'BLOCK_COMMENT') comments.push(token);
    else if (tokens) tokens.push(token);
    else statements.push({ keyword: isKeyword(kind) ? kind : undefined, tokens: (tokens = [token]) });
  });
  return { statements, comments };
}

export function endOf(token: Token): number {
  return token.offset + token.text.length;
}
