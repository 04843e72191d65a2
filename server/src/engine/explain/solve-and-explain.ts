import { limitUndecided } from '../../diagnostics/limit-undecided.js';
import type { Feeder } from '../../network/feeder.js';
import { isBalancedTree } from '../../network/loops.js';
import type { EngineOptions } from '../core/job.js';
import type { SolveResult } from '../core/result.js';
import { solveFeeder } from '../solve.js';
import { whyInfeasible, withFixesAsNotes, type Finding } from './check-limits.js';
import { whyUnmet } from './unbalanced.js';
import { WorkBudget } from './work-budget.js';

/** Solves. Where there is no answer, it gives the nearest settings and says why. */
export async function solveAndExplain(feeder: Feeder, options: EngineOptions = {}): Promise<SolveResult> {
  const result = await solveFeeder(feeder, options, { nearest: true });
  const { timeLimit, shouldStop } = options;
  const workBudget = new WorkBudget({ shouldStop, timeLimit: timeLimit && timeLimit - result.seconds });
  const findings = await whyNoAnswer(feeder, result, workBudget);
  return { ...result, diagnostics: [...result.diagnostics, ...findings.map(withFixesAsNotes)] };
}

async function whyNoAnswer(feeder: Feeder, result: SolveResult, workBudget: WorkBudget): Promise<Finding[]> {
  const { status, nearest, diagnostics } = result;
  if (status !== 'infeasible' && status !== 'unknown') return [];
  if (!isBalancedTree(feeder) && nearest) return whyUnmet(feeder, result, workBudget.isInterrupted);
  if (isBalancedTree(feeder) && status === 'infeasible') return whyInfeasible(feeder, workBudget, nearest?.periods);
  const hasReason = diagnostics.some(({ severity }) => severity !== 'info');
  return hasReason && !nearest ? [] : [{ diagnostic: limitUndecided(feeder), fixes: [] }];
}
