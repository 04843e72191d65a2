import type { Place } from '../network/place.js';

export type Severity = 'error' | 'warning' | 'info' | 'hint';

export interface RelatedPlace extends Place {
  message: string;
}

export interface Diagnostic extends Place {
  severity: Severity;
  /** Stable, and listed in docs/reference/diagnostics.md. */
  code: string;
  message: string;
  related?: RelatedPlace[];
  /** The buses and the branches that it is about, the one that matters most first. */
  buses?: string[];
  branches?: string[];
  /** Counted from 1. */
  period?: number;
}

/** Begins each related note that is a fix. */
export const FIX_PREFIX = 'Fix: ';

/** Where a problem of the file as a whole is shown. */
export const START_OF_FILE: Place = { line: 1, column: 1, endLine: 1, endColumn: 1 };

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error');
}
