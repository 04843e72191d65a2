import type { AstNode, LangiumDocument } from 'langium';
import { AbstractSemanticTokenProvider, type SemanticTokenAcceptor } from 'langium/lsp';
import type {
  CancellationToken,
  SemanticTokens,
  SemanticTokensParams,
  SemanticTokensRangeParams,
} from 'vscode-languageserver';
import { isStatement } from '../../../language/generated/ast.js';
import { wordsOf, type Word } from '../words.js';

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

export class FeederSemanticTokenProvider extends AbstractSemanticTokenProvider {
  private latest: Promise<unknown> = Promise.resolve();

  protected override highlightElement(node: AstNode, acceptor: SemanticTokenAcceptor): 'prune' | undefined {
    if (!isStatement(node)) return undefined;
    for (const { leaf, role, defines } of wordsOf(node)) {
      // Themes give a plain variable the colour of a property.
      const modifier = [...(defines ? ['declaration'] : []), ...(role === 'bus' ? ['readonly'] : [])];
      if (role !== 'other') acceptor({ cst: leaf, type: TYPES[role], modifier });
    }
    return 'prune';
  }

  override semanticHighlight(
    document: LangiumDocument,
    params: SemanticTokensParams,
    token?: CancellationToken,
  ): Promise<SemanticTokens> {
    return this.inTurn(() => super.semanticHighlight(document, params, token));
  }

  override semanticHighlightRange(
    document: LangiumDocument,
    params: SemanticTokensRangeParams,
    token?: CancellationToken,
  ): Promise<SemanticTokens> {
    return this.inTurn(() => super.semanticHighlightRange(document, params, token));
  }

  /** Langium keeps the request at hand in fields, and pauses in a long file, so two at once would mix their tokens. */
  private inTurn(highlight: () => Promise<SemanticTokens>): Promise<SemanticTokens> {
    const tokens = this.latest.then(highlight);
    this.latest = tokens.catch(() => undefined);
    return tokens;
  }
}
