// The file that a command is meant for.
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { kindOfContent } from '../../server/src/formats/import/content.js';
import { formatOf } from '../../server/src/formats/import/importers.js';
import { hasTab, isGone, isModel, LANGUAGE } from './documents.js';
import { offerFeeder, withoutLinks } from './notifications.js';

/** Enough of a text to tell its format. */
const SAMPLE = new vscode.Range(0, 0, 2000, 0);

/** A .json or a .txt is more often something else, so it must also look like a network. */
function holdsNetwork(document: vscode.TextDocument): boolean {
  const { uri, languageId } = document;
  if (languageId === LANGUAGE) return true;
  if (uri.scheme !== 'file' || !isModel(uri)) return false;
  return formatOf(uri.path)?.id === 'opendss' || kindOfContent(Buffer.from(document.getText(SAMPLE))) !== undefined;
}

async function inFront(): Promise<vscode.Uri | undefined> {
  const active = vscode.window.activeTextEditor?.document;
  if (!active) {
    // A workbook is in a tab, but in no text editor.
    const { uri } = (vscode.window.tabGroups.activeTabGroup.activeTab?.input ?? {}) as { uri?: unknown };
    return uri instanceof vscode.Uri && formatOf(uri.path)?.id === 'tables' ? uri : undefined;
  }
  // A new, untitled text has no language yet.
  if (active.isUntitled && active.languageId === 'plaintext' && active.getText().trim()) {
    return (await vscode.languages.setTextDocumentLanguage(active, LANGUAGE)).uri;
  }
  return holdsNetwork(active) ? active.uri : undefined;
}

async function pickOne(documents: vscode.TextDocument[]): Promise<vscode.Uri | undefined> {
  if (documents.length === 1) return documents[0].uri;
  const items = documents.map(({ uri, fileName }) => ({
    label: basename(fileName),
    description: vscode.workspace.asRelativePath(uri),
    uri,
  }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Which file?' }))?.uri;
}

/**
 * The file that was given, the one in front, or one in view. One that is not in view is named first, and of several the
 * user picks. `purpose` is for `offerFeeder`. Undefined where there is none, and the user then knows.
 */
export async function targetOf(given: unknown, purpose: string): Promise<vscode.Uri | undefined> {
  const known = given instanceof vscode.Uri && !isGone(given) ? given : await inFront();
  if (known) return known;
  const inView = [...new Set(vscode.window.visibleTextEditors.map(({ document }) => document))].filter(holdsNetwork);
  if (inView.length > 0) return pickOne(inView);
  // The walkthrough's buttons are pressed while it hides the feeder.
  const hidden = vscode.workspace.textDocuments.filter((document) => hasTab(document.uri) && holdsNetwork(document));
  if (hidden.length === 0) return void offerFeeder(purpose);
  if (hidden.length === 1) {
    const message = `Taking ${basename(hidden[0].fileName)}, which is open but not in view.`;
    void vscode.window.showInformationMessage(withoutLinks(message));
  }
  return pickOne(hidden.reverse());
}
