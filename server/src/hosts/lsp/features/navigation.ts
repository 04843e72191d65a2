// Go to definition, references, highlights, and links to files.
import type { LangiumDocument } from 'langium';
import type {
  DefinitionProvider,
  DocumentHighlightProvider,
  DocumentLinkProvider,
  ReferencesProvider,
} from 'langium/lsp';
import {
  DocumentHighlightKind,
  type DocumentHighlight,
  type DocumentLink,
  type Location,
  type LocationLink,
  type ReferenceParams,
  type TextDocumentPositionParams,
} from 'vscode-languageserver';
import type { Mention } from '../../../language/syntax/words.js';
import { readName } from '../../../language/syntax/text.js';
import { reachBuses } from '../../../network/topology.js';
import { rangeOfStatement, rangeOfTokens } from '../ranges.js';
import { readingOf } from '../reading.js';
import type { FeederSharedServices } from '../services.js';
import { occurrencesIn, scopeOf, sourcesAround, type Occurrence } from '../workspace/names.js';

const FILE_START = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

export class FeederNavigation
  implements DefinitionProvider, ReferencesProvider, DocumentHighlightProvider, DocumentLinkProvider
{
  constructor(private readonly shared: FeederSharedServices) {}

  async getDefinition(document: LangiumDocument, { position }: TextDocumentPositionParams): Promise<LocationLink[]> {
    const { Files, IncludeGraph } = this.shared.workspace;
    await IncludeGraph.ready;
    const source = Files.sourceOf(document.uri);
    const word = source.wordAt(position)?.word;
    if (!word) return [];
    const originSelectionRange = rangeOfTokens(word.token);
    const file = word.role === 'path' && Files.resolve(word.token.text, document.uri);
    if (file) {
      return [
        { originSelectionRange, targetUri: file.toString(), targetRange: FILE_START, targetSelectionRange: FILE_START },
      ];
    }
    const mention = source.mentionAt(position);
    return (mention ? this.definitionsOf(mention, document) : []).map((definition) => ({
      originSelectionRange,
      targetUri: definition.source.uri.toString(),
      targetRange: rangeOfStatement(definition.statement),
      targetSelectionRange: rangeOfTokens(definition.token),
    }));
  }

  async findReferences(document: LangiumDocument, { position, context }: ReferenceParams): Promise<Location[]> {
    await this.shared.workspace.IncludeGraph.ready;
    const mention = this.shared.workspace.Files.sourceOf(document.uri).mentionAt(position);
    if (!mention) return [];
    const left = new Set(
      context.includeDeclaration ? [] : this.definitionsOf(mention, document).map(({ token }) => token),
    );
    return occurrencesIn(scopeOf(mention, document.uri, this.shared), mention.role, mention.name)
      .filter(({ token }) => !left.has(token))
      .map(({ source, token }) => ({ uri: source.uri.toString(), range: rangeOfTokens(token) }));
  }

  getDocumentHighlight(document: LangiumDocument, { position }: TextDocumentPositionParams): DocumentHighlight[] {
    const source = this.shared.workspace.Files.sourceOf(document.uri);
    const mention = source.mentionAt(position);
    return (mention ? occurrencesIn([source], mention.role, mention.name) : []).map(({ token, defines }) => ({
      range: rangeOfTokens(token),
      kind: defines ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
    }));
  }

  getDocumentLinks({ uri }: LangiumDocument): DocumentLink[] {
    const { Files } = this.shared.workspace;
    return Files.sourceOf(uri)
      .paths()
      .flatMap((token) => {
        const target = Files.resolve(token.text, uri)?.toString();
        return target === undefined ? [] : [{ range: rangeOfTokens(token), target }];
      });
  }

  /** A bus is defined by its source or by the branch that feeds it. Where nothing does, by the first branch to name it. */
  private definitionsOf({ role, name }: Mention, document: LangiumDocument): Occurrence[] {
    const all = occurrencesIn(sourcesAround(document.uri, this.shared), role, name);
    const defining = all.filter(({ defines, statement }) => defines && statement.keyword !== 'bus');
    if (role !== 'bus' || defining.length > 0) return defining;
    const reading = readingOf(document, this.shared);
    const feeding = reachBuses((reading.study ?? reading).draft).find((bus) => bus.name === name)?.branch?.name;
    const ends = all.filter(({ statement }) => statement.tokens.some(({ kind }) => kind === '->'));
    const end = ends.find(({ statement }) => readName(statement.tokens[1].text) === feeding) ?? ends.at(0);
    return end ? [end] : [];
  }
}
