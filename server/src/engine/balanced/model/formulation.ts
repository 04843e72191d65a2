import { ratioAt } from '../../../network/feeder.js';
import type { Setpoint } from '../../core/setpoint.js';
import { emptyModel, type Model } from '../../lp/model.js';
import type { Box } from '../bounds/box.js';
import type { PowerFlow } from '../flow/power-flow.js';
import type { Snapshot } from '../snapshot.js';
import { inputNodeOf, valueAt } from '../tree.js';
import {
  currentCaps,
  currentCones,
  exchangeLimits,
  flowVariables,
  powerBalance,
  ratingLimits,
  voltageDrop,
  voltageVariables,
} from './branch-flow.js';
import { adjustableSources, capacitors, inverters, voltageMagnitudes } from './devices.js';
import { objective } from './objective.js';
import { noVariables, type FlowRanges, type Formulation, type PeriodVariables } from './period.js';
import { tapChangers } from './tap-changers.js';

export interface PeriodModel {
  model: Model;
  at: PeriodVariables;
}

/** Problem 𝒫 of the paper for one period, added to `model`. Every AC solution within the ranges satisfies it. */
export function formulatePeriod(
  snapshot: Snapshot,
  box: Box,
  ranges: FlowRanges,
  formulation: Formulation,
  model = emptyModel(),
): PeriodModel {
  const draft = { model, snapshot, box, ranges, formulation, at: noVariables(snapshot) };
  voltageVariables(draft); // (6c)
  flowVariables(draft);
  tapChangers(draft); // (6b), (6d) to (6i)
  capacitors(draft);
  voltageMagnitudes(draft);
  inverters(draft);
  adjustableSources(draft);
  powerBalance(draft); // (2b), (2c)
  voltageDrop(draft); // (2d)
  currentCones(draft); // (2e)
  ratingLimits(draft);
  exchangeLimits(draft);
  if (formulation.capCurrents) currentCaps(draft);
  objective(draft); // (6a)
  return { model, at: draft.at };
}

/** A solved power flow as values of the variables. Those of the exact form's binaries are left at 0. */
export function pointOf({ model, at }: PeriodModel, flow: PowerFlow, setpoint: Setpoint): Float64Array {
  const { tree, v, p, q, l } = flow;
  const point = new Float64Array(model.variables.length);
  const put = (variable: number, value: number): void => {
    if (variable >= 0) point[variable] = value;
  };
  for (let j = 0; j < tree.size; j++) {
    put(at.v[j], v[j]);
    put(at.magnitude[j], Math.sqrt(v[j]));
    put(at.deviation[j], (v[j] - 1) ** 2);
    put(at.p[j], p[j] + tree.r[j] * l[j]);
    put(at.q[j], q[j] + tree.x[j] * l[j]);
    put(at.l[j], l[j]);
  }
  tree.controls.forEach((control, c) => {
    const position = setpoint.positions[c];
    const voltage = v[inputNodeOf(tree, control)];
    const effect = valueAt(control, position) * voltage;
    put(at.position[c], position);
    put(at.effect[c], effect);
    if (control.kind !== 'tap') return;
    put(at.ratio[c], ratioAt(control.changer, position));
    put(at.inverse[c], 1 / (control.exponent > 0 ? control.factor ** 2 * voltage : effect));
  });
  setpoint.p.forEach((value, g) => put(at.pGiven[g], value));
  flow.vars.forEach((value, g) => put(at.qGiven[g], value));
  setpoint.voltages.forEach((pu, s) => put(at.source[s], pu * pu));
  return point;
}
