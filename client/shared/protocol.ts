// What the page and its host say to each other. All of it must survive JSON.
import type { Diagnostic } from '../../server/src/diagnostics/diagnostic.js';
import type { Change } from '../../server/src/diagnostics/limit-problem.js';
import type { Place } from '../../server/src/network/place.js';
import type { Feeder } from '../../server/src/network/feeder.js';
import type { Iteration, Settings } from '../../server/src/engine/core/result.js';
import type { ControlSettings } from '../../server/src/engine/tune/result.js';
import type { Digest, MethodDigest } from '../../server/src/present/digest.js';
import type { Circumstances, Diagnosed } from '../../server/src/present/report.js';
import type { Summary } from '../../server/src/present/summary.js';
import type { StudyName } from '../../server/src/studies/registry.js';

export interface Solved<Shown extends Diagnosed = Digest> extends Circumstances {
  kind: 'solved';
  feeder: Feeder;
  /** Its diagnostics include the reader's. */
  result: Shown;
  comparison?: MethodDigest[];
}

export interface Previewed {
  kind: 'preview';
  /** While the text has errors, the last feeder that had none. */
  feeder: Feeder;
  diagnostics: Diagnostic[];
}

export type Outcome =
  | Solved<Diagnosed>
  | Previewed
  | { kind: 'invalid'; diagnostics: Diagnostic[] }
  | { kind: 'cancelled' }
  | { kind: 'failed'; message: string };

export interface SourceFile {
  name: string;
  /** What diagnostics in this file have as their `file`. */
  path?: string;
  /** It is another tool's file, which nothing may edit. */
  isModel?: boolean;
}

/** What a host needs to bring its page back after the window is reloaded. The page keeps it. */
export interface Bookmark {
  uri: string;
  /** Names one solve or one preview. The reader's place in the page is kept while this stays the same. */
  id: string;
}

export interface PageState {
  source: SourceFile;
  /** Absent in a preview. */
  study?: StudyName;
  bookmark?: Bookmark;
  /** Absent while the solve runs. */
  outcome?: Outcome;
  /** The result that the reader has pinned: this one, or an earlier one. */
  pinned?: Summary;
}

export interface PageProgress {
  stage: string;
  done: number;
  /** Those of the period that is being solved. */
  iterations: Iteration[];
}

/**
 * How the text stands to the one that was solved. `applied` is that text with this page's settings written in.
 * `gone` is an untitled text that is no longer open.
 */
export type Freshness = 'current' | 'changed' | 'applied' | 'gone';

export type Comparison =
  | { kind: 'running'; stage: string; done: number }
  | { kind: 'done'; methods: MethodDigest[] }
  | { kind: 'stopped'; message: string };

export type HostMessage =
  | { type: 'state'; state: PageState }
  | { type: 'progress'; progress: PageProgress }
  | { type: 'freshness'; freshness: Freshness }
  | { type: 'comparison'; comparison: Comparison };

export type PageMessage =
  /** Sent each time the page loads. */
  | { type: 'ready' }
  | { type: 'reveal'; place: Place }
  | { type: 'cancel' }
  | { type: 'optimize' }
  /** Runs the study that is shown once more. */
  | { type: 'again' }
  /** Writes a study that includes the model which is shown. */
  | { type: 'startStudy' }
  /** Without `pinned`, it unpins. */
  | { type: 'pin'; pinned?: Summary }
  | { type: 'compare' }
  | { type: 'apply'; settings: Settings }
  /** Writes a tuning's settings into the statements of the controls. */
  | { type: 'applyControls'; controls: Record<string, ControlSettings> }
  /** Makes one of the fixes that a problem offers. */
  | { type: 'fix'; changes: Change[] }
  /** A webview cannot print, so the host saves the report, and offers to open it in a browser. */
  | { type: 'print' }
  /** `format` is one of the study's files. */
  | { type: 'export'; format: string };
