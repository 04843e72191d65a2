// Why a feeder has no schedule: first each period on its own, then the move budgets, then the stored energy.
import type { Explained } from '../findings/limit-problem.js';
import type { Feeder } from '../network/feeder.js';
import { raiseBudgets } from './budgets.js';
import type { Terms } from './demands.js';
import { tryHorizon } from './horizon.js';
import { explainOverload } from './overload.js';
import type { Patience } from './patience.js';
import { Remedies } from './remedies.js';
import { findShortfalls, type Shortfalls } from './shortfalls.js';
import { Trials } from './trials.js';

/** Only for a feeder that is proven infeasible. There is always at least one problem. */
export function explainInfeasible(feeder: Feeder, patience: Patience): Promise<Explained[]> {
  return Trials.of({ ...feeder, moveLimits: [] }, patience, async (trials) => {
    const { verdict, period } = await trials.inEveryPeriod(trials.written, 'verdict');
    const failing = verdict === 'unmet' ? period : undefined;
    let found: Explained[] = [];
    if (failing !== undefined) found = await inSinglePeriods(feeder, trials, failing);
    else if (verdict === 'met') found = await acrossPeriods(feeder, trials);
    return found.length > 0 ? found : [{ problem: { kind: 'unexplained', period: failing }, remedies: [] }];
  });
}

async function inSinglePeriods(feeder: Feeder, trials: Trials, failing: number): Promise<Explained[]> {
  const free = await trials.inEveryPeriod(new Map());
  const { period = failing } = free;
  if (free.verdict === 'unmet' || (free.verdict === 'undecided' && !trials.flowAt(period))) {
    const problem = await explainOverload(trials.tree.feeder, period, free.verdict === 'unmet', trials.patience);
    return [{ problem, remedies: [] }];
  }
  const shortfalls = await findShortfalls(trials, failing);
  const atRest = async (): Promise<Terms> => (await withBatteriesAtRest(trials))?.eased ?? new Map();
  const remedies = await new Remedies(feeder, trials).for(shortfalls, trials.batteries.length > 0 ? atRest : undefined);
  return shortfalls.cases.map(({ problem }, n) => ({ problem, remedies: remedies[n] }));
}

async function acrossPeriods(feeder: Feeder, trials: Trials): Promise<Explained[]> {
  const free = feeder.moveLimits.length > 0 ? await tryHorizon(trials, 'verdict') : undefined;
  if (free?.verdict === 'undecided') return [];
  if (free?.verdict === 'met') {
    const { problems, changes } = await raiseBudgets(feeder, free, trials.patience);
    return problems.map((problem) => ({ problem, remedies: [changes] }));
  }
  const atRest = await withBatteriesAtRest(trials);
  if (!atRest) return [];
  const remedy = await new Remedies(feeder, trials).withStorage(new Map(), atRest.eased);
  const batteries = trials.batteries.map((g) => trials.tree.inverters[g].element);
  // Storage might meet any one of these limits, so only the limits as a whole are proven out of reach: one error.
  const first = atRest.cases.map(({ problem }) => problem).find((problem) => problem.kind === 'shortfall');
  return first ? [{ problem: { ...first, batteries }, remedies: remedy ? [remedy] : [] }] : [];
}

async function withBatteriesAtRest(trials: Trials): Promise<Shortfalls | undefined> {
  trials.batteriesRest = true;
  const { verdict, period } = await trials.inEveryPeriod(trials.written);
  const shortfalls = verdict === 'unmet' && period !== undefined ? await findShortfalls(trials, period) : undefined;
  trials.batteriesRest = false;
  return shortfalls;
}
