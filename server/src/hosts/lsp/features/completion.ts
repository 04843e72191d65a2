import { basename } from 'node:path';
import {
  stream,
  type AstNodeDescription,
  type GrammarAST,
  type LangiumDocument,
  type MaybePromise,
  type ReferenceInfo,
  type Stream,
  type URI,
} from 'langium';
import {
  DefaultCompletionProvider,
  type CompletionAcceptor,
  type CompletionValueItem,
  type NextFeature,
} from 'langium/lsp';
import {
  CompletionItemKind,
  type CancellationToken,
  type CompletionItem,
  type CompletionList,
  type CompletionParams,
  type Position,
  type TextEdit,
} from 'vscode-languageserver';
import { isBranch, isSource, type Statement } from '../../../language/generated/ast.js';
import { writeName } from '../../../language/syntax/text.js';
import { isKeyword, KEYWORDS } from '../../../language/vocabulary/statements.js';
import { TERMS } from '../../../network/study/minimize.js';
import { readingOf } from '../reading.js';
import type { FeederServices } from '../services.js';
import { keywordOf } from '../words.js';
import {
  choiceItems,
  keywordItem,
  propertyItems,
  statementItem,
  unitItems,
  withTypedSpelling,
  wordItems,
} from './completion-items.js';
import { pathItems } from './completion-paths.js';
import { assignedTo, cursorAt, dimensionsAfter, kindOf, type Cursor } from './cursor.js';

/** Past this the list is narrowed to what has been typed. */
const MOST_NAMES = 1000;

export class FeederCompletionProvider extends DefaultCompletionProvider {
  override readonly completionOptions = { triggerCharacters: [' ', '=', '"', '/'] };
  private snippets = false;

  constructor(private readonly services: FeederServices) {
    super(services);
    services.shared.lsp.LanguageServer.onInitialize(({ capabilities }) => {
      this.snippets = capabilities.textDocument?.completion?.completionItem?.snippetSupport === true;
    });
  }

  override async getCompletion(
    document: LangiumDocument,
    params: CompletionParams,
    token?: CancellationToken,
  ): Promise<CompletionList> {
    const all = (await super.getCompletion(document, params, token))?.items ?? [];
    const items = all
      .filter((item) => isWelcome(item, params.context?.triggerCharacter))
      .map((item, index) => ({ ...item, sortText: String(index).padStart(5, '0') }));
    // What is offered depends on what has been typed, so the editor is to ask again at each letter.
    return { isIncomplete: items.length > 0, items };
  }

  /** Langium's own parses the text up to the cursor again. The tree already tells where in the grammar that is. */
  protected override *buildContexts(document: LangiumDocument, position: Position): IterableIterator<Cursor> {
    const cursor = cursorAt(document, position, this.grammar);
    if (!cursor) return;
    const rank = ({ feature }: NextFeature): number => (KEYWORDS as string[]).indexOf(kindOf(feature));
    if (!cursor.previous) cursor.features.sort((a, b) => rank(a) - rank(b));
    yield cursor;
  }

  protected override completionFor(
    cursor: Cursor,
    next: NextFeature,
    acceptor: CompletionAcceptor,
  ): MaybePromise<void> {
    for (const item of this.itemsOfTerminal(cursor, next.feature)) acceptor(cursor, item);
    return super.completionFor(cursor, next, acceptor);
  }

  protected override completionForKeyword(
    cursor: Cursor,
    { value }: GrammarAST.Keyword,
    acceptor: CompletionAcceptor,
  ): void {
    if (!cursor.previous && isKeyword(value)) acceptor(cursor, statementItem(value, cursor.typed));
    else if (value !== '[') acceptor(cursor, withTypedSpelling(keywordItem(value, cursor.statement), cursor.typed));
  }

  protected override getReferenceCandidates(reference: ReferenceInfo, cursor: Cursor): Stream<AstNodeDescription> {
    return stream(narrowed(super.getReferenceCandidates(reference, cursor).toArray(), cursor));
  }

