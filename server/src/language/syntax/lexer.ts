import type { LangiumCoreServices, Lexer, LexerResult } from 'langium';
import { CAPACITY } from '../capacity.js';
import { scan } from './scanner.js';

class TooLarge extends Error {}

/**
 * Gives the parser the scanner's tokens. Comments are left out of the syntax tree, where Langium needs quadratic time
 * to place them; `scan` reports them to whoever needs them. A text past the capacity has no tokens and one error.
 */
export class FeederLexer implements Lexer {
  readonly definition: Lexer['definition'];

  constructor(services: LangiumCoreServices) {
    const types = services.parser.TokenBuilder.buildTokens(services.Grammar, { caseInsensitive: true });
    this.definition = Object.fromEntries((types as Lexer['definition'][string][]).map((type) => [type.name, type]));
  }

  tokenize(text: string): LexerResult {
    try {
      return { tokens: this.tokensOf(text), hidden: [], errors: [] };
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      return { tokens: [], hidden: [], errors: [{ message: error.message, offset: 0, length: 0, line: 1, column: 1 }] };
    }
  }

  private tokensOf(text: string): LexerResult['tokens'] {
    if (text.length > CAPACITY.characters) throw tooMany('characters', CAPACITY.characters);
    const tokens: LexerResult['tokens'] = [];
    let statements = 0;
    scan(text, (kind, image, offset, line, column) => {
      if (kind === 'LINE_COMMENT' || kind === 'BLOCK_COMMENT') return;
      if (kind === 'EOL' && ++statements > CAPACITY.statements) throw tooMany('statements', CAPACITY.statements);
      if (tokens.length >= CAPACITY.tokens) throw tooMany('words and numbers', CAPACITY.tokens);
      const tokenType = this.definition[kind];
      tokens.push({
        image,
        startOffset: offset,
        endOffset: offset + image.length - 1,
        startLine: line,
        endLine: line,
        startColumn: column,
        endColumn: column + image.length - 1,
        tokenTypeIdx: tokenType.tokenTypeIdx ?? 0,
        tokenType,
      });
    });
    return tokens;
  }
}

function tooMany(things: string, most: number): TooLarge {
  return new TooLarge(`The file has more than ${most.toLocaleString('en')} ${things}, which is the most that is read.`);
}
