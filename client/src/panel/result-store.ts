import * as vscode from 'vscode';
import type { Bookmark, PageState } from '../../shared/protocol.js';
import type { Fingerprint } from './fingerprint.js';

export interface KeptResult {
  state: PageState & { bookmark: Bookmark };
  /** Of the text that was solved, and of that text with the settings applied. */
  solved?: Fingerprint;
  applied?: Fingerprint;
}

/** Keeps the latest result over a reload of the window. It is too large for the state that a webview may keep. */
export class ResultStore {
  private readonly file: vscode.Uri;
  private writing: Promise<unknown> = Promise.resolve();

  /** Another version of the extension may keep other fields, so its results are not used. */
  constructor(
    folder: vscode.Uri,
    private readonly version: string,
  ) {
    this.file = vscode.Uri.joinPath(folder, 'result.json');
  }

  /** A failure costs only a new solve after a reload, so it is not reported. */
  keep({ state, solved, applied }: KeptResult): void {
    const content = (): Buffer => Buffer.from(JSON.stringify({ version: this.version, state, solved, applied }));
    this.writing = this.writing.then(() => vscode.workspace.fs.writeFile(this.file, content())).catch(() => undefined);
  }

  async recall({ id }: Bookmark): Promise<KeptResult | undefined> {
    try {
      const text = new TextDecoder().decode(await vscode.workspace.fs.readFile(this.file));
      const kept = JSON.parse(text) as KeptResult & { version: string };
      return kept.version === this.version && kept.state.bookmark.id === id ? kept : undefined;
    } catch {
      return undefined;
    }
  }
}
