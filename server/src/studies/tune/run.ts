import { ProofTooLarge, tuneFeeder } from '../../engine/tune/tune.js';
import { OptionError } from '../options.js';
import type { Run } from '../study-kind.js';
import type { TuneOptions, TuneResult } from './types.js';

export const tune: Run<TuneOptions, TuneResult> = async (feeder, options, context) => {
  const { onProgress, shouldStop, secondsLeft, workerPoolOf } = context;
  const timeLimit = secondsLeft(options.timeLimit);
  try {
    return await tuneFeeder(feeder, { ...options, timeLimit, onProgress, shouldStop, pool: workerPoolOf() });
  } catch (error) {
    throw error instanceof ProofTooLarge ? new OptionError(error.message, 'prove') : error;
  }
};
