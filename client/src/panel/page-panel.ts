import * as vscode from 'vscode';
import { pageBundle } from '../../../server/src/present/page-bundle.js';
import type { Bookmark, HostMessage, PageMessage } from '../../shared/protocol.js';
import { columnBeside } from '../documents.js';
import { messageOf, withoutLinks } from '../notifications.js';

/**
 * The page's shell. It holds nothing of the user's: that arrives by message.
 * The bundle is inline, since VS Code can fail to serve a linked file while another webview is loading.
 */
function pageHtml(dist: vscode.Uri): string {
  const { head, script } = pageBundle(dist.fsPath);
  return `<!doctype html><html lang="en"><head>${head}<title>Feeder</title></head><body>${script}</body></html>`;
}

export interface PageListener {
  receive: (message: PageMessage) => unknown;
  closed: () => void;
}

/** An editor tab that holds the page. */
export class PagePanel {
  /** VS Code holds messages for a page that is still loading, which would then draw its state twice. */
  private listening = false;

  /** `tab` is a view type for a new tab beside `source`, or the tab that VS Code has restored. */
  static of(
    tab: string | vscode.WebviewPanel,
    source: vscode.Uri,
    dist: vscode.Uri,
    listener: PageListener,
  ): PagePanel {
    if (typeof tab !== 'string') return new PagePanel(tab, dist, listener);
    const beside = { viewColumn: columnBeside(source), preserveFocus: true };
    const options = { enableFindWidget: true, retainContextWhenHidden: true };
    return new PagePanel(vscode.window.createWebviewPanel(tab, 'Feeder', beside, options), dist, listener);
  }

  private constructor(
    private readonly panel: vscode.WebviewPanel,
    dist: vscode.Uri,
    listener: PageListener,
  ) {
    panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [] };
    panel.webview.onDidReceiveMessage(async (message: PageMessage) => {
      if (message.type === 'ready') this.listening = true;
      try {
        await listener.receive(message);
      } catch (error) {
        void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
      }
    });
    panel.onDidDispose(() => {
      this.listening = false;
      listener.closed();
    });
    panel.webview.html = pageHtml(dist);
  }

  get isActive(): boolean {
    return this.panel.active;
  }

  close(): void {
    this.panel.dispose();
  }

  show(title: string): void {
    this.panel.title = title;
    if (!this.panel.visible) this.panel.reveal(undefined, true);
  }

  post(message: HostMessage): void {
    if (this.listening) void this.panel.webview.postMessage(message);
  }
}

/** Brings back the tabs of a view type after a reload. One that `restore` cannot fill is closed. */
export function registerRestorer(
  viewType: string,
  restore: (tab: vscode.WebviewPanel, bookmark: Bookmark) => boolean | Promise<boolean>,
): vscode.Disposable {
  return vscode.window.registerWebviewPanelSerializer(viewType, {
    deserializeWebviewPanel: async (tab, kept: { bookmark?: Bookmark } | undefined) => {
      if (!kept?.bookmark || !(await restore(tab, kept.bookmark))) tab.dispose();
    },
  });
}
