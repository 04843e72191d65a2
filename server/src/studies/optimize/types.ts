import type * as engine from '../../engine/core/result.js';

export type OptimizeOptions = Omit<engine.SolveOptions, 'onProgress' | 'shouldStop'>;

/** `invalid` is for input with errors, which was not solved. */
export type Status = engine.Status | 'invalid';

export interface SolveResult extends Omit<engine.SolveResult, 'status'> {
  status: Status;
}
