import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import * as vscode from 'vscode';
import type { ImportOptions } from '../../../server/src/formats/import/importer.js';
import { FORMATS, NEUTRAL_ENDINGS } from '../../../server/src/formats/import/importers.js';
import {
  faultOfOption,
  IMPORT_OPTIONS,
  withAnswer,
  type Hint,
  type OptionName,
} from '../../../server/src/formats/import/options.js';
import { writeWhole } from '../../../server/src/formats/write-whole.js';
import type { Diagnostic } from '../../../server/src/diagnostics/diagnostic.js';
import { JobCancelled, type WorkerHost } from '../../../server/src/hosts/worker/host.js';
import type { ImportInput, ImportOutput } from '../../../server/src/hosts/worker/read-job.js';
import { messageOf, withoutLinks } from '../notifications.js';
import { withProgress } from '../progress.js';
import type { Services } from '../services.js';

/** The Explorer gives the file that was clicked, and all that are selected. */
async function sourcesOf(clicked: unknown, selected: unknown): Promise<vscode.Uri[] | undefined> {
  const given = (Array.isArray(selected) ? selected : [clicked]).filter((uri) => uri instanceof vscode.Uri);
  if (given.length > 0) return given;
  return vscode.window.showOpenDialog({
    title: 'Import a network, or the tables of one feeder',
    openLabel: 'Import',
    canSelectMany: true,
    filters: {
      'Networks and tables': [...FORMATS.flatMap(({ endings }) => endings), ...NEUTRAL_ENDINGS],
      'All files': ['*'],
    },
  });
}

function accessNow(): ImportInput['access'] {
  const unsaved = vscode.workspace.textDocuments.filter(({ isDirty, uri }) => isDirty && uri.scheme === 'file');
  const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  return {
    open: unsaved.map((document) => ({ path: document.uri.fsPath, text: document.getText() })),
    within: vscode.workspace.isTrusted ? undefined : folders,
  };
}

function ask(name: OptionName, title: string, hint?: Hint): Thenable<string | undefined> {
  const { description, choices } = IMPORT_OPTIONS[name];
  const question = `What is ${description}?`;
  if (choices) return vscode.window.showQuickPick(choices, { title, placeHolder: question, ignoreFocusOut: true });
  const validateInput = (value: string): string | undefined => faultOfOption(name, value, hint);
  // Only the question about columns cannot be answered without seeing the table.
  const prompt = hint?.count ? withoutLinks(`${hint.why} ${question}`) : question;
  return vscode.window.showInputBox({ title, prompt, value: hint?.suggestion, validateInput, ignoreFocusOut: true });
}

/** Asks for what the files leave unsaid, and adds the answers to `options`. Undefined if the user gives up. */
export async function convert(
  worker: WorkerHost,
  paths: string[],
  options: ImportOptions,
  title: string,
): Promise<ImportOutput | undefined> {
  for (;;) {
    const controller = new AbortController();
    const output = await withProgress(title, controller, () =>
      worker.run('import', { paths, options, access: accessNow() }, { signal: controller.signal }),
    );
    if (controller.signal.aborted) return undefined;
    if (output.missing.length === 0) return output;
    for (const name of output.missing) {
      const answer = await ask(name, title, output.hints?.[name]);
      if (answer === undefined) return undefined;
      options[name] = withAnswer(name, options[name], answer);
    }
  }
}

/** Writes the text beside its source, or where the user says if that name is taken. */
async function save(source: vscode.Uri, text: string): Promise<vscode.Uri | undefined> {
  const name = `${basename(source.fsPath, extname(source.fsPath))}.feeder`;
  let target: vscode.Uri | undefined = vscode.Uri.joinPath(source, '..', name);
  const isTaken = existsSync(target.fsPath);
  if (isTaken) {
    const choice = await vscode.window.showWarningMessage(`${name} exists.`, { modal: true }, 'Save As…', 'Overwrite');
    if (choice === undefined) return undefined;
    const filters = { Feeder: ['feeder'] };
    if (choice !== 'Overwrite') target = await vscode.window.showSaveDialog({ defaultUri: target, filters });
  }
  if (target) await writeWhole(target.fsPath, text, isTaken);
  return target;
}

async function showErrors(problems: vscode.DiagnosticCollection, errors: readonly Diagnostic[]): Promise<void> {
  problems.set(
    errors.map(({ file = '', line, column, endLine, endColumn, message, code }) => {
      const range = new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1);
      return [
        vscode.Uri.file(file),
        [Object.assign(new vscode.Diagnostic(range, message), { code, source: 'feeder' })],
      ];
    }),
  );
  const [{ file = '', line, message }] = errors;
  const text = withoutLinks(`Nothing was imported. ${basename(file)}, line ${line}: ${message}`);
  if (await vscode.window.showErrorMessage(text, 'Show Problems')) {
    await vscode.commands.executeCommand('workbench.actions.view.problems');
  }
}

/** Gives the file that was written. */
async function importFiles(
  services: Services,
  problems: vscode.DiagnosticCollection,
  sources: vscode.Uri[],
): Promise<vscode.Uri | undefined> {
  problems.clear();
  const paths = sources.map(({ fsPath }) => fsPath);
  const output = await convert(services.worker, paths, {}, `Importing ${basename(paths[0])}`);
  if (!output) return undefined;
  const among = (wanted: string): Diagnostic[] => output.diagnostics.filter(({ severity }) => severity === wanted);
  if (output.text === undefined) {
    void showErrors(problems, among('error'));
    return undefined;
  }
  const target = await save(sources[0], output.text);
  if (!target) return undefined;
  await vscode.window.showTextDocument(target, { preview: false });
  const [first, ...others] = among('warning');
  const more =
    others.length > 0 ? ` There are ${others.length} more notes, at the top of the file or among its problems.` : '';
  if (first) void vscode.window.showWarningMessage(withoutLinks(first.message + more));
  return target;
}

export function registerImport(services: Services): vscode.Disposable {
  const problems = vscode.languages.createDiagnosticCollection('feeder-import');
  const run = async (clicked: unknown, selected: unknown): Promise<vscode.Uri | undefined> => {
    const sources = await sourcesOf(clicked, selected);
    try {
      return sources && (await importFiles(services, problems, sources));
    } catch (error) {
      if (!(error instanceof JobCancelled))
        void vscode.window.showErrorMessage(withoutLinks(`Nothing was imported: ${messageOf(error)}.`));
      return undefined;
    }
  };
  return vscode.Disposable.from(
    problems,
    vscode.commands.registerCommand('feeder.import', run),
    // An edit moves the lines that the errors point at.
    vscode.workspace.onDidChangeTextDocument(({ document }) => problems.delete(document.uri)),
  );
}
