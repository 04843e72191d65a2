import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node.js';
import { LANGUAGE } from './documents.js';

export function createLanguageClient(context: vscode.ExtensionContext): LanguageClient {
  const client = new LanguageClient(
    'feeder',
    'Feeder',
    { module: context.asAbsolutePath('dist/server.cjs'), transport: TransportKind.ipc },
    {
      documentSelector: [{ language: LANGUAGE }],
      initializationOptions: () => ({ trusted: vscode.workspace.isTrusted }),
    },
  );
  context.subscriptions.push(vscode.workspace.onDidGrantWorkspaceTrust(() => client.restart()));
  return client;
}
