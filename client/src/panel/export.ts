import { spawn } from 'node:child_process';
import * as vscode from 'vscode';
import { isSettingsScript } from '../../../server/src/formats/opendss/write/settings.js';
import { writeWhole } from '../../../server/src/formats/write-whole.js';
import { exportName, type Diagnosed, type Report } from '../../../server/src/present/report.js';
import { studyNamed, type StudyName } from '../../../server/src/studies/registry.js';
import { withoutLinks } from '../notifications.js';
import { windowsOpener } from '../system-opener.js';

/** A .dss file that is there already may well be the model that the feeder was imported from. */
async function refuseModel(target: vscode.Uri): Promise<void> {
  const old = await vscode.workspace.fs.readFile(target).then(
    (bytes) => new TextDecoder().decode(bytes),
    () => '',
  );
  if (old && !isSettingsScript(old)) throw new Error('Nothing was exported: that file holds something else.');
}

async function openInBrowser(report: vscode.Uri): Promise<void> {
  const opener = report.scheme === 'file' ? windowsOpener(report.fsPath) : undefined;
  if (!opener) return void (await vscode.env.openExternal(report));
  await new Promise((started, failed) =>
    spawn(opener[0], [opener[1]], { windowsVerbatimArguments: true, stdio: 'ignore' })
      .on('spawn', started)
      .on('error', failed),
  );
}

/** Asks where to save a report on the feeder at `source`, and saves it. */
export async function exportReport(
  report: Report<Diagnosed> & { study: StudyName },
  format: string,
  source: vscode.Uri,
  dist: vscode.Uri,
): Promise<void> {
  const writer = await studyNamed(report.study).files?.[format].writer();
  if (!writer) return;
  const folder =
    source.scheme === 'untitled' ? vscode.workspace.workspaceFolders?.[0].uri : vscode.Uri.joinPath(source, '..');
  const target = await vscode.window.showSaveDialog({
    defaultUri: folder && vscode.Uri.joinPath(folder, exportName(report, format)),
    filters: { [format.toUpperCase()]: [format] },
  });
  if (!target) return;
  if (/\.feeder$/i.test(target.path)) throw new Error('Nothing was exported: a report must not replace a feeder.');
  if (format === 'dss') await refuseModel(target);
  const pieces = writer(report, dist.fsPath);
  if (target.scheme === 'file') await writeWhole(target.fsPath, pieces);
  else await vscode.workspace.fs.writeFile(target, Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece))));

  const saved = withoutLinks(`Saved ${vscode.workspace.asRelativePath(target)}.`);
  if (!(await vscode.window.showInformationMessage(saved, 'Open'))) return;
  if (format === 'html' && !vscode.env.remoteName) await openInBrowser(target);
  else await vscode.commands.executeCommand('vscode.open', target);
}
