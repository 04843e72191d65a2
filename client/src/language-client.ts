import * as vscode from 'vscode';
import { LanguageClient, State, TransportKind } from 'vscode-languageclient/node.js';
import {
  TRUST_GRANTED,
  UNSAVED_FILE,
  type InitializationOptions,
  type UnsavedFile,
} from '../../server/src/hosts/lsp/protocol.js';
import { LANGUAGE } from './documents.js';
import { mayBeReadByFeeder } from './read-files.js';

/** The commands do not wait for the server, and the client itself reports a failure to start. */
export function startLanguageClient(context: vscode.ExtensionContext): LanguageClient {
  const client = new LanguageClient(
    'feeder',
    'Feeder',
    { module: context.asAbsolutePath('dist/server.cjs'), transport: TransportKind.ipc },
    {
      documentSelector: [{ language: LANGUAGE }],
      initializationOptions: (): InitializationOptions => ({ trusted: vscode.workspace.isTrusted }),
    },
  );
  const tellOfTrust = (): Promise<void> => client.sendNotification(TRUST_GRANTED).catch(() => undefined);
  context.subscriptions.push(vscode.workspace.onDidGrantWorkspaceTrust(tellOfTrust), shareUnsavedFiles(client));
  client.start().catch(() => undefined);
  return client;
}

/** Optimize reads a profile's table or an included model as the editor has it, and so must the server. */
function shareUnsavedFiles(client: LanguageClient): vscode.Disposable {
  const share = (document: vscode.TextDocument): void => {
    if (!mayBeReadByFeeder(document.uri) || !client.isRunning()) return;
    const text = document.isDirty && !document.isClosed ? document.getText() : undefined;
    const file: UnsavedFile = { uri: document.uri.toString(), text };
    client.sendNotification(UNSAVED_FILE, file).catch(() => undefined);
  };
  return vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument(({ document }) => share(document)),
    vscode.workspace.onDidSaveTextDocument(share),
    vscode.workspace.onDidCloseTextDocument(share),
    client.onDidChangeState(({ newState }) => {
      // The server takes no notification until the client has finished its start.
      if (newState === State.Running) void client.start().then(() => vscode.workspace.textDocuments.forEach(share));
    }),
  );
}
