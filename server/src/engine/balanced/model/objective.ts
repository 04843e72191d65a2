import { addVariable, affine, constant, only } from '../../lp/model.js';
import { nodeLabel, type PeriodDraft } from './period.js';

/** (6a): the period's share of the objective. */
export function objective(draft: PeriodDraft): void {
  const { model, snapshot, at } = draft;
  const { tree, costs } = snapshot;
  const charge = (variable: number, cost: number): void => {
    if (cost !== 0) model.variables[variable].cost += cost;
  };
  model.constant += costs.constant;
  for (let j = 0; j < tree.size; j++) {
    charge(at.l[j], costs.losses * tree.lossR[j]);
    charge(at.v[j], costs.losses * tree.lossG[j]);
    if (costs.deviation > 0 && tree.isBus[j]) charge(squaredDeviation(draft, j), costs.deviation);
  }
  for (const j of tree.sources) {
    charge(at.p[j], costs.demand);
    charge(at.l[j], -costs.demand * tree.r[j]);
  }
  costs.position.forEach((cost, c) => charge(at.position[c], cost));
  costs.power.forEach((cost, g) => charge(at.pGiven[g], cost));
}

function squaredDeviation(draft: PeriodDraft, node: number): number {
  const { model, ranges, at } = draft;
  const most = Math.max((ranges.v[2 * node] - 1) ** 2, (ranges.v[2 * node + 1] - 1) ** 2);
  at.deviation[node] = addVariable(model, nodeLabel(draft, 'd', node), 0, most);
  const squares = [affine([[1, at.v[node]]], -1)];
  model.cones.push({
    label: nodeLabel(draft, 'deviation', node),
    squares,
    left: only(at.deviation[node]),
    right: constant(1),
  });
  return at.deviation[node];
}
