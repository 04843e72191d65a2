import type { LangiumCoreServices, Lexer, LexerResult } from 'langium';
import { scanWithinCapacity } from './within-capacity.js';

type Token = LexerResult['tokens'][number];

/** Chevrotain's lexer goes by patterns alone, and would split `150r` and take the bus `line` for a keyword. */
export class FeederLexer implements Lexer {
  readonly definition: Lexer['definition'];

  constructor(services: LangiumCoreServices) {
    const { caseInsensitive } = services.LanguageMetaData;
    const types = services.parser.TokenBuilder.buildTokens(services.Grammar, { caseInsensitive });
    this.definition = Object.fromEntries((types as Token['tokenType'][]).map((type) => [type.name, type]));
  }

  tokenize(text: string): LexerResult {
    const tokens: Token[] = [];
    const hidden: Token[] = [];
    const errors = scanWithinCapacity(text, (kind, image, startOffset, startLine, startColumn) => {
      const tokenType = this.definition[kind];
      const token = {
        image,
        tokenType,
        tokenTypeIdx: tokenType.tokenTypeIdx ?? 0,
        startOffset,
        endOffset: startOffset + image.length - 1,
        startLine,
        endLine: startLine,
        startColumn,
        endColumn: startColumn + image.length - 1,
      };
      if (kind === 'BLOCK_COMMENT') {
        const lines = image.split(/\r\n?|\n/);
        token.endLine += lines.length - 1;
        if (lines.length > 1) token.endColumn = lines[lines.length - 1].length;
      }
      (tokenType.GROUP === 'hidden' ? hidden : tokens).push(token);
    });
    return errors.length > 0 ? { tokens: [], hidden: [], errors } : { tokens, hidden, errors };
  }
}
