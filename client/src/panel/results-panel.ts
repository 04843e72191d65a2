import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import type { Feeder } from '../../../server/src/network/feeder.js';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import type { Progress } from '../../../server/src/engine/core/result.js';
import { fileName, type Diagnosed } from '../../../server/src/present/report.js';
import type { Summary } from '../../../server/src/present/summary.js';
import { studyNamed, type StudyName } from '../../../server/src/studies/registry.js';
import { JobCancelled, type WorkerHost } from '../../../server/src/hosts/worker/host.js';
import type {
  Bookmark,
  Comparison,
  Freshness,
  Outcome,
  PageMessage,
  PageProgress,
  Solved,
} from '../../shared/protocol.js';
import { isGone, openSource, reveal, sourceOf } from '../documents.js';
import { messageOf } from '../notifications.js';
import { settingsOf } from '../settings.js';
import { applyFix } from './apply-fix.js';
import { applySettings } from './apply.js';
import { controlChanges } from './control-edits.js';
import { exportReport } from './export.js';
import { fingerprintOf, matches, takeFingerprint } from './fingerprint.js';
import { PagePanel, registerRestorer } from './page-panel.js';
import type { KeptResult, ResultStore } from './result-store.js';
import { settingChanges, type TextChanges } from './setting-edits.js';
import { FeederWatch } from './watch.js';

const VIEW_TYPE = 'feeder.results';
const PROGRESS_MS = 80;

/** How a command tells the panel of its solve. Once a later solve has begun, the panel ignores it. */
export interface PanelRun {
  /** Aborted when the user cancels, closes the panel or starts another solve. */
  controller: AbortController;
  report: (progress: Progress) => void;
  /** `text` is the one that was read. */
  finish: (outcome: Outcome, text: string | undefined) => void;
}

interface Shown extends KeptResult {
  uri: vscode.Uri;
  /** Of the solve, and later of a comparison. */
  controller: AbortController;
  progress?: PageProgress;
  freshness: Freshness;
}

interface Needs {
  dist: vscode.Uri;
  worker: WorkerHost;
  reader: WorkerHost;
  store: ResultStore;
  client: LanguageClient;
}

/** The one panel that shows the latest solve. */
export class ResultsPanel implements vscode.Disposable {
  private page?: PagePanel;
  private watch?: FeederWatch;
  private shown?: Shown;
  /** It outlives the panel's tab. */
  private pinned?: Summary;
  private progressTimer?: NodeJS.Timeout;
  private readonly restorer = registerRestorer(VIEW_TYPE, (tab, bookmark) => this.restore(tab, bookmark));

  constructor(private readonly needs: Needs) {}

  /** The feeder whose results are shown, while they have the focus. */
  get activeSource(): vscode.Uri | undefined {
    return this.page?.isActive ? this.shown?.uri : undefined;
  }

  begin(study: StudyName, uri: vscode.Uri): PanelRun {
    this.shown?.controller.abort();
    const bookmark = { uri: uri.toString(), id: randomUUID() };
    const shown = this.adopt(VIEW_TYPE, { state: { source: sourceOf(uri), study, bookmark, pinned: this.pinned } });
    this.page?.show(`Results: ${shown.state.source.name}`);
    this.postState();
    return {
      controller: shown.controller,
      report: (progress) => this.noteProgress(shown, progress),
      finish: (outcome, text): void => {
        if (this.shown !== shown) return;
        shown.state.outcome = outcome;
        shown.solved = fingerprintOf(text, outcome.kind === 'solved' ? outcome.feeder : undefined);
        this.postState();
        this.needs.store.keep(shown);
      },
    };
  }

  /** Leaves the tab open, for VS Code to restore. */
  dispose(): void {
    this.restorer.dispose();
    this.close();
  }

  private adopt(tab: string | vscode.WebviewPanel, kept: KeptResult): Shown {
    const listener = { receive: (message: PageMessage) => this.receive(message), closed: () => this.close() };
    const uri = vscode.Uri.parse(kept.state.bookmark.uri);
    this.page ??= PagePanel.of(tab, uri, this.needs.dist, listener);
    this.watch ??= new FeederWatch(() => this.checkFreshness());
    return (this.shown = { ...kept, uri, controller: new AbortController(), freshness: 'current' });
  }

  private async restore(tab: vscode.WebviewPanel, bookmark: Bookmark): Promise<boolean> {
    const kept = await this.needs.store.recall(bookmark);
    if (this.page) return false;
    this.pinned = kept?.state.pinned;
    const source = { name: fileName(vscode.Uri.parse(bookmark.uri).path) };
    this.adopt(tab, kept ?? { state: { source, bookmark, outcome: { kind: 'cancelled' } } });
    this.watch?.poke(0);
    return true;
  }

  private close(): void {
    this.shown?.controller.abort();
    this.watch?.dispose();
    this.page = this.watch = this.shown = undefined;
  }

