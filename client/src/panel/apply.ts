import * as vscode from 'vscode';
import { isImported, type Feeder } from '../../../server/src/network/feeder.js';
import { fileName } from '../../../server/src/present/report.js';
import { rangeOf, uriOf } from '../documents.js';
import { appended, withProperties, type TextChanges } from './setting-edits.js';

/**
 * Writes settings into a feeder's files as one edit, and gives the number of statements changed or added.
 * It refuses unless `isUnchanged` finds that the text is still the one that the changes were worked out for.
 */
export async function applySettings(
  document: vscode.TextDocument,
  feeder: Feeder,
  { changes, additions = [] }: TextChanges,
  isUnchanged: () => Promise<boolean>,
): Promise<number> {
  const targets = await Promise.all(
    changes.map(async ({ element, values }) => {
      const { name, place } = element;
      if (!place) throw new Error(`Nothing was applied: ${name} has no line in the text.`);
      if (place.file !== undefined && isImported(feeder, element)) {
        throw new Error(
          `Nothing was applied: ${name} stands in ${fileName(place.file)}, which is another tool's file. Export the settings instead.`,
        );
      }
      const file = await vscode.workspace.openTextDocument(uriOf(document.uri, place));
      return { file, version: file.version, range: rangeOf(place), values };
    }),
  );
  if (!(await isUnchanged()) || targets.some(({ file, version }) => file.version !== version)) {
    throw new Error('Nothing was applied: the text has changed since this solve. Run it again first.');
  }
  const edit = new vscode.WorkspaceEdit();
  for (const { file, range, values } of targets) {
    edit.replace(file.uri, range, withProperties(file.getText(range), values));
  }
  if (additions.length > 0) {
    const text = document.getText();
    edit.insert(document.uri, document.positionAt(text.length), appended(text, additions));
  }
  const count = targets.length + additions.length;
  if (count > 0 && !(await vscode.workspace.applyEdit(edit))) {
    throw new Error('Nothing was applied: the editor refused the edit. The file may be read-only.');
  }
  return count;
}
