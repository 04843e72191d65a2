import {
  AstUtils,
  CstUtils,
  DefaultReferences,
  stream,
  UriUtils,
  type AstNode,
  type CstNode,
  type FindReferencesOptions,
  type ReferenceDescription,
  type Stream,
} from 'langium';
import { isBranch, isBus } from '../../../language/generated/ast.js';
import { reachBuses } from '../../../network/topology.js';
import { readingOf } from '../reading.js';
import type { FeederServices } from '../services.js';
import { asMention, documentOf, wordOf, type Mention } from '../words.js';

/** Langium's references, widened to buses and to files that are not open. */
export class FeederReferences extends DefaultReferences {
  constructor(private readonly services: FeederServices) {
    super(services);
  }

  override findDeclarations(leaf: CstNode): AstNode[] {
    const mention = asMention(wordOf(leaf));
    if (!mention) return [];
    const linked = mention.role === 'bus' ? [] : super.findDeclarations(leaf);
    const included = this.services.shared.workspace.IncludeGraph.filesOf(documentOf(mention).uri);
    const isIncluded = (node: AstNode): boolean =>
      included.some((uri) => UriUtils.equals(uri, AstUtils.getDocument(node).uri));
    // What a shared file leaves to its studies, each of them declares.
    return linked.some(isIncluded) ? linked : this.definitionsOf(mention).map(({ statement }) => statement);
  }

  override findDeclarationNodes(leaf: CstNode): CstNode[] {
    const mention = asMention(wordOf(leaf));
    if (mention?.role !== 'bus') return super.findDeclarationNodes(leaf);
    return this.definitionsOf(mention).map((definition) => definition.leaf);
  }

  override findReferences(target: AstNode, options: FindReferencesOptions): Stream<ReferenceDescription> {
    const name = this.nameProvider.getNameNode(target);
    return stream(name ? this.referencesAt(name, options) : []);
  }

  /** The places of the name that stands here, declared or not. */
  referencesAt(leaf: CstNode, { documentUri, includeDeclaration }: FindReferencesOptions): ReferenceDescription[] {
    const mention = asMention(wordOf(leaf));
    if (!mention) return [];
    const { Mentions } = this.services.references;
    const own = documentOf(mention);
    const documents = UriUtils.equals(documentUri, own.uri)
      ? [own]
      : Mentions.reachOf(mention).filter(({ uri }) => !documentUri || UriUtils.equals(uri, documentUri));
    const left = new Set(includeDeclaration ? [] : this.findDeclarationNodes(leaf));
    return Mentions.in(documents, mention)
      .filter((other) => !left.has(other.leaf))
      .map((other) => ({
        sourceUri: documentOf(other).uri,
        sourcePath: this.nodeLocator.getAstNodePath(other.leaf.astNode),
        targetUri: own.uri,
        targetPath: this.nodeLocator.getAstNodePath(mention.statement),
        segment: CstUtils.toDocumentSegment(other.leaf),
        local: documentOf(other) === own,
      }));
  }

  /** A bus is defined by its source or by the branch that feeds it. Where nothing does, by the first branch to name it. */
  private definitionsOf(mention: Mention): Mention[] {
    const { shared, references } = this.services;
    const document = documentOf(mention);
    const all = references.Mentions.in(shared.workspace.IncludeGraph.documentsAround(document), mention);
    const defining = all.filter(({ defines, statement }) => defines && !isBus(statement));
    if (mention.role !== 'bus' || defining.length > 0) return defining;
    const reading = readingOf(document, shared);
    const feeding = reachBuses((reading.study ?? reading).draft).find(({ name }) => name === mention.name)?.branch
      ?.name;
    const ends = all.filter(({ statement }) => isBranch(statement));
    const end = ends.find(({ statement }) => this.nameProvider.getName(statement) === feeding) ?? ends.at(0);
    return end ? [end] : [];
  }
}
