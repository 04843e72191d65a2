import * as vscode from 'vscode';
import { LANGUAGE } from '../documents.js';
import { mayBeReadByFeeder, READ_FILES_GLOB } from '../read-files.js';

const PAUSE_MS = 200;

/**
 * Calls `look` after each pause in the changes to anything that a feeder may be read from, in an editor or on disk.
 * Calls never overlap, so a slow reading is not queued once for every keystroke.
 */
export class FeederWatch implements vscode.Disposable {
  private timer?: NodeJS.Timeout;
  private looking = false;
  private due = false;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly look: () => Promise<void>) {
    const edited = (document: vscode.TextDocument): void => {
      if (document.languageId === LANGUAGE || mayBeReadByFeeder(document.uri)) this.poke();
    };
    const disk = vscode.workspace.createFileSystemWatcher(READ_FILES_GLOB);
    this.subscriptions = vscode.Disposable.from(
      disk,
      ...[disk.onDidChange, disk.onDidCreate, disk.onDidDelete].map((on) => on(() => this.poke())),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) edited(document);
      }),
      vscode.workspace.onDidCloseTextDocument(edited),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.poke()),
    );
  }

  poke(pauseMs: number = PAUSE_MS): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.run(), pauseMs);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.due = false;
    this.subscriptions.dispose();
  }

  private async run(): Promise<void> {
    this.due = true;
    if (this.looking) return;
    this.looking = true;
    try {
      while (this.due) {
        this.due = false;
        await this.look();
      }
    } finally {
      this.looking = false;
    }
  }
}
