import { busUnlimited } from '../../diagnostics/bus-unlimited.js';
import { withFixesAsNotes } from '../../diagnostics/fix-notes.js';
import { limitUndecided } from '../../diagnostics/limit-undecided.js';
import type { Feeder } from '../../network/feeder.js';
import { isBalancedTree } from '../../network/loops.js';
import { solveAndAppraise } from '../appraisal/solve-and-appraise.js';
import type { EngineOptions } from '../core/job.js';
import type { SolveResult } from '../core/result.js';
import { whyInfeasible, type Finding } from './check-limits.js';
import { whyUnmet } from './unbalanced.js';
import { WorkBudget } from './work-budget.js';

/**
 * Solves, and appraises the answer. Where there is none, it gives the nearest settings and says why.
 * With `keepsChanges`, the note of each fix has the changes that make it.
 */
export async function solveAndExplain(
  feeder: Feeder,
  options: EngineOptions = {},
  keepsChanges = false,
): Promise<SolveResult> {
  const result = await solveAndAppraise(feeder, options);
  const { timeLimit, shouldStop } = options;
  const workBudget = new WorkBudget({ shouldStop, timeLimit: timeLimit && timeLimit - result.seconds });
  const findings = await whyNoAnswer(feeder, result, workBudget);
  if (result.unlimited) findings.push(busUnlimited(feeder, result.unlimited));
  return { ...result, diagnostics: [...result.diagnostics, ...withFixesAsNotes(findings, keepsChanges)] };
}

async function whyNoAnswer(feeder: Feeder, result: SolveResult, workBudget: WorkBudget): Promise<Finding[]> {
  const { status, nearest, diagnostics } = result;
  if (status !== 'infeasible' && status !== 'unknown') return [];
  if (!isBalancedTree(feeder) && (nearest || status === 'infeasible'))
    return whyUnmet(feeder, result, workBudget.isInterrupted);
  if (isBalancedTree(feeder) && status === 'infeasible') return whyInfeasible(feeder, workBudget, nearest?.periods);
  const hasReason = diagnostics.some(({ severity }) => severity !== 'info');
  return hasReason && !nearest ? [] : [{ diagnostic: limitUndecided(feeder), fixes: [] }];
}
