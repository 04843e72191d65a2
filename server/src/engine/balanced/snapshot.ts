// One period of a problem on the tree: what each node draws, what the inverters may give, the limits and the costs.
import type { Feeder } from '../../network/feeder.js';
import { Evaluator } from '../core/evaluator.js';
import type { InverterRange } from '../core/inverters.js';
import type { Limits } from '../core/limits.js';
import { scaledCosts, type Costs } from '../core/objective.js';
import { presentSetpoint, type Setpoint } from '../core/setpoint.js';
import { OBJECTIVE_RESOLUTION } from '../core/tolerances.js';
import { buildTree } from './build-tree.js';
import { BalancedFlow } from './flow/network-flow.js';
import type { Loads } from './loads.js';
import type { Tree, TreeLimits } from './tree.js';

export interface Snapshot extends Loads {
  tree: Tree;
  inverters: InverterRange[];
  limits: TreeLimits;
  costs: Costs;
  /** The cost of each pu by which the tree's own limits are passed. Only the sweeps bound it. */
  excessCost: number;
}

export function balancedEvaluator(feeder: Feeder): Evaluator<BalancedFlow> {
  return new Evaluator(new BalancedFlow(buildTree(feeder)));
}

export function snapshotOf(evaluator: Evaluator<BalancedFlow>, period: number): Snapshot {
  const { flow, problem } = evaluator;
  const { pPower, qPower, pCurrent, qCurrent, pImpedance, qImpedance, voltageDependent } = flow.loadsAt(period);
  const limits = evaluator.limitsAt(period);
  const costs = evaluator.costsAt(period);
  // Field by field, since a copy that is made by spreading is slower for the sweeps to read.
  return {
    period,
    pPower,
    qPower,
    pCurrent,
    qCurrent,
    pImpedance,
    qImpedance,
    voltageDependent,
    tree: flow.devices,
    inverters: evaluator.rangesAt(period),
    limits: limits === evaluator.written ? flow.devices.limits : onTree(flow, limits),
    costs: problem.minimizesExcess ? { ...scaledCosts(costs, 0), resolution: OBJECTIVE_RESOLUTION } : costs,
    excessCost: problem.minimizesExcess ? 1 : 0,
  };
}

export function presentIn({ tree, inverters }: Snapshot): Setpoint {
  return presentSetpoint(tree, inverters);
}

function onTree({ devices: tree, nodes }: BalancedFlow, { low, high }: Limits): TreeLimits {
  const [vLow, vHigh] = [tree.limits.vLow.slice(), tree.limits.vHigh.slice()];
  nodes.forEach((j, point) => {
    vLow[j] = low[point] ** 2;
    vHigh[j] = high[point] ** 2;
  });
  const ratings = tree.limits.ratings
    .map((rating, n) => ({ ...rating, maxSquared: rating.maxSquared * high[nodes.length + n] ** 2 }))
    .filter(({ maxSquared }) => maxSquared < Infinity);
  const exchanges = tree.limits.exchanges
    .map((exchange, n) => ({ ...exchange, most: high[nodes.length + tree.limits.ratings.length + n] }))
    .filter(({ most }) => most < Infinity);
  return { vLow, vHigh, ratings, exchanges };
}
