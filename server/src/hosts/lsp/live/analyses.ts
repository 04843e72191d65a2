import type { LangiumDocument } from 'langium';
import { WorkerHost } from '../../worker/host.js';
import { readingOf, type Reading } from '../reading.js';
import type { FeederSharedServices } from '../services.js';
import { Analysis, type Workers } from './analysis.js';
import { workerScript } from './worker-script.js';

/** A cancelled job that has not returned by then loses its worker. */
const GRACE_MS = 500;

const ofServer = new WeakMap<FeederSharedServices, Analyses>();

export function analysesOf(shared: FeederSharedServices): Analyses {
  const analyses = ofServer.get(shared) ?? new Analyses(shared);
  ofServer.set(shared, analyses);
  return analyses;
}

/** One analysis for each open document: that of its latest reading. */
export class Analyses {
  onFindings?: (document: LangiumDocument) => void;
  /** A document's feeder has changed though its text has not, as when an included file is edited. */
  onUnseenChange?: () => void;
  private readonly seen = new WeakMap<LangiumDocument, { reading: Reading; version: number }>();
  private readonly running = new Map<string, { reading: Reading; analysis: Analysis }>();
  private readonly workers?: Workers;

  constructor(private readonly shared: FeederSharedServices) {
    const script = workerScript();
    if (script) this.workers = { quick: new WorkerHost(script, GRACE_MS), slow: new WorkerHost(script, GRACE_MS) };
  }

  /** Starts it if need be. There is none while the text has errors. */
  of(document: LangiumDocument): Analysis | undefined {
    const uri = document.uri.toString();
    const reading = readingOf(document, this.shared);
    const current = this.running.get(uri);
    if (current?.reading === reading) return current.analysis;
    this.cancel(uri);
    const { version } = document.textDocument;
    const before = this.seen.get(document);
    this.seen.set(document, { reading, version });
    if (before && before.reading !== reading && before.version === version) this.onUnseenChange?.();
    if (!reading.feeder || !this.workers) return undefined;
    const analysis = new Analysis(reading.feeder, !reading.leavesLimitsOpen, this.workers, {
      onFindings: () => this.onFindings?.(document),
      onFailure: (error) => this.shared.lsp.Connection?.console.error(`The check of ${uri} failed: ${String(error)}`),
    });
    this.running.set(uri, { reading, analysis });
    return analysis;
  }

  /** Cancels the analyses that rest on a file. */
  cancelAllUsing(uri: string): void {
    for (const [key, { reading }] of this.running)
      if (key === uri || reading.dependencies.includes(uri)) this.cancel(key);
  }

  private cancel(uri: string): void {
    this.running.get(uri)?.analysis.cancel();
    this.running.delete(uri);
  }
}
