import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Place } from '../../server/src/network/diagnostic.js';
import { documentPath } from '../../server/src/worker/file-access.js';
import type { ReadInput } from '../../server/src/worker/read-job.js';
import type { SourceFile } from '../shared/protocol.js';

export const LANGUAGE = 'feeder';

function localFolders(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => (uri.scheme === 'file' ? [uri.fsPath] : []));
}

function pathOf(document: vscode.TextDocument): string | undefined {
  return documentPath(document.uri, localFolders());
}

/** The open documents that a feeder may include. Other schemes hold other versions of a file, such as Git's. */
function neighboursOf(document: vscode.TextDocument): vscode.TextDocument[] {
  const scheme = document.isUntitled ? 'file' : document.uri.scheme;
  return vscode.workspace.textDocuments.filter((other) => other !== document && other.uri.scheme === scheme);
}

export function sourceOf(document: vscode.TextDocument): SourceFile {
  return { name: basename(document.fileName), path: pathOf(document) };
}

/** The document as it stands in the editor, with what the worker needs to follow its includes. */
export function readInputOf(document: vscode.TextDocument): ReadInput {
  const open = neighboursOf(document)
    .filter((other) => other.isDirty || other.languageId === LANGUAGE || other.uri.scheme !== 'file')
    .map((other) => ({ path: other.uri.fsPath, text: other.getText() }));
  const within = vscode.workspace.isTrusted ? undefined : localFolders();
  return { text: document.getText(), path: pathOf(document), access: { open, within } };
}

/** The feeder that a command is meant for: the one it was given, the active one, or else `fallback`. */
export async function targetDocument(given: unknown, fallback?: vscode.Uri): Promise<vscode.TextDocument | undefined> {
  if (given instanceof vscode.Uri) return vscode.workspace.openTextDocument(given);
  const active = vscode.window.activeTextEditor?.document;
  if (active?.languageId === LANGUAGE) return active;
  // A new, untitled text has no language yet.
  if (active?.isUntitled && active.languageId === 'plaintext' && active.getText().trim()) {
    return vscode.languages.setTextDocumentLanguage(active, LANGUAGE);
  }
  if (!active && fallback) return vscode.workspace.openTextDocument(fallback);
  return vscode.window.visibleTextEditors.find((editor) => editor.document.languageId === LANGUAGE)?.document;
}

/** The file that a place is in: `document`, or one that it includes. */
export function uriOf(document: vscode.TextDocument, { file }: Place): vscode.Uri {
  if (file === undefined || file === pathOf(document)) return document.uri;
  const onDisk = vscode.Uri.file(file);
  return document.isUntitled || document.uri.scheme === 'file' ? onDisk : document.uri.with({ path: onDisk.path });
}

export function rangeOf({ line, column, endLine, endColumn }: Place): vscode.Range {
  return new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1);
}

/** Selects a place in `document`, or in a file that it includes. */
export async function reveal(document: vscode.TextDocument, place: Place): Promise<void> {
  const uri = uriOf(document, place);
  const showing = (wanted: vscode.Uri): vscode.TextEditor | undefined =>
    vscode.window.visibleTextEditors.find((editor) => editor.document.uri.toString() === wanted.toString());
  await vscode.window.showTextDocument(uri, {
    viewColumn: (showing(uri) ?? showing(document.uri))?.viewColumn ?? vscode.ViewColumn.One,
    selection: rangeOf(place),
  });
}
