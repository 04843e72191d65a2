// What a solved power flow costs, and whether it meets the limits.
import type { Setpoint, Snapshot } from '../snapshot.js';
import { LIMIT_TOLERANCE } from '../../core/tolerances.js';
import type { EdgeRating } from '../tree.js';
import type { PowerFlow } from './power-flow.js';

/** Settings that meet every limit under AC power flow, with their true cost. */
export interface Answer {
  setpoint: Setpoint;
  cost: number;
}

export function cheaperOf(first: Answer | undefined, second: Answer | undefined): Answer | undefined {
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

export function costOf(
  flow: Flows,
  { costs, tree }: Snapshot,
  { positions, p }: Record<'positions' | 'p', ArrayLike<number>>,
): number {
  let cost = costs.constant + costs.losses * lossesOf(flow) + costs.demand * demandOf(flow);
  if (costs.deviation > 0) {
    for (let j = 0; j < tree.size; j++) cost += costs.deviation * tree.isBus[j] * (flow.v[j] - 1) ** 2;
  }
  for (let c = 0; c < positions.length; c++) cost += costs.position[c] * positions[c];
  for (let g = 0; g < p.length; g++) cost += costs.power[g] * p[g];
  return cost;
}

/** The square of the share of a rating that is in use. */
export function squaredLoading({ tree, p, q, l }: PowerFlow, { node, kind, maxSquared }: EdgeRating): number {
  if (kind === 'current') return l[node] / maxSquared;
  const sent = (p[node] + tree.r[node] * l[node]) ** 2 + (q[node] + tree.x[node] * l[node]) ** 2;
  return Math.max(sent, p[node] ** 2 + q[node] ** 2) / maxSquared;
}

export function isOutsideLimits({ tree, v }: PowerFlow, node: number): boolean {
  return v[node] < tree.vLow[node] * (1 - LIMIT_TOLERANCE) || v[node] > tree.vHigh[node] * (1 + LIMIT_TOLERANCE);
}

export function isOverloaded(flow: PowerFlow, rating: EdgeRating): boolean {
  return squaredLoading(flow, rating) > 1 + LIMIT_TOLERANCE;
}

export function meetsLimits(flow: PowerFlow): boolean {
  for (let j = 0; j < flow.tree.size; j++) if (isOutsideLimits(flow, j)) return false;
  return !flow.tree.ratings.some((rating) => isOverloaded(flow, rating));
}

/** The AC check: the answer that these settings give, unless they break a limit. It keeps the setpoint. */
export function checkSetpoint(flow: PowerFlow, snapshot: Snapshot, setpoint: Setpoint): Answer | undefined {
  if (!flow.solve(snapshot, setpoint) || !meetsLimits(flow)) return undefined;
  return { setpoint, cost: costOf(flow, snapshot, setpoint) };
}
