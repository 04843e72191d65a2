// Between the model's variables and the feeder's settings.
import { nearestWithin, type Setpoint } from '../../core/setpoint.js';
import type { Box } from '../bounds/box.js';
import { stakeBelow } from '../bounds/branching.js';
import type { Workspace } from '../bounds/search.js';
import { pointOf, type PeriodModel } from '../model/formulation.js';
import { presentIn, type Snapshot } from '../snapshot.js';
import { inputNodeOf, positionWith, type Tree } from '../tree.js';

/** The fractional position at which each control would truly have the effect that the relaxed point gives it. */
export function effectivePositions(tree: Tree, { at }: PeriodModel, values: Float64Array): number[] {
  return tree.controls.map((control, c) => {
    const voltage = values[at.v[inputNodeOf(tree, control)]];
    const position = positionWith(control, values[at.effect[c]] / voltage);
    return Number.isFinite(position) ? position : values[at.position[c]];
  });
}

/** The relaxed point's dispatch with these positions, brought into the box. */
export function setpointAt(
  snapshot: Snapshot,
  box: Box,
  { at }: PeriodModel,
  values: Float64Array,
  positions: readonly number[],
): Setpoint {
  return nearestWithin(snapshot.tree, box, {
    positions: new Float64Array(positions),
    p: Float64Array.from(at.pGiven, (variable) => values[variable]),
    q: Float64Array.from(at.qGiven, (variable) => values[variable]),
    voltages: Float64Array.from(at.source, (variable) => Math.sqrt(values[variable])),
  });
}

/** Where to lay the first cuts: the power flow at these settings, or else the middle of the variables' ranges. */
export function seedPoint(
  snapshot: Snapshot,
  box: Box,
  built: PeriodModel,
  { flow }: Workspace,
  wanted = presentIn(snapshot),
): Float64Array {
  const setpoint = nearestWithin(snapshot.tree, box, wanted);
  if (flow.solve(snapshot, setpoint)) return pointOf(built, flow, setpoint);
  return Float64Array.from(built.model.variables, ({ low, high }) =>
    Number.isFinite(low + high) ? (low + high) / 2 : 0,
  );
}

/** The controls, the one that matters most first. The workspace's sweep must hold the period's ranges. */
export function controlsByStake(snapshot: Snapshot, { sweep }: Workspace): number[] {
  const stakes = snapshot.tree.controls.map(({ kind, node }) =>
    kind === 'tap' ? stakeBelow(snapshot, sweep, node) : Number.MAX_VALUE,
  );
  return stakes.map((_, c) => c).sort((a, b) => stakes[b] - stakes[a]);
}
