// Notices the changes that do not come from typing: on disk, to the workspace's folders, and to its trust.
import { URI } from 'langium';
import { TRUST_GRANTED, UNSAVED_FILE, type UnsavedFile } from '../protocol.js';
import { stampsOf } from '../reading.js';
import type { ConnectedServices } from '../services.js';

const POLL_MS = 1000;

export function watchWorkspace(shared: ConnectedServices): void {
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

  TextDocuments.onDidClose(({ document }) => {
    const uri = URI.parse(document.uri);
    Files.forgetDocuments();
    void update([uri]);
    rescan([uri.fsPath]);
  });

  // An editor watches only inside its workspace, if at all.
  const poll = setInterval(() => void update(changedSinceRead(shared)), POLL_MS).unref();
  Connection.onShutdown(() => clearInterval(poll));
}

function changedSinceRead({ workspace }: ConnectedServices): URI[] {
  const stamps = workspace.LangiumDocuments.all.toArray().flatMap((document) => [...stampsOf(document)]);
  return stamps.flatMap(([name, stamp]) => {
    const uri = URI.parse(name);
    return workspace.Files.stampOf(uri.fsPath) === stamp ? [] : [uri];
  });
}
