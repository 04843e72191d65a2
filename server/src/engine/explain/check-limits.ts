import { limitInfeasible, subjectOf } from '../../diagnostics/limit-infeasible.js';
import type { Explained } from '../../diagnostics/limit-problem.js';
import { limitReachable } from '../../diagnostics/limit-reachable.js';
import { fixOf, type Fix } from '../../diagnostics/limit-remedy.js';
import { limitUndecided } from '../../diagnostics/limit-undecided.js';
import { placeOf } from '../../diagnostics/phrases.js';
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Feeder } from '../../network/feeder.js';
import { explainInfeasible } from './explain-infeasible.js';
import { tryHorizon } from './horizon.js';
import { Patience, type CheckOptions } from './patience.js';
import { breachesAtPresent } from './present.js';
import { Trials, type Verdict } from './trials.js';
import { checkUnbalanced } from './unbalanced.js';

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

/** Whether any schedule meets the limits. If none does, why; if one does, which limits the present settings break. */
export async function checkLimits(feeder: Feeder, options: CheckOptions = {}): Promise<LimitCheck> {
  if (feeder.system === 'unbalanced') return checkUnbalanced(feeder, options);
  const patience = new Patience(options);
  const { verdict, notes } = await Trials.of(feeder, patience, async (trials) => {
    const trial = await tryHorizon(trials, 'verdict');
    const breaches = trial.verdict === 'met' ? breachesAtPresent(trials, trial.schedule) : [];
    return { verdict: trial.verdict, notes: breaches.map((breach) => limitReachable(feeder, breach)) };
  });
  if (verdict === 'undecided') notes.push(limitUndecided(feeder));
  const findings =
    verdict === 'unmet'
      ? findingsOf(feeder, await explainInfeasible(feeder, patience))
      : notes.map((diagnostic) => ({ diagnostic, fixes: [] }));
  return { verdict, findings, isFinal: !patience.isInterrupted() && (verdict === 'met' || patience.sufficed) };
}

export function findingsOf(feeder: Feeder, explained: readonly Explained[]): Finding[] {
  return explained.map((each) => ({
    diagnostic: limitInfeasible(feeder, each),
    fixes: each.remedies.map((changes) => fixOf(changes, subjectOf(feeder, each.problem))),
  }));
}

/** Outside the editor, a fix is a note on the statement that it would change. */
export function withFixesAsNotes({ diagnostic, fixes }: Finding): Diagnostic {
  const notes = fixes.map(({ inFull, changes }) => ({ ...placeOf(changes[0].element), message: `Fix: ${inFull}.` }));
  return notes.length > 0 ? { ...diagnostic, related: [...notes, ...(diagnostic.related ?? [])] } : diagnostic;
}
