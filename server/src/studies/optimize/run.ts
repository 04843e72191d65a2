import { solveAndExplain } from '../../engine/explain/solve-and-explain.js';
import type { Run } from '../study-kind.js';
import type { OptimizeOptions, SolveResult } from './types.js';

export const optimize: Run<OptimizeOptions, SolveResult> = (feeder, options, context) => {
  const { onProgress, shouldStop, secondsLeft, workerPoolOf } = context;
  const timeLimit = secondsLeft(options.timeLimit);
  return solveAndExplain(feeder, {
    ...options,
    timeLimit,
    onProgress,
    shouldStop,
    pool: workerPoolOf(options.threads),
  });
};
