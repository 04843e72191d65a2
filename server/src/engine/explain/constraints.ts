// The limits as separate constraints, each of which can be held, eased or dropped.
import { isBand, type Requirement } from '../../diagnostics/limit-problem.js';
import type { Branch, GridLimit, VoltageLimit } from '../../network/feeder.js';
import { exchangeReading } from '../balanced/flow/evaluate.js';
import type { PowerFlow } from '../balanced/flow/power-flow.js';
import { squaredLoading, type EdgeRating } from '../balanced/ratings.js';
import type { Snapshot } from '../balanced/snapshot.js';
import type { NodeExchange, Tree, TreeLimits } from '../balanced/tree.js';
import { amountAt, readingOf, type Direction } from '../core/exchanges.js';
import { FREE_VOLTAGE, LIMIT_TOLERANCE } from '../core/tolerances.js';

export interface Constraint {
  requirement: Requirement;
  /** The buses that a voltage limit covers, the rated edges of a branch, or the sources under a limit on the grid. */
  nodes: number[];
  edges?: EdgeRating[];
  exchanges?: NodeExchange[];
}

/** The value at which each constraint is held. Those that are left out are dropped. */
export type Terms = ReadonlyMap<Constraint, number>;

/** The voltage limits from the most general to the most particular, each with its upper side first; then the others. */
export function constraintsOf(tree: Tree): Constraint[] {
  const covered = new Map<VoltageLimit, number[]>(tree.feeder.voltageLimits.map((limit) => [limit, []]));
  tree.limitAt.forEach((limit, node) => limit && covered.get(limit)?.push(node));
  const rank = ({ at }: VoltageLimit): number => (at === 'all' ? 0 : at === 'loads' ? 1 : 2);
  const sides = [...covered]
    .filter(([, nodes]) => nodes.length > 0)
    .sort(([a], [b]) => rank(a) - rank(b))
    .flatMap(([limit, nodes]): Constraint[] => [
      { requirement: { kind: 'high', limit, value: limit.highPu }, nodes },
      { requirement: { kind: 'low', limit, value: limit.lowPu }, nodes },
    ]);
  const ratings = new Map<Branch, Constraint>();
  for (const edge of tree.limits.ratings) {
    const { branch } = edge;
    if (!branch.rating) continue;
    const constraint = ratings.get(branch) ?? {
      requirement: { kind: 'rating', branch, ...branch.rating },
      nodes: [],
      edges: [],
    };
    constraint.nodes.push(edge.node);
    constraint.edges?.push(edge);
    ratings.set(branch, constraint);
  }
  return [...sides, ...ratings.values(), ...onTheGrid(tree.limits.exchanges)];
}

function onTheGrid(all: readonly NodeExchange[]): Constraint[] {
  const directions = new Map(all.map(({ limit, direction }): [GridLimit, Direction] => [limit, direction]));
  return Array.from(directions, ([limit, direction]) => {
    const exchanges = all.filter((exchange) => exchange.limit === limit);
    const requirement = { kind: 'exchange', limit, direction, unit: limit.unit, value: limit.value } as const;
    return { requirement, nodes: exchanges.map(({ node }) => node), exchanges };
  });
}

export function asWritten(constraints: readonly Constraint[]): Terms {
  return new Map(constraints.map((constraint) => [constraint, constraint.requirement.value]));
}

export function holding(terms: Terms, constraint: Constraint, value: number): Terms {
  return new Map(terms).set(constraint, value);
}

export function without(terms: Terms, constraints: readonly Constraint[]): Terms {
  const rest = new Map(terms);
  for (const constraint of constraints) rest.delete(constraint);
  return rest;
}

/** 1 where a higher value asks more, and -1 where a lower one does. */
export function strictness({ requirement }: Constraint): number {
  return requirement.kind === 'low' ? 1 : -1;
}

export function limitsUnder({ limits }: Tree, terms: Terms): TreeLimits {
  const vLow = limits.vLow.map((v) => Math.min(v, FREE_VOLTAGE.low ** 2));
  const vHigh = limits.vHigh.map((v) => Math.max(v, FREE_VOLTAGE.high ** 2));
  const ratings: EdgeRating[] = [];
  const exchanges: NodeExchange[] = [];
  for (const [{ requirement, nodes, edges = [], exchanges: own = [] }, value] of terms) {
    const scale = (value / requirement.value) ** 2;
    for (const edge of edges) ratings.push({ ...edge, maxSquared: edge.maxSquared * scale });
    for (const exchange of own) exchanges.push({ ...exchange, most: readingOf(exchange, value) });
    if (isBand(requirement)) for (const node of nodes) (requirement.kind === 'low' ? vLow : vHigh)[node] = value ** 2;
  }
  return { vLow, vHigh, ratings, exchanges };
}

/** The period under other limits. Where its own give way to a violation that is allowed, so do these. */
export function snapshotUnder(snapshot: Snapshot, limits: TreeLimits): Snapshot {
  const [own, written] = [snapshot.limits, snapshot.tree.limits];
  if (own === written) return { ...snapshot, limits };
  const moved = own.ratings.filter(({ maxSquared }, n) => maxSquared > written.ratings[n].maxSquared);
  const allowedAt = new Map(moved.map(({ node, maxSquared }) => [node, maxSquared]));
  const eased = {
    vLow: limits.vLow.map((v, j) => (own.vLow[j] < written.vLow[j] ? Math.min(v, own.vLow[j]) : v)),
    vHigh: limits.vHigh.map((v, j) => (own.vHigh[j] > written.vHigh[j] ? Math.max(v, own.vHigh[j]) : v)),
    ratings: limits.ratings.map((each) => ({
      ...each,
      maxSquared: Math.max(each.maxSquared, allowedAt.get(each.node) ?? 0),
    })),
    exchanges: limits.exchanges.map((each) => {
      const allowed = own.exchanges.find(({ node, limit }) => node === each.node && limit === each.limit)?.most ?? 1;
      return allowed > 1 ? { ...each, most: Math.max(each.most, allowed) } : each;
    }),
  };
  return { ...snapshot, limits: eased };
}

/** Where a solved power flow comes off worst under a constraint, and its value there in the constraint's unit. */
export function worstOf(constraint: Constraint, flow: PowerFlow): { node: number; value: number } {
  const { requirement, nodes, edges = [], exchanges } = constraint;
  if (exchanges) {
    const amounts = exchanges.map((each) => ({ node: each.node, value: amountAt(each, exchangeReading(flow, each)) }));
    return amounts.reduce((worst, each) => (each.value > worst.value ? each : worst));
  }
  if (requirement.kind === 'rating') {
    const loading = Math.sqrt(Math.max(...edges.map((edge) => squaredLoading(flow, edge))));
    return { node: nodes[nodes.length - 1], value: loading * requirement.value };
  }
  const sign = strictness(constraint);
  let node = nodes[0];
  for (const j of nodes) if (sign * flow.v[j] < sign * flow.v[node]) node = j;
  return { node, value: Math.sqrt(flow.v[node]) };
}

export function breaks(constraint: Constraint, reached: number, asked: number): boolean {
  if (constraint.exchanges) return reached - asked > (LIMIT_TOLERANCE / 2) * constraint.exchanges[0].scale;
  return strictness(constraint) * (asked ** 2 - reached ** 2) > LIMIT_TOLERANCE * asked ** 2;
}
