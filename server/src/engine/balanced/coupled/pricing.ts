// One period alone, paying a price on each linked setting.
import { scaledCosts } from '../../core/objective.js';
import type { Setpoint } from '../../core/setpoint.js';
import { powerIsFixed, type Box } from '../bounds/box.js';
import { Search, type Goal, type Outcome } from '../bounds/search.js';
import { optimizeDispatch } from '../flow/dispatch.js';
import { checkSetpoint, type Solution } from '../flow/evaluate.js';
import type { Snapshot } from '../snapshot.js';
import { finishWithCones, needsCones, searchPositions } from '../solve/period.js';
import type { CoupledHorizon } from './coupled-horizon.js';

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
  const { engine } = coupled;
  const known = coupled.answersIn(period, box).reduce<Solution | undefined>((incumbent, answer) => {
    const cost = pricedCost(coupled, answer, pricing);
    return incumbent && incumbent.cost <= cost ? incumbent : { ...answer, cost };
  }, undefined);
  const isSpent = engine.effort.allowance(0, PRICING_WORK);
  const shouldStop = (nodes?: number): boolean => coupled.shouldStop(nodes) || isSpent();
  const goal = { gap: 0, absoluteGap: pricing.absoluteGap, shouldStop };
  const { incumbent, bound } = searchAt(coupled, pricedSnapshot(coupled, period, pricing), box, goal, known);
  return {
    incumbent: incumbent && checkSetpoint(engine.workspace.flow, coupled.snapshots[period], incumbent.setpoint),
    bound,
  };
}

function searchAt(
  { engine, relaxation }: CoupledHorizon,
  snapshot: Snapshot,
  box: Box,
  goal: Goal,
  known?: Solution,
): Outcome {
  if (powerIsFixed(box) || snapshot.excessCost > 0)
    return searchPositions(engine.workspace, snapshot, box, goal, known);
  const search = new Search(snapshot, engine.workspace, box, goal, known);
  return needsCones(search) ? finishWithCones(search, relaxation) : search.outcome;
}

/** The best dispatch at the positions of `start`, with its true cost. */
export function dispatchPriced(
  coupled: CoupledHorizon,
  period: number,
  box: Box,
  pricing: Prices,
  start: Setpoint,
): Solution | undefined {
  const { flow } = coupled.engine.workspace;
  const found = optimizeDispatch(flow, pricedSnapshot(coupled, period, pricing), box, start, coupled.shouldStop);
  return found && checkSetpoint(flow, coupled.snapshots[period], found.setpoint);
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

export function pricedSnapshot(
  { snapshots, links }: CoupledHorizon,
  period: number,
  { weight, prices }: Prices,
): Snapshot {
  const own = snapshots[period];
  const costs = scaledCosts(own.costs, weight);
  links.controls.forEach((c, k) => (costs.position[c] += prices[k]));
  links.batteries.forEach((g, k) => (costs.power[g] += prices[links.controls.length + k]));
  costs.demand += prices[prices.length - 1];
  return { ...own, costs, excessCost: weight * own.excessCost };
}
