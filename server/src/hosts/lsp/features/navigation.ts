// Go to definition, references, highlights, and links to files. Langium's providers find the word at the cursor by a
// pattern for names, which a quoted name or `4/0` does not fit, so each of these finds it in the tree.
import type { LangiumDocument, LeafCstNode } from 'langium';
import {
  DefaultDefinitionProvider,
  DefaultDocumentHighlightProvider,
  DefaultReferencesProvider,
  type DocumentLinkProvider,
} from 'langium/lsp';
import {
  DocumentHighlightKind,
  Location,
  LocationLink,
  Range,
  type DefinitionParams,
  type DocumentHighlight,
  type DocumentHighlightParams,
  type DocumentLink,
  type ReferenceParams,
} from 'vscode-languageserver';
import type { FeederServices, FeederSharedServices } from '../services.js';
import { asMention, modelOf, wordAt, wordsOf } from '../words.js';

const FILE_START = Range.create(0, 0, 0, 0);

export class FeederDefinitionProvider extends DefaultDefinitionProvider {
  constructor(private readonly services: FeederServices) {
    super(services);
  }

  override async getDefinition(document: LangiumDocument, params: DefinitionParams): Promise<LocationLink[]> {
    const { Files, IncludeGraph, Models } = this.services.shared.workspace;
    await IncludeGraph.ready;
    const word = wordAt(document, params.position);
    if (!word) return [];
    const file = word.role === 'path' && Files.resolve(word.leaf.text, document.uri);
    if (file) return [LocationLink.create(file.toString(), FILE_START, FILE_START, word.leaf.range)];
    return ((await this.collectLocationLinks(word.leaf, params)) ?? []).map((link) => {
      const target = Location.create(link.targetUri, link.targetSelectionRange);
      const origin = Models.originOf(target);
      return origin === target ? link : LocationLink.create(origin.uri, origin.range, origin.range, word.leaf.range);
    });
  }
}

export class FeederReferencesProvider extends DefaultReferencesProvider {
  constructor(private readonly services: FeederServices) {
    super(services);
  }

  override async findReferences(document: LangiumDocument, params: ReferenceParams): Promise<Location[]> {
    await this.services.shared.workspace.IncludeGraph.ready;
    const word = wordAt(document, params.position);
    return word ? this.getReferences(word.leaf, params) : [];
  }

  protected override getReferences(leaf: LeafCstNode, { context }: ReferenceParams): Location[] {
    const references = this.services.references.References.referencesAt(leaf, context);
    const { Models } = this.services.shared.workspace;
    const locations = references.map(({ sourceUri, segment }) =>
      Models.originOf(Location.create(sourceUri.toString(), segment.range)),
    );
    // One element of a model may be imported as several statements.
    return [...new Map(locations.map((location) => [JSON.stringify(location), location])).values()];
  }
}

export class FeederDocumentHighlightProvider extends DefaultDocumentHighlightProvider {
  constructor(private readonly services: FeederServices) {
    super(services);
  }

  override getDocumentHighlight(document: LangiumDocument, { position }: DocumentHighlightParams): DocumentHighlight[] {
    const mention = asMention(wordAt(document, position));
    return (mention ? this.services.references.Mentions.in([document], mention) : []).map(({ leaf, defines }) => ({
      range: leaf.range,
      kind: defines ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
    }));
  }
}

export class FeederDocumentLinkProvider implements DocumentLinkProvider {
  constructor(private readonly shared: FeederSharedServices) {}

  getDocumentLinks(document: LangiumDocument): DocumentLink[] {
    return modelOf(document).statements.flatMap((statement) => {
      const paths = 'path' in statement ? wordsOf(statement).filter(({ role }) => role === 'path') : [];
      return paths.flatMap(({ leaf: { text, range } }) => {
        const target = this.shared.workspace.Files.resolve(text, document.uri);
        return target ? [{ range, target: target.toString() }] : [];
      });
    });
  }
}
