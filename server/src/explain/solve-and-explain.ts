import { limitInfeasible } from '../findings/limit-infeasible.js';
import { limitUndecided } from '../findings/limit-undecided.js';
import type { Feeder } from '../network/feeder.js';
import type { SolveResult } from '../network/result.js';
import type { EngineOptions } from '../solve/engine.js';
import { solveFeeder } from '../solve/solve.js';

/** Solves, and says why where there is no answer. */
export async function solveAndExplain(feeder: Feeder, options: EngineOptions = {}): Promise<SolveResult> {
  const result = await solveFeeder(feeder, options);
  if (result.status === 'infeasible') result.diagnostics.push(limitInfeasible(feeder));
  if (result.status === 'unknown') result.diagnostics.push(limitUndecided(feeder));
  return result;
}
