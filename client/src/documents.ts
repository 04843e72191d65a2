import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Place } from '../../server/src/network/place.js';
import { documentPath } from '../../server/src/hosts/worker/file-access.js';
import type { ReadInput } from '../../server/src/hosts/worker/read-job.js';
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

function hasTab(uri: vscode.Uri): boolean {
  return vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .some(({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString());
}

/** Whether an untitled text was closed, or saved under a name. Opening it again would make a new, empty one. */
export function isGone(uri: vscode.Uri): boolean {
  const isOpen = (): boolean => vscode.workspace.textDocuments.some((it) => it.uri.toString() === uri.toString());
  return uri.scheme === 'untitled' && !isOpen() && !hasTab(uri);
}

export async function openSource(uri: vscode.Uri): Promise<vscode.TextDocument> {
  if (isGone(uri)) throw new Error(`${basename(uri.path)} was closed, or saved under another name.`);
  return vscode.workspace.openTextDocument(uri);
}

function editorOf(uri: vscode.Uri): vscode.TextEditor | undefined {
  return vscode.window.visibleTextEditors.find((editor) => editor.document.uri.toString() === uri.toString());
}

/** Where a view of a feeder opens: beside its text, also while another view has the focus. */
export function columnBeside(uri: vscode.Uri): vscode.ViewColumn {
  const column = editorOf(uri)?.viewColumn;
  const isActive = column === vscode.window.tabGroups.activeTabGroup.viewColumn;
  return column === undefined || isActive ? vscode.ViewColumn.Beside : column + 1;
}

/** The feeder that a command is meant for: the one it was given, the active one, one in view, or the last opened. */
export async function targetDocument(given: unknown): Promise<vscode.TextDocument | undefined> {
  if (given instanceof vscode.Uri && !isGone(given)) return vscode.workspace.openTextDocument(given);
  const active = vscode.window.activeTextEditor?.document;
  if (active?.languageId === LANGUAGE) return active;
  // A new, untitled text has no language yet.
  if (active?.isUntitled && active.languageId === 'plaintext' && active.getText().trim()) {
    return vscode.languages.setTextDocumentLanguage(active, LANGUAGE);
  }
  const inView = vscode.window.visibleTextEditors.map(({ document }) => document);
  // The walkthrough's buttons are pressed while it hides the feeder.
  const inTabs = vscode.workspace.textDocuments.filter(({ uri }) => hasTab(uri)).reverse();
  return [...inView, ...inTabs].find(({ languageId }) => languageId === LANGUAGE);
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
  await vscode.window.showTextDocument(uri, {
    viewColumn: (editorOf(uri) ?? editorOf(document.uri))?.viewColumn ?? vscode.ViewColumn.One,
    selection: rangeOf(place),
  });
}
