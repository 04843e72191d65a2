// Notices the changes that do not come from typing: on disk, to the workspace's folders, and to its trust.
import { unwatchFile, watchFile } from 'node:fs';
import { DocumentState, URI } from 'langium';
import { TRUST_GRANTED, UNSAVED_FILE, type UnsavedFile } from '../protocol.js';
import { dependenciesOf } from '../reading.js';
import type { FeederSharedServices } from '../services.js';

const POLL_MS = 1000;

export function watchWorkspace(shared: FeederSharedServices): void {
  const { Connection, LanguageServer, DocumentUpdateHandler } = shared.lsp;
  const { DocumentBuilder, Files, IncludeGraph, TextDocuments, WorkspaceLock, WorkspaceManager } = shared.workspace;
  const update = async (changed: URI[]): Promise<void> => {
    await WorkspaceManager.ready;
    if (changed.length > 0) await WorkspaceLock.write((token) => DocumentBuilder.update(changed, [], token));
  };
  const rescan = (paths?: string[]): void => void IncludeGraph.refresh(paths).then(update);
  const startOver = (): void => {
    void update(TextDocuments.keys().map((uri) => URI.parse(uri)));
    rescan();
  };

  let followsFolders = false;
  LanguageServer.onInitialize((params) => {
    Files.initialize(params);
    followsFolders = params.capabilities.workspace?.workspaceFolders === true;
  });
  LanguageServer.onInitialized(() => {
    rescan();
    if (!followsFolders) return;
    Connection.workspace.onDidChangeWorkspaceFolders(async () => {
      Files.setFolders(((await Connection.workspace.getWorkspaceFolders()) ?? []).map(({ uri }) => uri));
      startOver();
    });
  });
  Connection.onNotification(TRUST_GRANTED, () => {
    Files.trusted = true;
    startOver();
  });
  Connection.onNotification(UNSAVED_FILE, ({ uri, text }: UnsavedFile) => {
    const file = URI.parse(uri);
    if (text === undefined) Files.unsaved.delete(file.toString());
    else Files.unsaved.set(file.toString(), text);
    void update([file]);
  });
  DocumentUpdateHandler.onWatchedFilesChange(({ changes }) => rescan(changes.map(({ uri }) => URI.parse(uri).fsPath)));

  const poller = new Poller((path) => void update([URI.file(path)]));
  DocumentBuilder.onBuildPhase(DocumentState.Validated, () => poller.watchOnly(pathsRead(shared)));
  TextDocuments.onDidClose(({ document }) => {
    const uri = URI.parse(document.uri);
    Files.forgetSources();
    void update([uri]).then(() => poller.watchOnly(pathsRead(shared)));
    rescan([uri.fsPath]);
  });
  Connection.onShutdown(() => poller.watchOnly([]));
}

function pathsRead({ workspace }: FeederSharedServices): string[] {
  const uris = workspace.LangiumDocuments.all.toArray().flatMap(dependenciesOf);
  return uris.map((uri) => URI.parse(uri).fsPath).filter((path) => workspace.Files.mayRead(path));
}

/** An editor watches only inside its workspace, if at all. Polling also sees a file that does not exist yet. */
class Poller {
  private readonly listeners = new Map<string, () => void>();

  constructor(private readonly onChange: (path: string) => void) {}

  watchOnly(paths: readonly string[]): void {
    const wanted = new Set(paths);
    for (const [path, listener] of this.listeners) {
      if (wanted.delete(path)) continue;
      unwatchFile(path, listener);
      this.listeners.delete(path);
    }
    for (const path of wanted) {
      const listener = (): void => this.onChange(path);
      this.listeners.set(path, listener);
      watchFile(path, { interval: POLL_MS, persistent: false }, listener);
    }
  }
}
