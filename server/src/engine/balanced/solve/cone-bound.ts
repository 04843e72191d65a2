// The cone model as a bound for the search, where intervals are too weak: continuous controls above all.
import { clamp } from '../../core/numbers.js';
import { neededLeft, type OuterApproximation } from '../../lp/outer-approximation.js';
import type { Box, Split } from '../bounds/box.js';
import { NARROWEST, stakeOfStep } from '../bounds/branching.js';
import type { Refiner, Search } from '../bounds/search.js';
import { checkSetpoint } from '../flow/evaluate.js';
import { formulatePeriod, pointOf, type PeriodModel } from '../model/formulation.js';
import { flowsInto, narrow, voltagesAt } from './narrow.js';
import { effectivePositions, seedPoint, setpointAt } from './relaxed-point.js';

const CONE_TOLERANCE = 1e-5;
const ROUNDS = { beforeSplittingPositions: 1, most: 25 };
const WHOLE = 1e-4;
/** A current this far above the true one, relatively, is invented and not rounding. */
const INVENTED = 1e-4;

export function coneBound(relaxation: OuterApproximation, shouldStop: () => boolean): Refiner {
  let started = false;
  let capCurrents = false;

  return (box, search) => {
    const { snapshot, workspace } = search;
    const built = formulatePeriod(snapshot, box, workspace.sweep, { taps: 'continuous', capCurrents });
    if (started) relaxation.update(built.model);
    else relaxation.start(built.model, seedPoint(snapshot, box, built, workspace, search.incumbent?.setpoint));
    started = true;

    let bound = -Infinity;
    for (let round = 0; ; round++) {
      const { values, bound: proven } = relaxation.solve();
      bound = Math.max(bound, proven);
      if (!values || bound >= search.cutoff || shouldStop()) return { bound };
      const positions = effectivePositions(snapshot.tree, built, values);
      const split = splitOfPosition(search, box, built, values, positions);
      const touched = trySettings(search, box, built, values, positions, relaxation, !split);
      if (bound >= search.cutoff) return { bound };
      if (split && round >= ROUNDS.beforeSplittingPositions) return { bound, split };
      if (touched || (round < ROUNDS.most && relaxation.cutOff(values, CONE_TOLERANCE) > 0)) continue;
      if (split) return { bound, split };

      const [inventors, misjudged] = [inventingEdges(built, values, search), misjudgedLoads(built, values, search)];
      if (inventors.length + misjudged.length === 0) return { bound };
      const blamesLoads = (misjudged.at(0)?.power ?? 0) > (inventors.at(0)?.power ?? 0);
      const nodes = (blamesLoads ? misjudged : inventors).map(({ j }) => j);
      capCurrents ||= !blamesLoads;
      const targets = blamesLoads ? voltagesAt(built, box, workspace.sweep.v, nodes) : flowsInto(built, box, nodes);
      const narrowed = narrow(relaxation, targets, search.cutoff, shouldStop);
      search.setAside(search.cutoff);
      if (narrowed === 'empty') return { bound: search.cutoff };
      if (narrowed === 'much') return { bound, again: true };
      return {
        bound,
        split: blamesLoads ? splitOfVoltage(box, nodes[0]) : splitOfFlow(search, built, values, nodes[0]),
      };
    }
  };
}

/** Offers the settings nearest to the relaxed point. True if that laid new cuts. */
function trySettings(
  search: Search,
  box: Box,
  built: PeriodModel,
  values: Float64Array,
  positions: readonly number[],
  relaxation: OuterApproximation,
  isWhole: boolean,
): boolean {
  const { snapshot, workspace } = search;
  const start = setpointAt(snapshot, box, built, values, positions.map(Math.round));
  search.offer(checkSetpoint(workspace.flow, snapshot, start));
  if (!isWhole && search.incumbent) return false;
  const answer = search.dispatchAt(start);
  if (!answer || !workspace.flow.solve(snapshot, answer.setpoint)) return false;
  relaxation.touchAt(pointOf(built, workspace.flow, answer.setpoint));
  return true;
}

