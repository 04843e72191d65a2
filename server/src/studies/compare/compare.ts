import type { Feeder } from '../../network/feeder.js';
import { METHODS, type Progress, type SolveResult } from '../../engine/core/result.js';
import type { EngineOptions } from '../../engine/balanced/solve/engine.js';
import { createLinearProgram } from '../../engine/lp/highs.js';
import { solveFeeder } from '../../engine/solve.js';

/** Every method's result, each under the same options. Those not yet begun when it is stopped are left out. */
export async function compareMethods(feeder: Feeder, options: EngineOptions = {}): Promise<SolveResult[]> {
  // Otherwise the first method's time would include loading HiGHS.
  (await createLinearProgram()).dispose();
  const results: SolveResult[] = [];
  const methods = METHODS.filter((method) => method !== 'published' || feeder.system !== 'unbalanced');
  for (const [index, method] of methods.entries()) {
    if (index > 0 && options.shouldStop?.()) break;
    const onProgress = ({ done }: Progress): void =>
      options.onProgress?.({ stage: `Solving by ${method}`, done: (index + done) / methods.length });
    results.push(await solveFeeder(feeder, { ...options, method, onProgress }));
  }
  return results;
}
