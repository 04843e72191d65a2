import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import { WorkerHost } from '../../server/src/worker/host.js';
import { startLanguageClient } from './language-client.js';
import { ResultsPanel } from './panel/results-panel.js';

/** What the commands share. */
export interface Services {
  extensionUri: vscode.Uri;
  client: LanguageClient;
  worker: WorkerHost;
  panel: ResultsPanel;
}

export function createServices(context: vscode.ExtensionContext): Services {
  const worker = new WorkerHost(context.asAbsolutePath('dist/worker.cjs'));
  const panel = new ResultsPanel(vscode.Uri.joinPath(context.extensionUri, 'dist'));
  context.subscriptions.push(worker, panel);
  return { extensionUri: context.extensionUri, client: startLanguageClient(context), worker, panel };
}
