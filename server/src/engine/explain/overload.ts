// How much of its load a feeder could carry, where it cannot carry all of it under any limits.
import type { Overload } from '../../diagnostics/limit-problem.js';
import { tidy } from '../../diagnostics/phrases.js';
import type { Feeder } from '../../network/feeder.js';
import { Trials } from './trials.js';
import type { WorkBudget } from './work-budget.js';

/** Round shares of the load, from 90 % down to a ten-millionth. */
const SHARES = [1, 2, 3, 4, 5, 6, 7].flatMap((decade) =>
  [9, 8, 7, 6, 5, 4, 3, 2, 1].map((n) => tidy(n / 10 ** decade)),
);

export async function explainOverload(
  feeder: Feeder,
  period: number,
  isProven: boolean,
  workBudget: WorkBudget,
): Promise<Overload> {
  const overload: Overload = { kind: 'overload', period, isProven };
  for (let [heavy, light] = [-1, SHARES.length]; heavy + 1 < light;) {
    const middle = (heavy + light) >> 1;
    const share = SHARES[middle];
    const loads = feeder.loads.map((load) => ({ ...load, pKw: share * load.pKw, qKvar: share * load.qKvar }));
    await Trials.of({ ...feeder, loads }, workBudget, async (trials) => {
      const trial = await trials.under(new Map(), 'aside')(period);
      const flow = trial.verdict === 'met' && trials.flowAt(period, trial.setpoint);
      if (isProven && trial.verdict === 'unmet') overload.tooMuch = share;
      if (!flow) return void (heavy = middle);
      light = middle;
      const { nodeOf, names, limitAt } = trials.tree;
      const node = [...nodeOf.values()].reduce((a, b) => (flow.v[b] < flow.v[a] ? b : a));
      overload.carried = { share, bus: names[node], voltagePu: Math.sqrt(flow.v[node]) };
      overload.limit = limitAt[node];
    });
  }
  return overload.carried ? overload : { ...overload, unloaded: await withoutLoads(feeder, period, workBudget) };
}

/** Undefined unless it is proven that the loads are not the cause. */
function withoutLoads(feeder: Feeder, period: number, workBudget: WorkBudget): Promise<Overload['unloaded']> {
  return Trials.of({ ...feeder, loads: [] }, workBudget, async (trials) => {
    const { verdict } = await trials.under(new Map(), 'aside')(period);
    if (verdict !== 'unmet') return undefined;
    const flow = trials.flowAt(period);
    if (!flow) return {};
    const { nodeOf, names } = trials.tree;
    const offBy = (node: number): number => Math.abs(Math.sqrt(flow.v[node]) - 1);
    const node = [...nodeOf.values()].reduce((a, b) => (offBy(b) > offBy(a) ? b : a));
    return { worst: { bus: names[node], voltagePu: Math.sqrt(flow.v[node]) } };
  });
}