/** Splits the control that gains the most from lying between two positions. */
function splitOfPosition(
  search: Search,
  box: Box,
  { at }: PeriodModel,
  values: Float64Array,
  positions: readonly number[],
): Split | undefined {
  const { snapshot, workspace } = search;
  let chosen: Split | undefined;
  let mostGain = -1;
  snapshot.tree.controls.forEach((_, c) => {
    const [low, high] = box.positions.subarray(2 * c);
    const price = Math.abs(snapshot.costs.position[c]);
    const charged = price > 0 ? values[at.position[c]] : positions[c];
    const between = Math.abs(positions[c] - Math.round(positions[c]));
    const unpaid = Math.abs(charged - positions[c]);
    if (low === high || Math.max(between, unpaid) <= WHOLE) return;
    const gain = stakeOfStep(snapshot, workspace.sweep, c) * between + price * (between + unpaid);
    if (gain <= mostGain) return;
    mostGain = gain;
    chosen = { ranges: 'positions', index: c, at: clamp(Math.floor((positions[c] + charged) / 2), low, high - 1) };
  });
  return chosen;
}

/** A node or its edge, and the power by which the relaxed point is wrong there. */
interface Distortion {
  j: number;
  power: number;
}

/** The edges whose relaxed current is above the true one, the one that distorts the most first. */
function inventingEdges(
  { model, at }: PeriodModel,
  values: Float64Array,
  { snapshot: { tree } }: Search,
): Distortion[] {
  const cones = model.cones.filter((cone) => cone.equation === '2e');
  const edges = [...at.l.keys()].filter((j) => at.l[j] >= 0);
  return edges
    .map((j, n) => {
      const needed = neededLeft(cones[n], values);
      const extra = values[at.l[j]] - needed * (1 + INVENTED);
      return { j, power: Math.hypot(tree.r[j], tree.x[j]) * extra };
    })
    .filter(({ power }) => power > 1e-10)
    .sort((a, b) => b.power - a.power);
}

/** Splits whichever of an edge's P, Q and voltage leaves its cap the most room. */
function splitOfFlow(
  { snapshot: { tree } }: Search,
  { model, at }: PeriodModel,
  values: Float64Array,
  j: number,
): Split | undefined {
  const inside = (variable: number): number =>
    (values[variable] - model.variables[variable].low) * (model.variables[variable].high - values[variable]);
  const feeding = Math.max(0, tree.parent[j]);
  const [l, v] = [model.variables[at.l[j]], model.variables[at.v[feeding]]];
  const choices = [
    { ranges: 'flows' as const, index: 2 * j, variable: at.p[j], room: inside(at.p[j]) },
    { ranges: 'flows' as const, index: 2 * j + 1, variable: at.q[j], room: inside(at.q[j]) },
    {
      ranges: 'v' as const,
      index: feeding,
      variable: at.v[feeding],
      room: Math.min(
        (values[at.l[j]] - l.low) * (values[at.v[feeding]] - v.low),
        (l.high - values[at.l[j]]) * (v.high - values[at.v[feeding]]),
      ),
    },
  ];
  const { ranges, index, variable } = choices.reduce((a, b) => (b.room > a.room ? b : a));
  const { low, high } = model.variables[variable];
  if (!(high - low > NARROWEST && high - low < Infinity)) return undefined;
  return { ranges, index, at: clamp(values[variable], low + 0.2 * (high - low), high - 0.2 * (high - low)) };
}

/** The constant-current loads that their secants misjudge, the worst first. */
function misjudgedLoads({ at }: PeriodModel, values: Float64Array, { snapshot }: Search): Distortion[] {
  const errorAt = (j: number): number => Math.sqrt(values[at.v[j]]) - values[at.magnitude[j]];
  return [...snapshot.voltageDependent]
    .filter((j) => at.magnitude[j] >= 0)
    .map((j) => ({ j, power: Math.hypot(snapshot.pCurrent[j], snapshot.qCurrent[j]) * errorAt(j) }))
    .filter(({ power }) => power > 1e-9)
    .sort((a, b) => b.power - a.power);
}

function splitOfVoltage({ v }: Box, j: number): Split | undefined {
  const [low, high] = v.subarray(2 * j);
  return high - low > NARROWEST ? { ranges: 'v', index: j, at: (low + high) / 2 } : undefined;
}
