import { controlsHunt } from '../../diagnostics/controls-hunt.js';
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { withFailingBuses } from '../../diagnostics/failing-buses.js';
import { limitInfeasible, subjectOf } from '../../diagnostics/limit-infeasible.js';
import { limitReachable } from '../../diagnostics/limit-reachable.js';
import { fixOf, type Fix } from '../../diagnostics/limit-remedy.js';
import { limitUndecided } from '../../diagnostics/limit-undecided.js';
import type { Feeder } from '../../network/feeder.js';
import { isBalancedTree } from '../../network/loops.js';
import { hasControls } from '../../network/sensing.js';
import { runToday } from '../core/baseline.js';
import { Effort } from '../core/effort.js';
import type { Period } from '../core/result.js';
import { presentKeepsRanges } from '../core/setpoint.js';
import { evaluatorOf } from '../evaluator-of.js';
import { nearestPeriods } from '../solve.js';
import { Exemptions } from './exemptions.js';
import { explainInfeasible } from './explain-infeasible.js';
import { tryHorizon } from './horizon.js';
import { breachesAtPresent } from './present.js';
import { Trials, type Verdict } from './trials.js';
import { checkUnbalanced } from './unbalanced.js';
import { WorkBudget, type CheckOptions } from './work-budget.js';

export type { Fix };

export interface Finding {
  diagnostic: Diagnostic;
  fixes: Fix[];
}

export interface LimitCheck {
  verdict: Verdict;
  findings: Finding[];
  /** False where more work might say more. */
  isFinal: boolean;
}

/** Whether any schedule meets the limits. If none does, why; if one does, which limits are broken today. */
export async function checkLimits(feeder: Feeder, options: CheckOptions = {}): Promise<LimitCheck> {
  const effort = new Effort(options);
  const today = hasControls(feeder) ? runToday(evaluatorOf(feeder), effort.isInterrupted) : undefined;
  const rest = { ...options, timeLimit: options.timeLimit && Math.max(effort.secondsLeft, Number.MIN_VALUE) };
  const check = await (isBalancedTree(feeder)
    ? checkBalanced(feeder, rest)
    : checkUnbalanced(feeder, rest, today?.isPermitted ?? (!hasControls(feeder) && presentKeepsRanges(feeder))));
  const hunts = controlsHunt(feeder, today?.hunts ?? []).map((diagnostic) => ({ diagnostic, fixes: [] }));
  return { ...check, findings: [...check.findings, ...hunts] };
}

async function checkBalanced(feeder: Feeder, options: CheckOptions): Promise<LimitCheck> {
  const workBudget = new WorkBudget(options);
  const { verdict, notes } = await Trials.of(feeder, workBudget, async (trials) => {
    const trial = await tryHorizon(trials, 'verdict');
    const breaches =
      trial.verdict === 'met' && !feeder.allowExistingViolations ? breachesAtPresent(trials, trial.schedule) : [];
    return { verdict: trial.verdict, notes: breaches.map((breach) => limitReachable(feeder, breach)) };
  });
  if (verdict === 'undecided') notes.push(limitUndecided(feeder));
  const findings =
    verdict === 'unmet'
      ? await whyInfeasible(feeder, workBudget)
      : notes.map((diagnostic) => ({ diagnostic, fixes: [] }));
  // A quick check lacks the fixes that rest on the nearest settings.
  const isComplete = verdict === 'met' || (workBudget.sufficed && !workBudget.isQuick);
  return { verdict, findings, isFinal: !workBudget.isInterrupted() && isComplete };
}

/** For a balanced feeder that is proven to have no answer. `nearest` is sought if it is not given. */
export async function whyInfeasible(feeder: Feeder, workBudget: WorkBudget, nearest?: Period[]): Promise<Finding[]> {
  const explained = await explainInfeasible(feeder, workBudget);
  if (!workBudget.isQuick && !workBudget.isInterrupted())
    nearest ??= await nearestPeriods(feeder, workBudget.isInterrupted);
  const exemptions = nearest && new Exemptions(feeder, nearest, workBudget.isInterrupted);
  return explained.map((each) => {
    const subject = subjectOf(feeder, each.problem);
    const isLimit = each.problem.kind === 'shortfall' || each.problem.kind === 'storage';
    const remedies = exemptions?.around(each.remedies, isLimit ? subject : undefined) ?? each.remedies;
    const diagnostic = withFailingBuses(limitInfeasible(feeder, each), exemptions?.violationsOf(subject) ?? []);
    return { diagnostic, fixes: remedies.map((changes) => fixOf(changes, subject)) };
  });
}
