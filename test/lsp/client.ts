// An editor for tests: it speaks the protocol to the real server, and has a folder of its own as the workspace.
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { expect } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  createConnection,
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
  type CodeAction,
  type Diagnostic,
  type InitializeResult,
  type Position,
  type Range,
  type WorkspaceEdit,
} from 'vscode-languageserver/node.js';
import { URI } from 'vscode-uri';
import { startFeederServer } from '../../server/src/hosts/lsp/server.js';

export interface EditorOptions {
  /** What is on disk before the server starts, by path within the workspace. */
  files?: Record<string, string | Uint8Array>;
  trusted?: boolean;
  /** The `feeder` section of the settings. */
  settings?: object;
}

const CAPABILITIES = {
  workspace: { configuration: true, workspaceFolders: true, inlayHint: { refreshSupport: true } },
  textDocument: { completion: { completionItem: { snippetSupport: true } } },
};

export async function startEditor(options: EditorOptions = {}) {
  const editor = new Editor(options);
  await editor.initialize();
  return editor;
}

/** A `name` is a path within the workspace, or a URI such as `untitled:Untitled-1`. */
export class Editor {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'feeder-lsp-')));
  readonly connection;
  capabilities: InitializeResult['capabilities'] = {};
  private readonly documents = new Map<string, TextDocument>();
  private readonly published = new Map<string, Diagnostic[]>();

  constructor(private readonly options: EditorOptions) {
    for (const [name, content] of Object.entries(options.files ?? {})) this.write(name, content);
    const [up, down] = [new PassThrough(), new PassThrough()];
    startFeederServer(createConnection(new StreamMessageReader(up), new StreamMessageWriter(down)));
    this.connection = createMessageConnection(new StreamMessageReader(down), new StreamMessageWriter(up));
    this.connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) => {
      this.published.set(uri, diagnostics);
    });
    this.connection.onRequest((method, params) =>
      method === 'workspace/configuration'
        ? (params as { items: [] }).items.map(() => this.options.settings ?? {})
        : null,
    );
    this.connection.listen();
  }

  async initialize() {
    const result: InitializeResult = await this.connection.sendRequest('initialize', {
      processId: null,
      rootUri: null,
      workspaceFolders: [{ uri: URI.file(this.folder).toString(), name: 'workspace' }],
      capabilities: CAPABILITIES,
      initializationOptions: { trusted: this.options.trusted },
    });
    this.capabilities = result.capabilities;
    await this.connection.sendNotification('initialized', {});
  }

  async stop() {
    await this.connection.sendRequest('shutdown');
    rmSync(this.folder, { recursive: true });
  }

  uriOf(name: string) {
    return /^\w{2,}:/.test(name) ? name : URI.file(join(this.folder, name)).toString();
  }

  /** Changes the disk, and tells nobody. */
  write(name: string, content: string | Uint8Array) {
    mkdirSync(dirname(join(this.folder, name)), { recursive: true });
    writeFileSync(join(this.folder, name), content);
  }

  /** Changes the disk, and tells the server as an editor's watcher does. */
  async save(name: string, content: string) {
    this.write(name, content);
    const changes = [{ uri: this.uriOf(name), type: 2 }];
    await this.connection.sendNotification('workspace/didChangeWatchedFiles', { changes });
  }

  /** Opens the document, or replaces its text if it is open. Without `text` it is read from the disk. */
  async open(name: string, text = this.textOf(name)) {
    const uri = this.uriOf(name);
    const version = (this.documents.get(uri)?.version ?? 0) + 1;
    this.documents.set(uri, TextDocument.create(uri, 'feeder', version, text));
    this.published.delete(uri);
    const textDocument = { uri, version };
    await (version === 1
      ? this.connection.sendNotification('textDocument/didOpen', {
          textDocument: { ...textDocument, languageId: 'feeder', text },
        })
      : this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] }));
  }

  /** Opens the text without its `|`, and returns where that stood. */
  async openAt(name: string, marked: string): Promise<Position> {
    await this.open(name, marked.replace('|', ''));
    return this.documentOf(name).positionAt(marked.indexOf('|'));
  }

  async close(name: string) {
    const uri = this.uriOf(name);
    this.documents.delete(uri);
    await this.connection.sendNotification('textDocument/didClose', { textDocument: { uri } });
  }

  textOf(name: string, range?: Range): string {
    return this.documentOf(name).getText(range);
  }

  /** Sends `textDocument/METHOD` about a document. */
  request<Result>(method: string, name: string, params: object = {}): Promise<Result> {
    return this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uriOf(name) },
      ...params,
    });
  }

  /** The latest diagnostics, once there are any for the present text. */
  async diagnostics(name: string): Promise<Diagnostic[]> {
    await expect.poll(() => this.published.has(this.uriOf(name)), { timeout: 60_000, interval: 2 }).toBe(true);
    return this.published.get(this.uriOf(name)) ?? [];
  }

  /** Waits for the codes to match: `await editor.expectCodes(name).toEqual([])`. */
  expectCodes(name: string) {
    const codes = () => this.published.get(this.uriOf(name))?.map(({ code }) => code);
    return expect.poll(codes, { timeout: 30_000, interval: 5 });
  }

  /** The actions that are offered on a line, counted from 0. */
  async actionsOn(name: string, line: number): Promise<CodeAction[]> {
    const diagnostics = (await this.diagnostics(name)).filter(({ range }) => range.start.line === line);
    const range = { start: { line, character: 0 }, end: { line, character: 0 } };
    return this.request('codeAction', name, { range, context: { diagnostics } });
  }

  /** Makes the changes in the editor, and opens the files that they touch. */
  async apply(edit: WorkspaceEdit | undefined) {
    for (const [uri, edits] of Object.entries(edit?.changes ?? {})) {
      await this.open(uri, TextDocument.applyEdits(this.documentOf(uri), edits));
    }
  }

  private documentOf(name: string) {
    const uri = this.uriOf(name);
    return (
      this.documents.get(uri) ?? TextDocument.create(uri, 'feeder', 0, readFileSync(URI.parse(uri).fsPath, 'utf8'))
    );
  }
}
