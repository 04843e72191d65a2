// Show Model: the language server's model of a feeder, as a read-only document that follows the text.
import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import { MODEL_FORMATS, MODEL_KINDS, type ModelFormat } from '../../../server/src/codegen/choices.js';
import {
  MODEL_CHANGED,
  MODEL_REQUEST,
  type ModelChange,
  type ModelParams,
  type ModelReply,
} from '../../../server/src/hosts/lsp/model-protocol.js';
import { columnBeside, isModel } from '../documents.js';
import type { Services } from '../services.js';
import { targetOf } from '../target.js';
import { offerStudy } from './start-study.js';

const SCHEME = 'feeder-model';
/** How long the typing must pause before the model is written again. */
const PAUSE_MS = 250;

const FILES: Record<ModelFormat, { ending: string; comment: string }> = {
  text: { ending: '.txt', comment: '>>>' },
  lp: { ending: '.lp', comment: '\\' },
  mps: { ending: '.mps', comment: '*' },
  cvxpy: { ending: '.py', comment: '#' },
};

/** A value that is not among the choices is marked in the settings, and the first choice stands in for it. */
function setting<Choice>(source: vscode.Uri, name: string, choices: readonly Choice[]): Choice {
  const value = vscode.workspace.getConfiguration('feeder.model', source).get<unknown>(name);
  return choices.find((choice) => choice === value) ?? choices[0];
}

/** The URI holds all that a view needs, so that the view comes back after a reload. */
function viewOf(source: vscode.Uri): vscode.Uri {
  const { ending } = FILES[setting(source, 'format', MODEL_FORMATS)];
  const path = `/${posix.parse(source.path).name}.model${ending}`;
  return vscode.Uri.from({ scheme: SCHEME, path, query: source.toString() });
}

const sourceOf = (view: vscode.Uri): vscode.Uri => vscode.Uri.parse(view.query);
const formatOf = ({ path }: vscode.Uri): ModelFormat =>
  MODEL_FORMATS.find((format) => path.endsWith(FILES[format].ending)) ?? 'text';

class ModelViews implements vscode.TextDocumentContentProvider {
  readonly changes = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changes.event;
  private readonly latest = new Map<string, string>();
  private readonly timers = new Map<string, NodeJS.Timeout>();

  constructor(private readonly client: LanguageClient) {}

  async provideTextDocumentContent(view: vscode.Uri, token: vscode.CancellationToken): Promise<string> {
    const reply = await this.ask(view, token).catch((error: unknown) => ({
      reason: `The model could not be written: ${error instanceof Error ? error.message.split('\n')[0] : error}`,
    }));
    if ('text' in reply) {
      this.latest.set(view.toString(), reply.text);
      return reply.text;
    }
    // Most keystrokes leave a line half written. The reader keeps their place, and is told that it is old.
    const before = this.latest.get(view.toString());
    const { comment } = FILES[formatOf(view)];
    const state = before === undefined ? 'There is no model to show.' : 'Out of date: this is the last model written.';
    return `${comment} ${state}\n${comment} ${reply.reason}\n\n${before ?? ''}`;
  }

  private async ask(view: vscode.Uri, token: vscode.CancellationToken): Promise<ModelReply> {
    const source = sourceOf(view);
    // The server knows only open documents. An untitled one that was closed is gone for good.
    if (source.scheme !== 'untitled') await vscode.workspace.openTextDocument(source);
    const params: ModelParams = {
      textDocument: { uri: source.toString() },
      format: formatOf(view),
      model: setting(source, 'taps', MODEL_KINDS),
    };
    return this.client.sendRequest(MODEL_REQUEST, params, token);
  }

  /** Soon, and only the views of `source` if it is given. */
  refresh(source?: string): void {
    for (const { uri } of vscode.workspace.textDocuments) {
      if (uri.scheme !== SCHEME || (source !== undefined && uri.query !== source)) continue;
      clearTimeout(this.timers.get(uri.toString()));
      this.timers.set(
        uri.toString(),
        setTimeout(() => this.changes.fire(uri), PAUSE_MS),
      );
    }
  }

  forget(view: vscode.Uri): void {
    clearTimeout(this.timers.get(view.toString()));
    this.timers.delete(view.toString());
    this.latest.delete(view.toString());
  }
}

function openTabs(): { tab: vscode.Tab; view: vscode.Uri }[] {
  return vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .flatMap((tab) => (tab.input instanceof vscode.TabInputText ? [{ tab, view: tab.input.uri }] : []))
    .filter(({ view }) => view.scheme === SCHEME);
}

async function show(view: vscode.Uri, viewColumn: vscode.ViewColumn): Promise<void> {
  await vscode.window.showTextDocument(view, { viewColumn, preserveFocus: true, preview: false });
}

async function showModel(given: unknown): Promise<void> {
  const target = await targetOf(given, 'see its model');
  const source = target && isModel(target) ? await offerStudy(target, 'see its equations') : target;
  if (!source) return;
  const view = viewOf(source);
  const open = openTabs().find((each) => each.view.toString() === view.toString());
  await show(view, open?.tab.group.viewColumn ?? columnBeside(source));
}

/** A view's ending is its format, so another format is another document in the same place. */
async function followFormat(): Promise<void> {
  for (const { tab, view } of openTabs()) {
    const wanted = viewOf(sourceOf(view));
    if (wanted.toString() === view.toString()) continue;
    await show(wanted, tab.group.viewColumn);
    const old = openTabs().filter((each) => each.view.toString() === view.toString());
    await vscode.window.tabGroups.close(
      old.map((each) => each.tab),
      true,
    );
  }
}

export function registerShowModel({ client }: Services): vscode.Disposable {
  const views = new ModelViews(client);
  return vscode.Disposable.from(
    views.changes,
    vscode.commands.registerCommand('feeder.showModel', showModel),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, views),
    client.onNotification(MODEL_CHANGED, ({ textDocument }: ModelChange) => views.refresh(textDocument.uri)),
    // A server that has been restarted has forgotten who asked.
    client.onDidChangeState(() => client.isRunning() && views.refresh()),
    // The server tells of one change only. Each further keystroke puts the writing off again.
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0) views.refresh(document.uri.toString());
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => views.forget(uri)),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration('feeder.model.taps')) views.refresh();
      if (change.affectsConfiguration('feeder.model.format')) void followFormat();
    }),
  );
}
