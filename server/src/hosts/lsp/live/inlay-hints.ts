import { setTimeout as delay } from 'node:timers/promises';
import type { LangiumDocument } from 'langium';
import type { InlayHintProvider } from 'langium/lsp';
import type { InlayHint, InlayHintParams } from 'vscode-languageserver';
import type { Optimum } from '../../../engine/explain/spans.js';
import { openDocument, readingOf } from '../reading.js';
import type { FeederSharedServices } from '../services.js';
import { analysesOf } from './analyses.js';
import type { Analysis } from './analysis.js';
import { hintsFor } from './labels.js';

/** The editor keeps its hints until it is answered, so a short wait for the optimum spares a flicker. */
const OPTIMUM_WAIT_MS = 500;

interface Settings {
  inlayHints?: { voltages?: boolean; taps?: boolean; volts?: boolean };
}

export class FeederInlayHints implements InlayHintProvider {
  /** The analyses whose optimum came too late for some request. */
  private readonly overdue = new WeakSet<Analysis>();

  constructor(private readonly shared: FeederSharedServices) {
    shared.workspace.ConfigurationProvider.onConfigurationSectionUpdate(() => refreshInlayHints(shared));
  }

  async getInlayHints(document: LangiumDocument, params: InlayHintParams): Promise<InlayHint[]> {
    const { range, textDocument } = params;
    const { feeder, path } = readingOf(document, this.shared);
    const analysis = analysesOf(this.shared).of(document);
    if (!feeder || !analysis) return [];
    const { voltages = true, taps = true, volts } = (await this.settingsOf(document))?.inlayHints ?? {};
    const [present, optimum] = await Promise.all([
      voltages ? analysis.presentVoltages() : undefined,
      taps ? this.optimumSoon(analysis) : undefined,
    ]);
    if (analysis.isCancelled) {
      // The editor asks again only if this text changed, and misses a refresh that comes before its first answer.
      const latest = await openDocument(textDocument.uri, this.shared);
      return latest ? this.getInlayHints(latest, params) : [];
    }
    const isShown = (file: string | undefined, line: number): boolean =>
      file === path && range.start.line <= line && line <= range.end.line;
    return hintsFor(volts ? { ...feeder, showsVolts: true } : feeder, { present, optimum }, isShown);
  }

  private async optimumSoon(analysis: Analysis): Promise<Optimum | undefined> {
    const optimum = analysis.optimum();
    const first = await Promise.race([optimum, delay(OPTIMUM_WAIT_MS, 'late' as const, { ref: false })]);
    if (first !== 'late') return first;
    if (!this.overdue.has(analysis)) void optimum.then((found) => found && refreshInlayHints(this.shared));
    this.overdue.add(analysis);
    return undefined;
  }

  /** A client without settings answers with an error. */
  private settingsOf({ uri }: LangiumDocument): Promise<Settings | null> | undefined {
    const item = { scopeUri: uri.toString(), section: 'feeder' };
    return this.shared.lsp.Connection?.workspace.getConfiguration(item).catch(() => null);
  }
}

/** A client that cannot refresh answers with an error, and asks again at the next edit. */
export function refreshInlayHints({ lsp }: FeederSharedServices): void {
  lsp.Connection?.languages.inlayHint.refresh().catch(() => undefined);
}
