import type { LangiumDocument } from 'langium';
import type { SemanticTokenProvider } from 'langium/lsp';
import {
  SemanticTokensBuilder,
  type SemanticTokens,
  type SemanticTokensOptions,
  type SemanticTokensRangeParams,
} from 'vscode-languageserver';
import { wordsOf, type Word } from '../../../language/syntax/words.js';
import type { FeederSharedServices } from '../services.js';

/** Only the protocol's own types, so that every theme has a colour for them. */
const TYPES: Record<Exclude<Word['role'], 'other'>, string> = {
  keyword: 'keyword',
  element: 'function',
  bus: 'variable',
  profile: 'class',
  conductor: 'class',
  property: 'property',
  number: 'number',
  unit: 'type',
  choice: 'enumMember',
  term: 'enumMember',
  path: 'string',
  title: 'string',
};
const LEGEND = { tokenTypes: [...new Set(Object.values(TYPES))], tokenModifiers: ['declaration', 'readonly'] };

export class FeederColours implements SemanticTokenProvider {
  readonly tokenTypes = Object.fromEntries(LEGEND.tokenTypes.map((type, index) => [type, index]));
  readonly tokenModifiers = Object.fromEntries(LEGEND.tokenModifiers.map((modifier, index) => [modifier, 1 << index]));
  readonly semanticTokensOptions: SemanticTokensOptions = { legend: LEGEND, full: { delta: false }, range: true };

  constructor(private readonly shared: FeederSharedServices) {}

  semanticHighlight(document: LangiumDocument): SemanticTokens {
    return this.between(document, 0, Infinity);
  }

  semanticHighlightRange(document: LangiumDocument, { range }: SemanticTokensRangeParams): SemanticTokens {
    return this.between(document, range.start.line, range.end.line);
  }

  semanticHighlightDelta(document: LangiumDocument): SemanticTokens {
    return this.semanticHighlight(document);
  }

  private between({ uri }: LangiumDocument, firstLine: number, lastLine: number): SemanticTokens {
    const { declaration, readonly } = this.tokenModifiers;
    const builder = new SemanticTokensBuilder();
    for (const statement of this.shared.workspace.Files.sourceOf(uri).statements) {
      const { tokens } = statement;
      if (tokens[0].line > lastLine || tokens[tokens.length - 1].line < firstLine) continue;
      for (const { token, role, defines } of wordsOf(statement)) {
        if (role === 'other') continue;
        // Themes give a plain variable the colour of a property.
        const modifiers = (defines ? declaration : 0) | (role === 'bus' ? readonly : 0);
        builder.push(token.line, token.character, token.text.length, this.tokenTypes[TYPES[role]], modifiers);
      }
    }
    return { data: builder.build().data };
  }
}
