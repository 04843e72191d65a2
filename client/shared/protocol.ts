// What the results page and its host say to each other. All of it must survive JSON.
import type { Diagnostic, Place } from '../../server/src/network/diagnostic.js';
import type { Feeder } from '../../server/src/network/feeder.js';
import type { Progress, SolveResult } from '../../server/src/network/result.js';

export interface Solved {
  kind: 'solved';
  feeder: Feeder;
  /** Its diagnostics include the reader's. */
  result: SolveResult;
  /** The user stopped the solve, and this is what it had found. */
  cancelled: boolean;
}

export type Outcome =
  Solved | { kind: 'invalid'; diagnostics: Diagnostic[] } | { kind: 'cancelled' } | { kind: 'failed'; message: string };

export interface SourceFile {
  name: string;
  /** What diagnostics in this file have as their `file`. */
  path?: string;
}

export interface PageState {
  source: SourceFile;
  /** Absent while the solve runs. */
  outcome?: Outcome;
}

export type HostMessage =
  | { type: 'state'; state: PageState }
  | { type: 'progress'; progress: Progress }
  /** The text is no longer the one that was solved. */
  | { type: 'stale' };

export type PageMessage =
  /** Sent each time the page loads, which is also each time it comes back into view. */
  { type: 'ready' } | { type: 'reveal'; place: Place } | { type: 'cancel' } | { type: 'optimize' };
