// One period alone, paying a price on each linked setting.
import { scaledCosts } from '../../core/objective.js';
import type { Setpoint } from '../../core/setpoint.js';
import type { Box } from './box.js';
import type { Outcome, Solution } from '../outcome.js';
import type { CoupledHorizon } from './coupled-horizon.js';
import type { PeriodTask } from './period-solver.js';

/** One period's solve may take this much work. Its bound holds wherever it stops. */
const PRICING_WORK = 2e7;

export interface Prices {
  /** Scales the period's own cost. */
  weight: number;
  /** On each linked setting, and last on the demand. */
  prices: readonly number[];
}

export function noPrices({ links }: CoupledHorizon): number[] {
  return new Array<number>(links.controls.length + links.batteries.length + 1).fill(0);
}

export interface Pricing extends Prices {
  absoluteGap: number;
}

/** The bound is on the priced cost; the answer has its true cost. */
export function solvePriced(coupled: CoupledHorizon, period: number, box: Box, pricing: Pricing): Outcome {
  const { solver, job } = coupled;
  const known = coupled.answersIn(period, box).reduce<Solution | undefined>((incumbent, answer) => {
    const cost = pricedCost(coupled, answer, pricing);
    return incumbent && incumbent.cost <= cost ? incumbent : { ...answer, cost };
  }, undefined);
  const isSpent = job.effort.allowance(0, PRICING_WORK);
  const shouldStop = (nodes?: number): boolean => coupled.shouldStop(nodes) || isSpent();
  const task = { ...pricedTask(coupled, period, box, pricing), shouldStop };
  const { incumbent, bound } = solver.search(task, { gap: 0, absoluteGap: pricing.absoluteGap }, known);
  return { incumbent: incumbent && solver.judge(period, incumbent.setpoint), bound };
}

/** The best dispatch at the positions of `start`, with its true cost. */
export function dispatchPriced(
  coupled: CoupledHorizon,
  period: number,
  box: Box,
  pricing: Prices,
  start: Setpoint,
): Solution | undefined {
  const found = coupled.solver.dispatch(pricedTask(coupled, period, box, pricing), start);
  return found && coupled.solver.judge(period, found.setpoint);
}

export function pricedCost(
  coupled: CoupledHorizon,
  { setpoint, cost, demand }: Solution,
  { weight, prices }: Prices,
): number {
  return [...coupled.linkedSettings(setpoint), demand].reduce(
    (sum, value, k) => sum + prices[k] * value,
    weight * cost,
  );
}

export function pricedTask(coupled: CoupledHorizon, period: number, box: Box, { weight, prices }: Prices): PeriodTask {
  const { links, shouldStop } = coupled;
  const costs = scaledCosts(coupled.costs[period], weight);
  links.controls.forEach((c, k) => (costs.position[c] += prices[k]));
  links.batteries.forEach((g, k) => (costs.power[g] += prices[links.controls.length + k]));
  costs.demand += prices[prices.length - 1];
  return { period, box, priced: { costs, weight }, shouldStop };
}
