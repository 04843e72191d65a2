// The limits of an unbalanced feeder. Short of trying every setting, only that they can be met is ever proven.
import { limitReachable } from '../../diagnostics/limit-reachable.js';
import { fixOf } from '../../diagnostics/limit-remedy.js';
import { limitUndecided } from '../../diagnostics/limit-undecided.js';
import { limitUnmet } from '../../diagnostics/limit-unmet.js';
import { breachesIn, type Breach } from '../../diagnostics/limit-violated.js';
import { presentKeepsStores } from '../../diagnostics/schedule-violated.js';
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Feeder } from '../../network/feeder.js';
import type { Period, SolveOptions, SolveResult } from '../core/result.js';
import { Effort } from '../core/effort.js';
import { solveUnbalanced, type UnbalancedSolve } from '../unbalanced/solve/solve-unbalanced.js';
import { unbalancedPeriodFlows } from '../unbalanced/flow/period-flows.js';
import { withChanges } from './changes.js';
import type { Finding, LimitCheck } from './check-limits.js';
import type { CheckOptions } from './patience.js';
import { easing, unmetOf } from './unmet.js';

const MOST_FINDINGS = 10;

export async function checkUnbalanced(feeder: Feeder, options: CheckOptions): Promise<LimitCheck> {
  const { isInterrupted } = new Effort(options);
  const present = violationsAtPresent(feeder, isInterrupted);
  if (presentKeepsStores(feeder) && present?.every(({ violations }) => violations.length === 0))
    return { verdict: 'met', findings: [], isFinal: true };
  if (options.quick) return { verdict: 'undecided', findings: [], isFinal: false };
  const solve = await solveUnbalanced(feeder, { shouldStop: isInterrupted, anyWillDo: true });
  const { status } = solve.result;
  if (status === 'feasible' || status === 'optimal') {
    const hints = breachesIn(feeder, present ?? []).slice(0, MOST_FINDINGS);
    return {
      verdict: 'met',
      findings: hints.map((breach) => ({ diagnostic: hintOn(feeder, breach), fixes: [] })),
      isFinal: true,
    };
  }
  const findings = await whyNot(feeder, solve, isInterrupted);
  return { verdict: status === 'infeasible' ? 'unmet' : 'undecided', findings, isFinal: !isInterrupted() };
}

export async function solveUnbalancedAndExplain(
  feeder: Feeder,
  options: SolveOptions,
): Promise<[SolveResult, Finding[]]> {
  const { isInterrupted } = new Effort(options);
  const solve = await solveUnbalanced(feeder, options);
  return [solve.result, solve.nearest ? await whyNot(feeder, solve, isInterrupted) : []];
}

async function whyNot(
  feeder: Feeder,
  { result, nearest }: UnbalancedSolve,
  shouldStop: () => boolean,
): Promise<Finding[]> {
  const isProven = result.status === 'infeasible';
  const breaches = breachesIn(feeder, nearest ?? []);
  if (!nearest || breaches.length === 0 || (shouldStop() && !isProven)) {
    const diagnostics = result.diagnostics.length > 0 ? result.diagnostics : [limitUndecided(feeder)];
    return diagnostics.map((diagnostic) => ({ diagnostic, fixes: [] }));
  }
  const changes = breaches.flatMap(easing);
  // The nearest settings meet the eased limits, but the fix clears the warning only if the search finds some again.
  const eased = await solveUnbalanced(withChanges(feeder, changes), { shouldStop, anyWillDo: true });
  return breaches.slice(0, MOST_FINDINGS).map((breach) => ({
    diagnostic: limitUnmet(feeder, unmetOf(feeder, nearest, breach), isProven),
    fixes: eased.result.periods.length > 0 ? [fixOf(changes, breach.statement)] : [],
  }));
}

function violationsAtPresent(feeder: Feeder, shouldStop: () => boolean): Pick<Period, 'violations'>[] | undefined {
  const flowIn = unbalancedPeriodFlows(feeder);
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
  if (worst.kind !== 'rating' || 'lowPu' in statement || !statement.rating) return hint();
  const { rating } = statement;
  return hint({
    requirement: { kind: 'rating', branch: statement, ...rating },
    bus: statement.to,
    reached: worst.loading * rating.value,
  });
}
