import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import { WorkerHost } from '../../server/src/hosts/worker/host.js';
import { startLanguageClient } from './language-client.js';
import { ResultStore } from './panel/result-store.js';
import { ResultsPanel } from './panel/results-panel.js';

/** What the commands share. */
export interface Services {
  extensionUri: vscode.Uri;
  /** A folder of the extension's own, which outlives the window. */
  globalStorageUri: vscode.Uri;
  client: LanguageClient;
  worker: WorkerHost;
  /** A second worker, so that reading a text never waits for a solve. */
  reader: WorkerHost;
  panel: ResultsPanel;
}

export function createServices(context: vscode.ExtensionContext): Services {
  const worker = new WorkerHost(context.asAbsolutePath('dist/worker.cjs'));
  const reader = new WorkerHost(context.asAbsolutePath('dist/worker.cjs'));
  const { version } = context.extension.packageJSON as { version: string };
  const store = new ResultStore(context.storageUri ?? context.globalStorageUri, version);
  const client = startLanguageClient(context);
  const dist = vscode.Uri.joinPath(context.extensionUri, 'dist');
  const panel = new ResultsPanel({ dist, worker, reader, store, client });
  context.subscriptions.push(worker, reader, panel);
  const { extensionUri, globalStorageUri } = context;
  return { extensionUri, globalStorageUri, client, worker, reader, panel };
}
