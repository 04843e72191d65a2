import { basename } from 'node:path';
import * as vscode from 'vscode';
import { isSamePath } from '../../server/src/language/paths.js';
import type { Place } from '../../server/src/network/place.js';
import { documentPath } from '../../server/src/hosts/worker/file-access.js';
import type { ReadInput } from '../../server/src/hosts/worker/read-job.js';
import type { SourceFile } from '../shared/protocol.js';
import { mayBeReadByFeeder } from './read-files.js';

export const LANGUAGE = 'feeder';

function localFolders(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => (uri.scheme === 'file' ? [uri.fsPath] : []));
}

function pathOf(uri: vscode.Uri): string | undefined {
  return documentPath(uri, localFolders());
}

/** A feeder may spell a path in another letter case than the editor that has the file open. */
function isSameFile(one: vscode.Uri, other: vscode.Uri): boolean {
  if (one.scheme === 'file' && other.scheme === 'file') return isSamePath(one.fsPath, other.fsPath);
  return one.toString() === other.toString();
}

function openDocumentOf(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => isSameFile(document.uri, uri));
}

/** Whether it is another tool's file. Such a file is read by its path, since it may be no text, and is never edited. */
export function isModel(uri: vscode.Uri): boolean {
  return uri.scheme !== 'untitled' && mayBeReadByFeeder(uri) && openDocumentOf(uri)?.languageId !== LANGUAGE;
}

export function sourceOf(uri: vscode.Uri): SourceFile {
  return { name: basename(uri.fsPath), path: pathOf(uri), ...(isModel(uri) && { isModel: true }) };
}

/** The file as it stands in the editor, with what the worker needs to follow its includes. */
export async function readInputOf(uri: vscode.Uri): Promise<ReadInput> {
  const text = isModel(uri) ? undefined : (await openSource(uri)).getText();
  // Other schemes hold other versions of a file, such as Git's.
  const scheme = uri.scheme === 'untitled' ? 'file' : uri.scheme;
  const open = vscode.workspace.textDocuments
    .filter((other) => other.uri.scheme === scheme && (text === undefined || !isSameFile(other.uri, uri)))
    .filter((other) => other.isDirty || other.languageId === LANGUAGE || scheme !== 'file')
    .map((other) => ({ path: other.uri.fsPath, text: other.getText() }));
  const within = vscode.workspace.isTrusted ? undefined : localFolders();
  return { text, path: pathOf(uri), access: { open, within } };
}

export function hasTab(uri: vscode.Uri): boolean {
  return vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .some(({ input }) => input instanceof vscode.TabInputText && isSameFile(input.uri, uri));
}

/** Whether an untitled text was closed, or saved under a name. Opening it again would make a new, empty one. */
export function isGone(uri: vscode.Uri): boolean {
  return uri.scheme === 'untitled' && !openDocumentOf(uri) && !hasTab(uri);
}

function refuseGone(uri: vscode.Uri): void {
  if (isGone(uri)) throw new Error(`${basename(uri.path)} was closed, or saved under another name.`);
}

/** A feeder's text, to read or to edit. */
export async function openSource(uri: vscode.Uri): Promise<vscode.TextDocument> {
  refuseGone(uri);
  if (isModel(uri))
    throw new Error(`${basename(uri.path)} is another tool's file, and is not changed. Start a study of it.`);
  return vscode.workspace.openTextDocument(uri);
}

function editorOf(uri: vscode.Uri): vscode.TextEditor | undefined {
  return vscode.window.visibleTextEditors.find((editor) => isSameFile(editor.document.uri, uri));
}

/** Where a view of a feeder opens: beside its text, also while another view has the focus. */
export function columnBeside(uri: vscode.Uri): vscode.ViewColumn {
  const column = editorOf(uri)?.viewColumn;
  const isActive = column === vscode.window.tabGroups.activeTabGroup.viewColumn;
  return column === undefined || isActive ? vscode.ViewColumn.Beside : column + 1;
}

/** The file that a place is in: `source`, or one that it includes. */
export function uriOf(source: vscode.Uri, { file }: Place): vscode.Uri {
  if (file === undefined || file === pathOf(source)) return source;
  const onDisk = vscode.Uri.file(file);
  if (source.scheme !== 'untitled' && source.scheme !== 'file') return source.with({ path: onDisk.path });
  return openDocumentOf(onDisk)?.uri ?? onDisk;
}

export function rangeOf({ line, column, endLine, endColumn }: Place): vscode.Range {
  return new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1);
}

/** Shows a file where it is in view, or else where `source` is. */
export async function showSource(uri: vscode.Uri, source: vscode.Uri, selection?: vscode.Range): Promise<void> {
  const viewColumn = (editorOf(uri) ?? editorOf(source))?.viewColumn ?? vscode.ViewColumn.One;
  await vscode.window.showTextDocument(uri, { viewColumn, selection, ...(!selection && { preview: false }) });
}

/** Selects a place in `source`, or in a file that it includes. */
export async function reveal(source: vscode.Uri, place: Place): Promise<void> {
  refuseGone(source);
  await showSource(uriOf(source, place), source, rangeOf(place));
}
