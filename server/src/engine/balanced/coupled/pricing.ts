// One period alone, paying a price on each linked setting.
import { scaledCosts } from '../../core/objective.js';
import type { Setpoint } from '../../core/setpoint.js';
import { powerIsFixed, type Box } from '../bounds/box.js';
import { Search, type Goal, type Outcome } from '../bounds/search.js';
import { optimizeDispatch } from '../flow/dispatch.js';
import { checkSetpoint, type Answer } from '../flow/evaluate.js';
import type { Snapshot } from '../snapshot.js';
import { finishWithCones, needsCones, searchPositions } from '../solve/period.js';
import type { Day } from './day.js';

/** One period's solve may take this much work. Its bound holds wherever it stops. */
const PRICING_WORK = 2e7;

export interface Prices {
  /** Scales the period's own cost. */
  weight: number;
  prices: readonly number[];
}

export interface Pricing extends Prices {
  absoluteGap: number;
}

/** The bound is on the priced cost; the answer has its true cost. */
export function solvePriced(day: Day, period: number, box: Box, pricing: Pricing): Outcome {
  const { engine } = day;
  const known = day.answersIn(period, box).reduce<Answer | undefined>((best, answer) => {
    const cost = pricedCost(day, answer, pricing);
    return best && best.cost <= cost ? best : { setpoint: answer.setpoint, cost };
  }, undefined);
  const isSpent = engine.effort.allowance(0, PRICING_WORK);
  const shouldStop = (nodes?: number): boolean => day.shouldStop(nodes) || isSpent();
  const goal = { gap: 0, absoluteGap: pricing.absoluteGap, shouldStop };
  const { best, bound } = searchAt(day, pricedSnapshot(day, period, pricing), box, goal, known);
  return { best: best && checkSetpoint(engine.workspace.flow, day.snapshots[period], best.setpoint), bound };
}

function searchAt({ engine, relaxation }: Day, snapshot: Snapshot, box: Box, goal: Goal, known?: Answer): Outcome {
  if (powerIsFixed(box)) return searchPositions(engine.workspace, snapshot, box, goal, known);
  const search = new Search(snapshot, engine.workspace, box, goal, known);
  return needsCones(search) ? finishWithCones(search, relaxation) : search.outcome;
}

/** The best dispatch at the positions of `start`, with its true cost. */
export function dispatchPriced(
  day: Day,
  period: number,
  box: Box,
  pricing: Prices,
  start: Setpoint,
): Answer | undefined {
  const { flow } = day.engine.workspace;
  const found = optimizeDispatch(flow, pricedSnapshot(day, period, pricing), box.power, start, day.shouldStop);
  return found && checkSetpoint(flow, day.snapshots[period], found.setpoint);
}

export function pricedCost(day: Day, { setpoint, cost }: Answer, { weight, prices }: Prices): number {
  return day.linkedSettings(setpoint).reduce((sum, setting, k) => sum + prices[k] * setting, weight * cost);
}

export function pricedSnapshot({ snapshots, links }: Day, period: number, { weight, prices }: Prices): Snapshot {
  const own = snapshots[period];
  const costs = scaledCosts(own.costs, weight);
  links.taps.forEach((c, k) => (costs.position[c] += prices[k]));
  links.batteries.forEach((g, k) => (costs.power[g] += prices[links.taps.length + k]));
  return { ...own, costs, excessCost: weight * own.excessCost };
}
