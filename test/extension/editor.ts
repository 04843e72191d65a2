import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';

export function inWorkspace(name: string): vscode.Uri {
  return vscode.Uri.joinPath(vscode.workspace.workspaceFolders![0].uri, name);
}

export async function save(name: string, text: string): Promise<vscode.Uri> {
  await vscode.workspace.fs.writeFile(inWorkspace(name), Buffer.from(text));
  return inWorkspace(name);
}

export async function showUntitled(content: string, language = 'feeder'): Promise<vscode.TextDocument> {
  const document = await vscode.workspace.openTextDocument({ content, language });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.One);
  return document;
}

/** Changes a file's text in its editor, and leaves it unsaved. */
export async function retype(uri: vscode.Uri, text: string): Promise<void> {
  const editor = await vscode.window.showTextDocument(uri, { preview: false, viewColumn: vscode.ViewColumn.One });
  await editor.edit((edit) => edit.replace(new vscode.Range(0, 0, editor.document.lineCount, 0), text));
}

/** Polls until `find` gives something. Mocha's timeout ends the wait. */
export async function until<T>(find: () => T | undefined | false): Promise<T> {
  for (;;) {
    const found = find();
    if (found) return found;
    await sleep(50);
  }
}
