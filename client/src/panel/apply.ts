import * as vscode from 'vscode';
import type { Feeder } from '../../../server/src/network/feeder.js';
import type { Settings } from '../../../server/src/engine/core/result.js';
import { rangeOf, uriOf } from '../documents.js';
import { settingChanges, withProperties } from './setting-edits.js';

/**
 * Writes settings into a feeder's files as one edit, and gives the number of statements changed.
 * It refuses unless `isUnchanged` finds that the text is still the one that `feeder` was read from.
 */
export async function applySettings(
  document: vscode.TextDocument,
  feeder: Feeder,
  settings: Settings,
  isUnchanged: () => Promise<boolean>,
): Promise<number> {
  const targets = await Promise.all(
    settingChanges(feeder, settings).map(async ({ element: { name, place }, values }) => {
      if (!place) throw new Error(`Nothing was applied: ${name} has no line in the text.`);
      const file = await vscode.workspace.openTextDocument(uriOf(document, place));
      return { file, version: file.version, range: rangeOf(place), values };
    }),
  );
  if (!(await isUnchanged()) || targets.some(({ file, version }) => file.version !== version)) {
    throw new Error('Nothing was applied: the text has changed since this solve. Optimize again first.');
  }
  const edit = new vscode.WorkspaceEdit();
  for (const { file, range, values } of targets) {
    edit.replace(file.uri, range, withProperties(file.getText(range), values));
  }
  if (targets.length > 0 && !(await vscode.workspace.applyEdit(edit))) {
    throw new Error('Nothing was applied: the editor refused the edit. The file may be read-only.');
  }
  return targets.length;
}
