import type { LexerResult } from 'langium';
import { CAPACITY } from '../capacity.js';
import { scan, type TokenSink } from './scanner.js';

class TooLarge extends Error {
  constructor(things: string, most: number) {
    super(`The file has more than ${most.toLocaleString('en')} ${things}, which is the most that is read.`);
  }
}

/** Scans a text, unless it is past the reader's capacity. That is the only error that a lexer gives. */
export function scanWithinCapacity(text: string, sink: TokenSink): LexerResult['errors'] {
  let [tokens, statements] = [0, 0];
  try {
    if (text.length > CAPACITY.characters) throw new TooLarge('characters', CAPACITY.characters);
    scan(text, (kind, image, offset, line, column, step) => {
      if (step && ++tokens > CAPACITY.tokens) throw new TooLarge('words and numbers', CAPACITY.tokens);
      if (step?.depth === 0 && ++statements > CAPACITY.statements)
        throw new TooLarge('statements', CAPACITY.statements);
      sink(kind, image, offset, line, column, step);
    });
    return [];
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    return [{ message: error.message, offset: 0, length: 0, line: 1, column: 1 }];
  }
}
