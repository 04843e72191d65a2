import * as vscode from 'vscode';
import type { LanguageClient, WorkspaceEdit } from 'vscode-languageclient/node.js';
import type { Change } from '../../../server/src/diagnostics/limit-problem.js';
import { FIX_REQUEST, type FixParams } from '../../../server/src/hosts/lsp/fix-protocol.js';

/** Makes a fix as one edit. It refuses unless `isUnchanged` finds that the text is still the one that was solved. */
export async function applyFix(
  client: LanguageClient,
  document: vscode.TextDocument,
  changes: Change[],
  isUnchanged: () => Promise<boolean>,
): Promise<void> {
  const { version } = document;
  const params: FixParams = { textDocument: { uri: document.uri.toString() }, changes };
  const edit = await client.sendRequest<WorkspaceEdit | null>(FIX_REQUEST, params);
  if (!(await isUnchanged()) || document.version !== version) {
    throw new Error('Nothing was applied: the text has changed since this solve. Run it again first.');
  }
  if (!edit) throw new Error("Nothing was applied: this fix needs feeder text, and cannot change another tool's file.");
  if (!(await vscode.workspace.applyEdit(await client.protocol2CodeConverter.asWorkspaceEdit(edit)))) {
    throw new Error('Nothing was applied: the editor refused the edit. The file may be read-only.');
  }
}
