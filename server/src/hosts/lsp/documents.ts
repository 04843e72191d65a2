// Which documents the server holds, and which of them a change concerns.
import { setTimeout as delay } from 'node:timers/promises';
import {
  DefaultDocumentBuilder,
  DefaultLangiumDocumentFactory,
  DefaultServiceRegistry,
  DefaultWorkspaceManager,
  DocumentState,
  type AstNode,
  type BuildOptions,
  type Cancellation,
  type LangiumCoreServices,
  type LangiumDocument,
  type ParseResult,
  type URI,
} from 'langium';
import { LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import { loadImporters } from '../../language/imported/imports.js';
import { reparse } from '../../language/syntax/reparse.js';
import { forgetReading, stampsOf, wantsContext } from './reading.js';
import type { FeederSharedServices } from './services.js';

const LONGEST_PAUSE_MS = 100;
const CHARACTERS_PER_PAUSE_MS = 10_000;

/** Only open files are checked. What they include is read when it is needed. */
export class OpenFilesWorkspace extends DefaultWorkspaceManager {
  protected override traverseFolder(): Promise<void> {
    return Promise.resolve();
  }
}

/** Whatever the editor sends is a feeder, also without the file ending or before it is saved. */
export class FeederServiceRegistry extends DefaultServiceRegistry {
  override getServices(): LangiumCoreServices {
    return this.all[0];
  }
}

export class FeederDocumentFactory extends DefaultLangiumDocumentFactory {
  constructor(private readonly shared: FeederSharedServices) {
    super(shared);
  }

  /** A keystroke parses its own lines, and not the whole of a large feeder. */
  protected override parseAsync<Node extends AstNode>(
    uri: URI,
    text: string,
    token: Cancellation.CancellationToken,
  ): Promise<ParseResult<Node>> {
    const earlier = this.shared.workspace.LangiumDocuments.getDocument(uri)?.parseResult;
    if (!earlier) return super.parseAsync(uri, text, token);
    const parsed: ParseResult = reparse(this.serviceRegistry.getServices(uri).parser.LangiumParser, earlier, text);
    return Promise.resolve(parsed as ParseResult<Node>);
  }
}

export class FeederDocumentBuilder extends DefaultDocumentBuilder {
  private importersLoaded?: Promise<void>;

  constructor(private readonly shared: FeederSharedServices) {
    super(shared);
    // A cross-reference is linked when it is first followed, and a keystroke follows none.
    this.updateBuildOptions = { ...this.updateBuildOptions, eagerLinking: false };
  }

  /** A request may have to read a document at once, and cannot wait for an importer then. */
  protected override async buildDocuments(
    documents: LangiumDocument[],
    options: BuildOptions,
    token: Cancellation.CancellationToken,
  ): Promise<void> {
    await (this.importersLoaded ??= loadImporters());
    return super.buildDocuments(documents, options, token);
  }

  override resetToState(document: LangiumDocument, state: DocumentState): void {
    forgetReading(document);
    super.resetToState(document, state);
  }

  /** Files that are not open are not held, but a change to one concerns the files that read it or that it completes. */
  override async update(changed: URI[], deleted: URI[], token?: Cancellation.CancellationToken): Promise<void> {
    if (!token?.isCancellationRequested) await delay(this.pauseMs());
    const touched = [...changed, ...deleted];
    const names = touched.map(String);
    // A folder that is moved or deleted is reported without its files.
    const isTouched = (file: string): boolean => names.some((name) => `${file}/`.startsWith(`${name}/`));
    const isCompleted = ({ uri }: LangiumDocument): boolean =>
      this.shared.workspace.IncludeGraph.filesAbove(uri).map(String).some(isTouched);
    for (const document of this.langiumDocuments.all) {
      const dependsOnThem = (): boolean =>
        [...stampsOf(document).keys()].some(isTouched) || (wantsContext(document) && isCompleted(document));
      // A check that was cancelled has not noted what it depends on.
      if (document.state < DocumentState.Validated || dependsOnThem()) {
        this.resetToState(document, DocumentState.Parsed);
      }
    }
    const isOpen = (uri: URI): boolean => this.textDocuments?.get(uri) !== undefined;
    const closed = touched.filter((uri) => !isOpen(uri) && this.langiumDocuments.hasDocument(uri));
    return super.update(touched.filter(isOpen), closed, token);
  }

  /** A request waits for all the changes that came before it. Langium's own wait misses those that are still queued. */
  override waitUntil(state: DocumentState, token?: Cancellation.CancellationToken): Promise<void>;
  override waitUntil(state: DocumentState, uri?: URI, token?: Cancellation.CancellationToken): Promise<URI>;
  override async waitUntil(_: DocumentState, uri?: URI | Cancellation.CancellationToken): Promise<URI | void> {
    await this.shared.workspace.WorkspaceLock.read(() => undefined);
    if (!uri || !('path' in uri)) return;
    if (this.langiumDocuments.hasDocument(uri)) return uri;
    throw new ResponseError(LSPErrorCodes.RequestFailed, 'The document is not open.');
  }

  /** Lets the keystrokes that piled up behind a long check arrive, so that only the last of them is read. */
  private pauseMs(): number {
    const characters = this.shared.workspace.TextDocuments.all().reduce((sum, text) => sum + text.getText().length, 0);
    return Math.min(LONGEST_PAUSE_MS, characters / CHARACTERS_PER_PAUSE_MS);
  }
}