  private async receive(message: PageMessage): Promise<unknown> {
    const { shown } = this;
    if (!shown) return undefined;
    // A result that was lost in a reload names no study.
    const { source, study = 'solve', outcome } = shown.state;
    const solved = outcome?.kind === 'solved' ? outcome : undefined;
    switch (message.type) {
      case 'ready':
        return this.postState();
      case 'cancel':
        return shown.controller.abort();
      case 'again': {
        const command = studyNamed(study).editor?.command;
        return command && vscode.commands.executeCommand(command, shown.uri);
      }
      case 'startStudy':
        return vscode.commands.executeCommand('feeder.startStudy', shown.uri);
      case 'pin':
        this.pinned = shown.state.pinned = message.pinned;
        return this.needs.store.keep(shown);
      case 'reveal':
        return reveal(shown.uri, message.place);
      case 'compare':
        return solved && this.compare(shown, solved);
      case 'apply':
        return solved && this.apply(shown, solved.feeder, { changes: settingChanges(solved.feeder, message.settings) });
      case 'applyControls':
        return solved && this.apply(shown, solved.feeder, controlChanges(solved.feeder, message.controls));
      case 'fix': {
        const { client, reader } = this.needs;
        const isUnchanged = (): Promise<boolean> => matches(shown.uri, shown.solved, reader);
        return applyFix(client, await openSource(shown.uri), message.changes, isUnchanged);
      }
      case 'print':
      case 'export': {
        if (!solved) return undefined;
        const { kind, ...found } = solved;
        const pinned = this.pinned?.id === shown.state.bookmark.id ? undefined : this.pinned;
        const report = { study, name: source.name, ...found, pinned };
        return exportReport(report, message.type === 'print' ? 'html' : message.format, shown.uri, this.needs.dist);
      }
      default:
        return undefined;
    }
  }

  private noteProgress(shown: Shown, { stage, done, iteration }: Progress): void {
    const earlier = shown.progress?.iterations ?? [];
    const iterations = iteration
      ? [...earlier.filter(({ period }) => period === iteration.period), iteration]
      : earlier;
    shown.progress = { stage, done, iterations };
    this.progressTimer ??= setTimeout(() => {
      this.progressTimer = undefined;
      this.postProgress();
    }, PROGRESS_MS);
  }

  private async compare(shown: Shown, solved: Solved<Diagnosed>): Promise<void> {
    shown.controller.abort();
    const { signal } = (shown.controller = new AbortController());
    const post = (comparison: Comparison): void => {
      if (this.shown === shown) this.page?.post({ type: 'comparison', comparison });
    };
    try {
      const input = { feeder: solved.feeder, options: settingsOf('solve', shown.uri) };
      const onProgress = ({ stage, done }: Progress): void => post({ kind: 'running', stage, done });
      const { result } = await this.needs.worker.run('compare', input, { signal, onProgress });
      // A method that was cut short would look worse than it is.
      if (signal.aborted) throw new JobCancelled();
      solved.comparison = result.results;
      post({ kind: 'done', methods: solved.comparison });
      this.needs.store.keep(shown);
    } catch (error) {
      const message = error instanceof JobCancelled ? 'The comparison was cancelled.' : messageOf(error);
      post({ kind: 'stopped', message });
    }
  }

  private async apply(shown: Shown, feeder: Feeder, changes: TextChanges): Promise<void> {
    const { reader, store } = this.needs;
    const document = await openSource(shown.uri);
    const count = await applySettings(document, feeder, changes, () => matches(shown.uri, shown.solved, reader));
    if (count === 0) return void vscode.window.showInformationMessage('The text already has these settings.');
    shown.applied = await takeFingerprint(shown.uri, reader);
    if (this.shown === shown) store.keep(shown);
    this.watch?.poke(0);
  }

  private async checkFreshness(): Promise<void> {
    const { shown } = this;
    if (!shown) return;
    // A change in mid-solve is judged once the solve has ended.
    if (!shown.state.outcome) return this.watch?.poke();
    if (shown.state.outcome.kind !== 'solved' && shown.state.outcome.kind !== 'invalid') return;
    const { reader } = this.needs;
    if (isGone(shown.uri)) shown.freshness = 'gone';
    else if (await matches(shown.uri, shown.solved, reader)) shown.freshness = 'current';
    else shown.freshness = (await matches(shown.uri, shown.applied, reader)) ? 'applied' : 'changed';
    if (this.shown === shown) this.page?.post({ type: 'freshness', freshness: shown.freshness });
  }

  private postProgress(): void {
    const { progress, state } = this.shown ?? {};
    if (progress && !state?.outcome) this.page?.post({ type: 'progress', progress });
  }

  private postState(): void {
    if (!this.shown) return;
    this.page?.post({ type: 'state', state: this.shown.state });
    this.page?.post({ type: 'freshness', freshness: this.shown.freshness });
    this.postProgress();
  }
}
