import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { SolveOptions } from '../../engine/core/result.js';

export type CheckOptions = Pick<SolveOptions, 'timeLimit' | 'shouldStop'>;

export interface CheckResult {
  diagnostics: Diagnostic[];
}
