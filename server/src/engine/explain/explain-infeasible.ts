// Why a feeder has no schedule: first each period on its own, then the move budgets, then the stored energy.
import { statementOf } from '../../diagnostics/limit-infeasible.js';
import type { Change, Explained } from '../../diagnostics/limit-problem.js';
import type { Feeder, Located } from '../../network/feeder.js';
import { budgetsOf, withoutBudgets } from '../core/controls.js';
import { raiseBudgets } from './budgets.js';
import { tryHorizon } from './horizon.js';
import { explainOverload } from './overload.js';
import { Remedies } from './remedies.js';
import { findShortfalls, type Shortfalls } from './shortfalls.js';
import { withStoredEnergy } from './storage.js';
import { Trials } from './trials.js';
import type { WorkBudget } from './work-budget.js';

/** Only for a feeder that is proven infeasible. There is always at least one problem. */
export function explainInfeasible(feeder: Feeder, workBudget: WorkBudget): Promise<Explained[]> {
  return Trials.of(withoutBudgets(feeder), workBudget, async (trials) => {
    const { verdict, period } = await trials.inEveryPeriod(trials.written, 'verdict');
    const failing = verdict === 'unmet' ? period : undefined;
    let found: Explained[] = [];
    if (failing !== undefined) found = await inSinglePeriods(feeder, trials, failing);
    else if (verdict === 'met') found = await acrossPeriods(feeder, trials);
    if (found.length === 0) {
      const suspects = [...limitsOf(trials), ...(failing === undefined ? budgetsOf(feeder) : [])];
      found = [{ problem: { kind: 'unexplained', period: failing, suspects }, remedies: [] }];
    }
    return found.map((each) => {
      const isBare = each.problem.kind === 'unexplained' || (each.problem.kind !== 'overload' && !each.remedies.length);
      return isBare && !workBudget.sufficed ? { ...each, isCutShort: true } : each;
    });
  });
}

async function inSinglePeriods(feeder: Feeder, trials: Trials, failing: number): Promise<Explained[]> {
  const free = await trials.inEveryPeriod(new Map());
  const { period = failing } = free;
  if (free.verdict === 'unmet' || (free.verdict === 'undecided' && !trials.flowAt(period))) {
    const problem = await explainOverload(trials.tree.feeder, period, free.verdict === 'unmet', trials.workBudget);
    return [{ problem, remedies: [] }];
  }
  const alone = await findShortfalls(trials, failing);
  const hasStorage = trials.batteries.length > 0 && alone.cases.length > 0;
  return withRemedies(feeder, trials, hasStorage ? await withStoredEnergy(trials, alone) : alone);
}

async function acrossPeriods(feeder: Feeder, trials: Trials): Promise<Explained[]> {
  const unexplained = (suspects: Located[], remedies: Change[][], batteries?: Feeder['batteries']): Explained[] => [
    { problem: { kind: 'unexplained', suspects, batteries }, remedies },
  ];
  const free = budgetsOf(feeder).length > 0 ? await tryHorizon(trials, 'verdict') : undefined;
  // Every period can be met alone, so only what ties them together can be at fault.
  if (free?.verdict === 'undecided') return trials.batteries.length > 0 ? [] : unexplained(budgetsOf(feeder), []);
  if (free?.verdict === 'met') {
    const { problems, changes, isCutShort } = await raiseBudgets(feeder, free, trials.workBudget);
    if (problems.length === 0) return unexplained(budgetsOf(feeder), changes.length > 0 ? [changes] : []);
    return problems.map((problem) => ({ problem, isCutShort, remedies: [changes] }));
  }
  const shortfalls = await withStoredEnergy(trials, { cases: [], kept: trials.written, eased: new Map() });
  if (shortfalls.cases.length > 0) return withRemedies(feeder, trials, shortfalls);
  const batteries = feeder.batteries.filter(({ fixed }) => !fixed);
  return unexplained(limitsOf(trials), await new Remedies(feeder, trials).forAll(shortfalls), batteries);
}

async function withRemedies(feeder: Feeder, trials: Trials, shortfalls: Shortfalls): Promise<Explained[]> {
  const remedies = await new Remedies(feeder, trials).for(shortfalls);
  return shortfalls.cases.map(({ problem, isCutShort }, n) => ({ problem, isCutShort, remedies: remedies[n] }));
}

function limitsOf({ constraints }: Trials): Located[] {
  return [...new Set(constraints.map(({ requirement }) => statementOf(requirement)))];
}
