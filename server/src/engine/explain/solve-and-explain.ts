import { limitUndecided } from '../../diagnostics/limit-undecided.js';
import type { Feeder } from '../../network/feeder.js';
import type { SolveResult } from '../core/result.js';
import type { EngineOptions } from '../balanced/solve/engine.js';
import { solveFeeder } from '../solve.js';
import { findingsOf, withFixesAsNotes } from './check-limits.js';
import { explainInfeasible } from './explain-infeasible.js';
import { Patience } from './patience.js';
import { solveUnbalancedAndExplain } from './unbalanced.js';

/** Solves, and says why where there is no answer. */
export async function solveAndExplain(feeder: Feeder, options: EngineOptions = {}): Promise<SolveResult> {
  if (feeder.system === 'unbalanced') {
    const [result, findings] = await solveUnbalancedAndExplain(feeder, options);
    return { ...result, diagnostics: [...result.diagnostics, ...findings.map(withFixesAsNotes)] };
  }
  const result = await solveFeeder(feeder, options);
  if (result.status === 'unknown') result.diagnostics.push(limitUndecided(feeder));
  if (result.status === 'infeasible') {
    const { timeLimit, shouldStop } = options;
    const patience = new Patience({ shouldStop, timeLimit: timeLimit && timeLimit - result.seconds });
    result.diagnostics.push(...findingsOf(feeder, await explainInfeasible(feeder, patience)).map(withFixesAsNotes));
  }
  return result;
}
