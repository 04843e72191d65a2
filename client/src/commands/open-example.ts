import { join } from 'node:path';
import * as vscode from 'vscode';
import { copyExamples, listExamples, type Example } from '../examples.js';
import type { Services } from '../services.js';

export function registerOpenExample({ extensionUri, globalStorageUri }: Services): vscode.Disposable {
  return vscode.commands.registerCommand('feeder.openExample', async () => {
    const installed = join(extensionUri.fsPath, 'examples');
    const example = await pick(await listExamples(installed));
    const parent = example && (await folderFor(example, globalStorageUri));
    if (!example || !parent) return;
    const copy = await copyExamples(installed, parent.fsPath);
    await vscode.window.showTextDocument(vscode.Uri.file(join(copy, example.name)), { preview: false });
  });
}

async function pick(examples: readonly Example[]): Promise<Example | undefined> {
  const items = examples.map((example) => ({
    label: example.title,
    description: example.name,
    detail: example.summary,
    example,
  }));
  const options = { placeHolder: 'Open a copy of an example', matchOnDescription: true, matchOnDetail: true };
  return (await vscode.window.showQuickPick(items, options))?.example;
}

/** The extension's own storage, unless Restricted Mode would keep the example from reading its other files there. */
async function folderFor({ readsFiles }: Example, storage: vscode.Uri): Promise<vscode.Uri | undefined> {
  const workspace = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file');
  if (vscode.workspace.isTrusted || !readsFiles || !workspace) return storage;
  const question = `Copy the examples into a new folder in ${workspace.name}?`;
  const detail = 'This example includes other files. In Restricted Mode they can be read only inside the workspace.';
  const answer = await vscode.window.showInformationMessage(question, { modal: true, detail }, 'Copy');
  return answer && workspace.uri;
}
