import type { LangiumCoreServices, Lexer, LexerResult } from 'langium';

/** The length of each token in a pattern. Its text is its index, padded to this. */
export const STAND_IN_LENGTH = 8;

/**
 * Langium's parser is given patterns, not text: the kinds of one statement's tokens, with spaces between them.
 * The scanner has found the kinds, and parse.ts fills the real words into the result.
 */
export class PatternLexer implements Lexer {
  readonly definition: Lexer['definition'];

  constructor(services: LangiumCoreServices) {
    const types = services.parser.TokenBuilder.buildTokens(services.Grammar, { caseInsensitive: true });
    this.definition = Object.fromEntries((types as Lexer['definition'][string][]).map((type) => [type.name, type]));
  }

  tokenize(pattern: string): LexerResult {
    const tokens = (pattern === '' ? [] : pattern.split(' ')).map((kind, index) => {
      const tokenType = this.definition[kind];
      const startOffset = index * STAND_IN_LENGTH;
      const image = String(index).padStart(STAND_IN_LENGTH, '0');
      return {
        image,
        startOffset,
        endOffset: startOffset + STAND_IN_LENGTH - 1,
        tokenTypeIdx: tokenType.tokenTypeIdx ?? 0,
        tokenType,
      };
    });
    return { tokens, hidden: [], errors: [] };
  }
}
