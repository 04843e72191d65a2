// What a solved power flow costs, and whether it meets the limits, in the squared terms of the search's inner loops.
import { alwaysHeld } from '../../core/inverters.js';
import { PU_PER_RATING } from '../../core/limits.js';
import { objectiveOf } from '../../core/objective.js';
import type { Setpoint } from '../../core/setpoint.js';
import { LIMIT_TOLERANCE } from '../../core/tolerances.js';
import type { Solution } from '../../search/outcome.js';
import { squaredLoading, type EdgeRating } from '../ratings.js';
import type { Snapshot } from '../snapshot.js';
import type { NodeExchange, Tree, TreeLimits } from '../tree.js';
import type { PowerFlow } from './power-flow.js';

export function cheaperOf(first: Solution | undefined, second: Solution | undefined): Solution | undefined {
  return first && !(second && second.cost < first.cost) ? first : second;
}

type Flows = Pick<PowerFlow, 'tree' | 'v' | 'p' | 'l'>;

export function lossesOf({ tree, l, v }: Flows): number {
  const { lossR, lossG, size } = tree;
  let losses = 0;
  for (let j = 0; j < size; j++) losses += lossR[j] * l[j] + lossG[j] * v[j];
  return losses;
}

export function demandOf({ tree, p }: Flows): number {
  return tree.sources.reduce((sum, node) => sum + p[node], 0);
}

export function deviationOf({ tree, v }: Flows): number {
  const { isBus, size } = tree;
  let deviation = 0;
  for (let j = 0; j < size; j++) deviation += isBus[j] * (v[j] - 1) ** 2;
  return deviation;
}

export function costOf(flow: Flows, { costs }: Snapshot, setpoint: Parameters<typeof objectiveOf>[2]): number {
  const deviation = costs.deviation > 0 ? deviationOf(flow) : 0;
  return objectiveOf(costs, { losses: lossesOf(flow), demand: demandOf(flow), deviation }, setpoint);
}

/**
 * The least that the tree's own limits are passed by in all, as `totalExcess` counts it, given how low and how high
 * each squared voltage can be and how small each squared loading and each exchange's reading.
 */
export function leastExcess(
  { limits: { vLow, vHigh, ratings, exchanges }, limitAt, size }: Tree,
  lowest: (node: number) => number,
  highest: (node: number) => number,
  leastLoading: (rating: EdgeRating) => number,
  leastReading: (exchange: NodeExchange) => number,
): number {
  let excess = 0;
  for (let j = 0; j < size; j++) {
    if (!limitAt[j]) continue;
    if (highest(j) < vLow[j]) excess += Math.sqrt(vLow[j]) - Math.sqrt(highest(j));
    else if (lowest(j) > vHigh[j]) excess += Math.sqrt(lowest(j)) - Math.sqrt(vHigh[j]);
  }
  let fullest = 1;
  ratings.forEach((rating, n) => {
    fullest = Math.max(fullest, leastLoading(rating));
    if (ratings[n + 1]?.branch === rating.branch) return;
    excess += PU_PER_RATING * (Math.sqrt(fullest) - 1);
    fullest = 1;
  });
  for (const exchange of exchanges) excess += PU_PER_RATING * Math.max(0, leastReading(exchange) - 1);
  return excess;
}

export function exchangeReading({ p, q }: PowerFlow, { node, onP, onQ, level }: NodeExchange): number {
  return onP * p[node] + onQ * q[node] + level;
}

/** A reading is no square, so it has half the tolerance. */
export function mostReading({ most }: NodeExchange): number {
  return most * Math.sqrt(1 + LIMIT_TOLERANCE);
}

export function holdsWithin(flow: PowerFlow, { vLow, vHigh, ratings, exchanges }: TreeLimits): boolean {
  const { v } = flow;
  for (let j = 0; j < v.length; j++) {
    if (v[j] < vLow[j] * (1 - LIMIT_TOLERANCE) || v[j] > vHigh[j] * (1 + LIMIT_TOLERANCE)) return false;
  }
  return (
    ratings.every((rating) => squaredLoading(flow, rating) <= 1 + LIMIT_TOLERANCE) &&
    exchanges.every((exchange) => exchangeReading(flow, exchange) <= mostReading(exchange))
  );
}

/** The AC check: the answer that these settings give, unless they break a limit. It keeps the setpoint. */
export function checkSetpoint(flow: PowerFlow, snapshot: Snapshot, setpoint: Setpoint): Solution | undefined {
  if (!flow.solve(snapshot, setpoint) || !holdsWithin(flow, snapshot.limits)) return undefined;
  const { excessCost, tree } = snapshot;
  const cost = costOf(flow, snapshot, setpoint) + (excessCost > 0 ? excessCost * excessOf(flow, tree) : 0);
  if (tree.inverters.some(alwaysHeld)) setpoint = { ...setpoint, q: flow.vars.slice() };
  return { setpoint, cost, demand: demandOf(flow) };
}

function excessOf(flow: PowerFlow, tree: Tree): number {
  const voltageAt = (node: number): number => flow.v[node];
  return leastExcess(
    tree,
    voltageAt,
    voltageAt,
    (rating) => squaredLoading(flow, rating),
    (exchange) => exchangeReading(flow, exchange),
  );
}