  protected override createReferenceCompletionItem(
    { name, node, documentUri }: AstNodeDescription,
    _: ReferenceInfo,
    cursor: Cursor,
  ): CompletionValueItem {
    return nameItem(name, keywordOf(node as Statement) ?? '', documentUri, cursor);
  }

  /** An item replaces the whole word, and the editor picks those that fit what is typed. */
  protected override buildCompletionTextEdit({ word, position }: Cursor, _: string, newText: string): TextEdit {
    return { range: word?.leaf.range ?? { start: position, end: position }, newText };
  }

  /** What a terminal may be is not in the grammar, but in the vocabulary or in the workspace. */
  private itemsOfTerminal(cursor: Cursor, feature: GrammarAST.AbstractElement): CompletionItem[] {
    const { previous, typed } = cursor;
    const [kind, part] = [kindOf(feature), assignedTo(feature)];
    if (!previous) return [];
    if (kind === 'BUS') return this.busItems(cursor);
    if (kind === 'PATH') return pathItems(cursor, this.services.shared.workspace.Files);
    const items = (): CompletionItem[] => {
      if (kind === 'KEY') return this.keyItems(cursor);
      if (kind === 'UNIT') return unitItems(dimensionsAfter(previous));
      if (part === 'text') return choiceItems(previous.property?.spec);
      return kind === 'NAME' && part === 'factors' ? wordItems(Object.keys(TERMS), TERMS) : [];
    };
    return items().map((item) => withTypedSpelling(item, typed));
  }

  private keyItems({ document, statement, words, word }: Cursor): CompletionItem[] {
    const keyword = statement && keywordOf(statement);
    if (!keyword) return [];
    const given = words.flatMap((other) => (other !== word && other.role === 'property' && other.property?.key) || []);
    const form = word?.leaf.tokenType.name === 'KEY' ? 'key' : this.snippets ? 'snippet' : 'text';
    const reading = readingOf(document, this.services.shared);
    return propertyItems(keyword, given, form, (reading.study ?? reading).draft.system === 'unbalanced');
  }

  /** A bus is made by a source or a branch. */
  private busItems(cursor: Cursor): CompletionItem[] {
    const { shared, references } = this.services;
    const buses = new Map<string, { name: string; uri: URI }>();
    for (const document of shared.workspace.IncludeGraph.documentsAround(cursor.document)) {
      for (const [name, { leaf, statement }] of references.Mentions.ofKind(document, 'bus')) {
        const makesBus = leaf !== cursor.word?.leaf && (isSource(statement) || isBranch(statement));
        if (makesBus && !buses.has(name)) buses.set(name, { name, uri: document.uri });
      }
    }
    return narrowed([...buses.values()], cursor).map(({ name, uri }) => nameItem(name, 'bus', uri, cursor));
  }
}

function narrowed<Named extends { name: string }>(all: Named[], { typed }: Cursor): Named[] {
  if (all.length < MOST_NAMES) return all;
  const start = typed.replace(/^"/, '').toLowerCase();
  return all.filter(({ name }) => name.toLowerCase().startsWith(start)).slice(0, MOST_NAMES);
}

function nameItem(name: string, noun: string, uri: URI, { document, typed }: Cursor): CompletionItem {
  return {
    label: writeName(name),
    kind: noun === 'bus' ? CompletionItemKind.Variable : CompletionItemKind.Reference,
    detail: uri.toString() === document.uri.toString() ? noun : `${noun} in ${basename(uri.path)}`,
    filterText: typed.startsWith('"') ? JSON.stringify(name) : name,
  };
}

/** A list that opens unasked is welcome only where something must follow, which a statement or a property need not. */
function isWelcome({ kind }: CompletionItem, trigger: string | undefined): boolean {
  if (trigger === '/') return kind === CompletionItemKind.File || kind === CompletionItemKind.Folder;
  return trigger === undefined || (kind !== CompletionItemKind.Keyword && kind !== CompletionItemKind.Property);
}
