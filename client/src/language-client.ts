import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node.js';
import { LANGUAGE } from './documents.js';

/** The commands do not wait for the server, and the client itself reports a failure to start. */
export function startLanguageClient(context: vscode.ExtensionContext): LanguageClient {
  const client = new LanguageClient(
    'feeder',
    'Feeder',
    { module: context.asAbsolutePath('dist/server.cjs'), transport: TransportKind.ipc },
    { documentSelector: [{ language: LANGUAGE }] },
  );
  const start = (): void => void client.start().catch(() => undefined);
  // The server follows an `include` wherever it leads, so it waits until the workspace is trusted.
  if (vscode.workspace.isTrusted) start();
  else context.subscriptions.push(vscode.workspace.onDidGrantWorkspaceTrust(start));
  return client;
}
