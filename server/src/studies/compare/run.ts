import { METHODS, type Progress, type SolveResult } from '../../engine/core/result.js';
import { createLinearProgram } from '../../engine/lp/highs.js';
import { solveFeeder } from '../../engine/solve.js';
import { isBalancedTree } from '../../network/loops.js';
import { check } from '../check/run.js';
import { inFile } from '../run-study.js';
import type { Run } from '../study-kind.js';
import type { CompareOptions, CompareResult } from './types.js';

/** Each method has the whole time limit, so that none is judged on less time than another. */
export const compare: Run<CompareOptions, CompareResult> = async (feeder, options, context) => {
  const { shouldStop, workerPoolOf, file } = context;
  // Otherwise the first method's time would include loading HiGHS.
  (await createLinearProgram()).dispose();
  const results: SolveResult[] = [];
  const methods = METHODS.filter((method) => method !== 'published' || isBalancedTree(feeder));
  for (const [index, method] of methods.entries()) {
    if (index > 0 && shouldStop?.()) break;
    const onProgress = ({ done }: Progress): void =>
      context.onProgress?.({ stage: `Solving by ${method}`, done: (index + done) / methods.length });
    const result = await solveFeeder(feeder, {
      ...options,
      method,
      onProgress,
      shouldStop,
      pool: workerPoolOf(options.threads),
    });
    results.push({ ...result, diagnostics: inFile(result.diagnostics, file) });
  }
  if (!results.some(({ status }) => status === 'infeasible') || shouldStop?.()) return { results, diagnostics: [] };
  const why = await check(feeder, options, { ...context, secondsLeft: (timeLimit) => timeLimit });
  return { results, ...why };
};
