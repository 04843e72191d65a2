// Another tool's file is studied where it lies. A study that includes it holds the limits, the objective and the edits.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, extname, join, relative } from 'node:path';
import * as vscode from 'vscode';
import type { ImportOptions } from '../../../server/src/formats/import/importer.js';
import { formatOf } from '../../../server/src/formats/import/importers.js';
import { writeWhole } from '../../../server/src/formats/write-whole.js';
import { JobCancelled } from '../../../server/src/hosts/worker/host.js';
import { isModel, showSource } from '../documents.js';
import { messageOf, withoutLinks } from '../notifications.js';
import type { Services } from '../services.js';
import { includeStatement, studyText } from '../study-text.js';
import { targetOf } from '../target.js';
import { convert } from './import.js';

export const START_STUDY = 'feeder.startStudy';

/** The Explorer gives all that are selected. Only tables make one feeder together. */
function filesOf(model: vscode.Uri, selected: unknown): string[] {
  const isTable = ({ path }: vscode.Uri): boolean => (formatOf(path)?.id ?? 'tables') === 'tables';
  const all = Array.isArray(selected) ? selected.filter((uri) => uri instanceof vscode.Uri) : [];
  return (all.length > 1 && all.every((uri) => isModel(uri) && isTable(uri)) ? all : [model]).map((uri) => uri.fsPath);
}

/** Writes a study beside the model and shows it. One that is there already is taken, and no file is replaced. */
async function openStudy(paths: string[], options: ImportOptions): Promise<vscode.Uri> {
  const folder = dirname(paths[0]);
  const names = paths.map((path) => relative(folder, path));
  const include = includeStatement(names, options);
  const stem = join(folder, `${basename(paths[0], extname(paths[0]))}-study`);
  const includes = (study: string): boolean => readFileSync(study, 'utf8').split(/\r?\n/).includes(include);
  let path = `${stem}.feeder`;
  for (let count = 2; existsSync(path) && !includes(path); count++) path = `${stem}-${count}.feeder`;
  if (!existsSync(path)) await writeWhole(path, studyText(include), false);
  const study = vscode.Uri.file(path);
  await showSource(study, vscode.Uri.file(paths[0]));
  return study;
}

/** Asks for what the files leave unsaid. Without `always`, a single file that says it all needs no study. */
async function studyOf(services: Services, paths: string[], always: boolean): Promise<vscode.Uri | undefined> {
  try {
    const options: ImportOptions = {};
    // Only tables leave things unsaid. A .m file may hold them too.
    const mayAsk = ['tables', 'matpower', undefined].includes(formatOf(paths[0])?.id);
    if (mayAsk && !(await convert(services.reader, paths, options, `Reading ${basename(paths[0])}`))) return undefined;
    const isNeeded = always || paths.length > 1 || Object.keys(options).length > 0;
    return isNeeded ? await openStudy(paths, options) : vscode.Uri.file(paths[0]);
  } catch (error) {
    if (error instanceof JobCancelled) return undefined;
    return void vscode.window.showErrorMessage(withoutLinks(`No study was started: ${messageOf(error)}.`));
  }
}

/** What a command is to run: a feeder, a model, or a new study that holds the answers to a table's questions. */
export async function runnableTarget(
  services: Services,
  purpose: string,
  given: unknown,
  selected?: unknown,
): Promise<vscode.Uri | undefined> {
  const target = await targetOf(given, purpose);
  return target?.scheme === 'file' && isModel(target) ? studyOf(services, filesOf(target, selected), false) : target;
}

/** For a command that needs feeder text. `purpose` ends the offer's sentence. */
export async function offerStudy(model: vscode.Uri, purpose: string): Promise<vscode.Uri | undefined> {
  const message = `${basename(model.fsPath)} is another tool's file. Start a study that includes it, to ${purpose}.`;
  if (!(await vscode.window.showInformationMessage(withoutLinks(message), 'Start a Study'))) return undefined;
  return vscode.commands.executeCommand<vscode.Uri | undefined>(START_STUDY, model);
}

export function registerStartStudy(services: Services): vscode.Disposable {
  return vscode.commands.registerCommand(START_STUDY, async (given: unknown, selected: unknown) => {
    const target = await targetOf(given, 'start a study of it');
    return target && studyOf(services, filesOf(target, selected), true);
  });
}
