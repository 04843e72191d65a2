import * as vscode from 'vscode';
import type { Progress } from '../../../server/src/network/result.js';
import type { HostMessage, Outcome, PageMessage, PageState } from '../../shared/protocol.js';
import { reveal, sourceOf } from '../documents.js';
import { pageHtml } from './page-html.js';

/** How a command tells the panel of its solve. Once a later solve has begun, the panel ignores it. */
export interface PanelRun {
  /** Aborted when the user cancels, closes the panel or starts another solve. */
  controller: AbortController;
  report: (progress: Progress) => void;
  finish: (outcome: Outcome) => void;
}

interface Shown {
  document: vscode.TextDocument;
  controller: AbortController;
  state: PageState;
  /** The latest, for a page that loads in mid-solve. */
  progress?: Progress;
  stale: boolean;
}

/** The one panel that shows the latest solve. */
export class ResultsPanel implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private shown?: Shown;
  private readonly watcher = vscode.workspace.onDidChangeTextDocument((event) => this.noteChange(event));

  constructor(private readonly dist: vscode.Uri) {}

  get document(): vscode.TextDocument | undefined {
    return this.shown?.document;
  }

  begin(document: vscode.TextDocument): PanelRun {
    this.shown?.controller.abort();
    const state: PageState = { source: sourceOf(document) };
    const shown: Shown = { document, state, controller: new AbortController(), stale: false };
    this.shown = shown;
    this.panel ??= this.createPanel();
    this.panel.title = `Results: ${state.source.name}`;
    if (!this.panel.visible) this.panel.reveal(undefined, true);
    this.postState();
    return {
      controller: shown.controller,
      report: (progress): void => {
        shown.progress = progress;
        if (this.shown === shown) this.post({ type: 'progress', progress });
      },
      finish: (outcome): void => {
        state.outcome = outcome;
        if (this.shown === shown) this.postState();
      },
    };
  }

  dispose(): void {
    this.watcher.dispose();
    this.panel?.dispose();
  }

  private createPanel(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      'feeder.results',
      'Results',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, enableFindWidget: true, localResourceRoots: [this.dist] },
    );
    panel.webview.onDidReceiveMessage((message: PageMessage) => this.receive(message));
    panel.onDidDispose(() => {
      this.shown?.controller.abort();
      this.panel = this.shown = undefined;
    });
    panel.webview.html = pageHtml(panel.webview, this.dist);
    return panel;
  }

  private receive(message: PageMessage): unknown {
    if (!this.shown) return undefined;
    switch (message.type) {
      case 'ready':
        return this.postState();
      case 'cancel':
        return this.shown.controller.abort();
      case 'optimize':
        return vscode.commands.executeCommand('feeder.optimize', this.shown.document.uri);
      case 'reveal':
        return reveal(this.shown.document, message.place);
    }
  }

  private noteChange({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (!this.shown || this.shown.stale || contentChanges.length === 0) return;
    if (document.uri.toString() !== this.shown.document.uri.toString()) return;
    this.shown.stale = true;
    this.post({ type: 'stale' });
  }

  private postState(): void {
    if (!this.shown) return;
    this.post({ type: 'state', state: this.shown.state });
    if (this.shown.progress) this.post({ type: 'progress', progress: this.shown.progress });
    if (this.shown.stale) this.post({ type: 'stale' });
  }

  private post(message: HostMessage): void {
    void this.panel?.webview.postMessage(message);
  }
}
