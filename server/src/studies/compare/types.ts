import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { SolveResult } from '../../engine/core/result.js';
import type { OptimizeOptions } from '../optimize/types.js';

export type CompareOptions = Omit<OptimizeOptions, 'method'>;

export interface CompareResult<Each = SolveResult> {
  /** One for each method. Those not yet begun when it is stopped are left out. */
  results: Each[];
  diagnostics: Diagnostic[];
}
