// The limits of an unbalanced or meshed feeder. Short of trying every setting, only that they can be met is ever proven.
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { limitReachable } from '../../diagnostics/limit-reachable.js';
import { fixOf } from '../../diagnostics/limit-remedy.js';
import { limitUndecided } from '../../diagnostics/limit-undecided.js';
import { limitUnmet } from '../../diagnostics/limit-unmet.js';
import { breachesIn, worstFirst, type Breach } from '../../diagnostics/limit-violated.js';
import type { Feeder } from '../../network/feeder.js';
import { Effort } from '../core/effort.js';
import type { Period, SolveResult } from '../core/result.js';

import { presentKeepsStores } from '../core/stores.js';
import { todayFlows } from '../run-flow.js';
import { solveFeeder } from '../solve.js';
import type { Finding, LimitCheck } from './check-limits.js';
import { Exemptions, widenedFor } from './exemptions.js';
import { unmetOf } from './unmet.js';
import type { CheckOptions } from './work-budget.js';

const MOST_FINDINGS = 10;

/** Today's settings prove that the limits can be met only if an answer may have them. */
export async function checkUnbalanced(
  feeder: Feeder,
  options: CheckOptions,
  isTodayPermitted: boolean,
): Promise<LimitCheck> {
  const { isInterrupted } = new Effort(options);
  const present = violationsToday(feeder, isInterrupted);
  if (isTodayPermitted && presentKeepsStores(feeder) && present?.every(({ violations }) => violations.length === 0))
    return { verdict: 'met', findings: [], isFinal: true };
  if (options.quick) return { verdict: 'undecided', findings: [], isFinal: false };
  const result = await solveFeeder(feeder, { shouldStop: isInterrupted }, { nearest: true, anyWillDo: true });
  const { status } = result;
  if (status === 'feasible' || status === 'optimal') {
    const hints = worstFirst(breachesIn(feeder, present ?? [])).slice(0, MOST_FINDINGS);
    return {
      verdict: 'met',
      findings: hints.map((breach) => ({ diagnostic: hintOn(feeder, breach), fixes: [] })),
      isFinal: true,
    };
  }
  const findings = whyUnmet(feeder, result, isInterrupted);
  return { verdict: status === 'infeasible' ? 'unmet' : 'undecided', findings, isFinal: !isInterrupted() };
}

/** For a result without an answer: what its nearest settings break, the worst first. */
export function whyUnmet(feeder: Feeder, result: SolveResult, shouldStop: () => boolean): Finding[] {
  const isProven = result.status === 'infeasible';
  const nearest = result.nearest?.periods ?? [];
  const breaches = worstFirst(breachesIn(feeder, nearest));
  if (breaches.length === 0 || (shouldStop() && !isProven)) {
    const reasons = result.nearest ? [] : result.diagnostics;
    return (reasons.length > 0 ? reasons : [limitUndecided(feeder)]).map((diagnostic) => ({ diagnostic, fixes: [] }));
  }
  const exemptions = new Exemptions(feeder, nearest, shouldStop);
  const widening = breaches.flatMap(widenedFor);
  return breaches.slice(0, MOST_FINDINGS).map((breach) => ({
    diagnostic: limitUnmet(feeder, unmetOf(feeder, nearest, breach), isProven),
    fixes: exemptions.around([widening], breach.statement).map((changes) => fixOf(changes, breach.statement)),
  }));
}

function violationsToday(feeder: Feeder, shouldStop: () => boolean): Pick<Period, 'violations'>[] | undefined {
  const flowIn = todayFlows(feeder);
  const periods: Pick<Period, 'violations'>[] = [];
  while (periods.length < feeder.horizon.periods) {
    const period = shouldStop() ? undefined : flowIn(periods.length);
    if (!period) return undefined;
    periods.push({ violations: period.violations });
  }
  return periods;
}

function hintOn(feeder: Feeder, { statement, period, worst }: Breach): Diagnostic {
  const hint = (about?: Parameters<typeof limitReachable>[1]['worst']): Diagnostic =>
    limitReachable(feeder, { period, worst: about, moved: [] });
  if (worst.kind === 'voltage' && 'lowPu' in statement) {
    const { bus, phase, voltagePu: reached, limitPu: value } = worst;
    const requirement = { kind: reached < value ? 'low' : 'high', limit: statement, value } as const;
    return hint({ requirement, bus, phase, reached });
  }
  if (worst.kind === 'exchange' && 'unit' in statement) {
    const { bus, direction, unit, limit: value, value: reached } = worst;
    return hint({ requirement: { kind: 'exchange', limit: statement, direction, unit, value }, bus, reached });
  }
  if (worst.kind !== 'rating' || !('name' in statement) || !statement.rating) return hint();
  const { rating } = statement;
  return hint({
    requirement: { kind: 'rating', branch: statement, ...rating },
    bus: statement.to,
    reached: worst.loading * rating.value,
  });
}
