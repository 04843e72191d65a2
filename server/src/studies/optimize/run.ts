import { limitClosedBy } from '../../engine/appraisal/margin.js';
import { solveAndExplain } from '../../engine/explain/solve-and-explain.js';
import { OptionError } from '../options.js';
import type { Run } from '../study-kind.js';
import type { OptimizeOptions, SolveResult } from './types.js';

export const optimize: Run<OptimizeOptions, SolveResult> = (feeder, options, context) => {
  const { onProgress, shouldStop, secondsLeft, workerPoolOf, appliesFixes } = context;
  const closed = options.margin ? limitClosedBy(feeder, options.margin) : undefined;
  if (closed) {
    const band = `${closed.lowPu}..${closed.highPu} pu`;
    throw new OptionError(
      `A margin of ${options.margin} pu on each side leaves nothing of the limit ${band}.`,
      'margin',
    );
  }
  const timeLimit = secondsLeft(options.timeLimit);
  const pool = workerPoolOf(options.threads);
  return solveAndExplain(feeder, { ...options, timeLimit, onProgress, shouldStop, pool }, appliesFixes);
};
