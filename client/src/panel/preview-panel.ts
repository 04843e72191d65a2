import * as vscode from 'vscode';
import type { WorkerHost } from '../../../server/src/hosts/worker/host.js';
import type { Outcome, PageMessage, PageState } from '../../shared/protocol.js';
import { isGone, readInputOf, reveal, sourceOf } from '../documents.js';
import { messageOf } from '../notifications.js';
import { hash } from './fingerprint.js';
import { PagePanel } from './page-panel.js';
import { FeederWatch } from './watch.js';

export const PREVIEW_TYPE = 'feeder.preview';

/** Draws one feeder at its present settings, and again whenever its text changes. */
export class PreviewPanel implements vscode.Disposable {
  readonly page: PagePanel;
  private readonly watch = new FeederWatch(() => this.refresh());
  private state?: PageState;
  private drawn?: string;

  constructor(
    tab: string | vscode.WebviewPanel,
    private readonly uri: vscode.Uri,
    private readonly needs: { dist: vscode.Uri; reader: WorkerHost; closed: () => void },
  ) {
    const closed = (): void => {
      this.dispose();
      needs.closed();
    };
    this.page = PagePanel.of(tab, uri, needs.dist, { receive: (message) => this.receive(message), closed });
    this.watch.poke(0);
  }

  /** Leaves the tab open, for VS Code to restore. */
  dispose(): void {
    this.watch.dispose();
  }

  private async receive(message: PageMessage): Promise<void> {
    if (message.type === 'ready' && this.state) this.page.post({ type: 'state', state: this.state });
    if (message.type === 'optimize' || message.type === 'again')
      await vscode.commands.executeCommand('feeder.optimize', this.uri);
    if (message.type === 'startStudy') await vscode.commands.executeCommand('feeder.startStudy', this.uri);
    if (message.type === 'reveal') await reveal(this.uri, message.place);
  }

  private async read(): Promise<Outcome> {
    const { feeder, diagnostics } = await this.needs.reader.run('read', await readInputOf(this.uri));
    const last = this.state?.outcome;
    const shown = feeder ?? (last?.kind === 'preview' ? last.feeder : undefined);
    return shown ? { kind: 'preview', feeder: shown, diagnostics } : { kind: 'invalid', diagnostics };
  }

  private async refresh(): Promise<void> {
    if (isGone(this.uri)) return this.page.close();
    const bookmark = { uri: this.uri.toString(), id: this.uri.toString() };
    try {
      this.state = { source: sourceOf(this.uri), bookmark, outcome: await this.read() };
    } catch (error) {
      const source = this.state?.source ?? { name: 'Preview' };
      this.state = { source, bookmark, outcome: { kind: 'failed', message: messageOf(error) } };
    }
    // Typing in another feeder changes nothing here.
    const drawn = hash(JSON.stringify(this.state));
    if (drawn !== this.drawn) this.page.post({ type: 'state', state: this.state });
    this.drawn = drawn;
  }
}
