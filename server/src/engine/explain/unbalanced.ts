// Whether the limits of an unbalanced or meshed feeder can be met, and if not, why.
import { causeName } from '../../diagnostics/cause-name.js';
import { groupByCause } from '../../diagnostics/causes.js';
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { withFailingBuses } from '../../diagnostics/failing-buses.js';
import { limitInfeasible } from '../../diagnostics/limit-infeasible.js';
import type { Change, DeviceState, LimitProblem } from '../../diagnostics/limit-problem.js';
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
import { fewestExtraTaps } from './remedies.js';
import { unmetOf } from './unmet.js';
import { WhatIf } from './what-if.js';
import type { CheckOptions } from './work-budget.js';

const MOST_FINDINGS = 10;
const MOST_UNFIXED = 2;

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
  const findings = await whyUnmet(feeder, result, isInterrupted);
  return { verdict: status === 'infeasible' ? 'unmet' : 'undecided', findings, isFinal: !isInterrupted() };
}

/** For a result without an answer: one finding for each cause of what its nearest settings break, the worst first. */
export async function whyUnmet(feeder: Feeder, result: SolveResult, shouldStop: () => boolean): Promise<Finding[]> {
  const isProven = result.status === 'infeasible';
  const nearest = result.nearest?.periods ?? [];
  const breaches = worstFirst(breachesIn(feeder, nearest));
  if (isProven && breaches.length === 0) return [{ diagnostic: withoutNearest(feeder, result, shouldStop), fixes: [] }];
  if (breaches.length === 0 || (shouldStop() && !isProven)) {
    const reasons = result.nearest ? [] : result.diagnostics;
    return (reasons.length > 0 ? reasons : [limitUndecided(feeder)]).map((diagnostic) => ({ diagnostic, fixes: [] }));
  }
  const exemptions = new Exemptions(feeder, nearest, shouldStop);
  const widening = breaches.flatMap(widenedFor);
  const whatIf = isProven ? new WhatIf(feeder, nearest, shouldStop) : undefined;
  const findings: Finding[] = [];
  const causes = groupByCause(feeder, nearest);
  let shared: Change[] | undefined;
  for (const { cause, violations } of causes) {
    const own = breaches.find(({ all }) => all.includes(cause.worst));
    if (!own) continue;
    const breach = { ...own, period: cause.period - 1, worst: cause.worst };
    // A bound is about a limit as a whole, and the widening clears every cause at once.
    const least = cause.worst === own.worst ? whatIf?.leastWidening(breach, widening) : undefined;
    shared ??= least?.widening ?? widening;
    const unmet = { ...unmetOf(feeder, nearest, breach), bound: least?.bound, follows: findings.length > 0 };
    const remedies = [shared, ...(whatIf ? await changesToTaps(whatIf, unmet.regulators) : [])];
    const found = withFailingBuses(limitUnmet(feeder, unmet, isProven ? result.proof : null), violations);
    const overloaded = violations.flatMap((each) => (each.kind === 'rating' ? [each.branch] : []));
    findings.push({
      diagnostic: {
        ...found,
        ...(causes.length > 1 && { message: `${causeName(cause)}. ${found.message}` }),
        ...(overloaded.length > 0 && { branches: overloaded }),
      },
      fixes: exemptions.around(remedies, breach.statement).map((changes) => fixOf(changes, breach.statement)),
    });
  }
  return findings;
}

/** For limits that are proven out of reach, where no setting that was tried has a power flow or time ran out. */
function withoutNearest(feeder: Feeder, { present }: SolveResult, shouldStop: () => boolean): Diagnostic {
  const flowIn = todayFlows(feeder);
  let period = 0;
  while (!present && period < feeder.horizon.periods && !shouldStop() && flowIn(period)) period++;
  const problem: LimitProblem =
    present || period === feeder.horizon.periods || shouldStop()
      ? { kind: 'unexplained', suspects: feeder.voltageLimits }
      : { kind: 'overload', period, isProven: false };
  return limitInfeasible(feeder, { problem, remedies: [] });
}

/** Only those under which a schedule was found. */
async function changesToTaps(whatIf: WhatIf, regulators: readonly DeviceState[]): Promise<Change[][]> {
  const isMet = (changes: readonly Change[]): boolean => whatIf.verdict(changes) === 'met';
  const fixed = regulators.filter(({ end }) => end === 'fixed').slice(-MOST_UNFIXED);
  const freeing = fixed.map(({ element }): Change[] => [{ kind: 'unfix', element }]).filter(isMet);
  const longer = await fewestExtraTaps(regulators, isMet);
  return longer.length > 0 ? [...freeing, longer] : freeing;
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
