// Reads the cause of a voltage shortfall from the power flow at and around the best setting.
import { isBand, type BusVoltage, type Cause, type Shortfall } from '../../diagnostics/limit-problem.js';
import { holdsWithin } from '../balanced/flow/evaluate.js';
import { PowerFlow } from '../balanced/flow/power-flow.js';
import { valueAt, type Tree } from '../balanced/tree.js';
import { hasContinuousControls } from '../core/inverters.js';
import {
  breaks,
  holding,
  limitsUnder,
  snapshotUnder,
  strictness,
  worstOf,
  type Constraint,
  type Terms,
} from './constraints.js';
import { helpfulStep, pathFrom, regulatorsOf, stateOf } from './devices.js';
import type { Reach } from './nearest-value.js';
import type { Trials } from './trials.js';

/** Halving a tap step this often finds a ratio to within rounding. */
const HALVINGS = 40;

/** A voltage constraint at its best setting, where `node` comes off worst. */
export interface Scene {
  trials: Trials;
  held: Terms;
  constraint: Constraint;
  reach: Reach;
  node: number;
  flow: PowerFlow;
}

export function causeOf(scene: Scene): Cause | undefined {
  const { trials, constraint, reach, node } = scene;
  const { tree } = trials;
  const regulators = regulatorsOf(tree, node);
  if (regulators.length === 0) {
    const hasControls = tree.controls.some(({ low, high }) => low < high) || hasContinuousControls(tree);
    return { kind: 'unregulated', hasControls };
  }
  const zone = zoneTooWide(scene, regulators[0]);
  if (zone) return zone;
  const isUsedUp = (c: number): boolean =>
    stateOf(tree.controls[c], reach.setpoint.positions[c], strictness(constraint)).end !== undefined;
  const steps = regulators.filter((c) => !isUsedUp(c)).flatMap((c) => oneTapFurther(scene, c) ?? []);
  return steps.find((step) => step.ratioFits) ?? (isUsedUp(regulators[0]) ? { kind: 'range' } : steps.at(0));
}

export function exportBehind({ constraint, node, flow }: Scene): Shortfall['exported'] {
  if (constraint.requirement.kind !== 'high') return undefined;
  const { tree, p } = flow;
  const path = pathFrom(tree, node).filter((j) => tree.branchAt[j]);
  if (path.reduce((drop, j) => drop + tree.r[j] * p[j], 0) >= 0) return undefined;
  const most = path.reduce((a, b) => (p[b] < p[a] ? b : a));
  const branch = tree.branchAt[most];
  return branch && { branch, kw: -p[most] * tree.baseKva };
}

/** The next helpful step of a control, where the power flow then has no solution within the voltages that are sought. */
export function edgeOfFlow({ trials, constraint, reach, node }: Scene): Cause | undefined {
  const { controls, nodeOf } = trials.tree;
  const { vLow, vHigh } = limitsUnder(trials.tree, new Map());
  const { period, setpoint } = reach;
  const source = pathFrom(trials.tree, node).at(-1);
  const capacitors = [...controls.keys()].filter(
    (c) => controls[c].kind === 'capacitor' && pathFrom(trials.tree, controls[c].node).at(-1) === source,
  );
  for (const c of [...regulatorsOf(trials.tree, node), ...capacitors]) {
    const state = stateOf(controls[c], setpoint.positions[c], strictness(constraint));
    if (state.end) continue;
    const position = setpoint.positions[c] + helpfulStep(controls[c], strictness(constraint));
    const next = { ...state, position };
    const flow = trials.flowAt(period, { ...setpoint, positions: setpoint.positions.with(c, position) });
    if (!flow) return { kind: 'edge', next };
    const stray = [...nodeOf.values()].find((j) => flow.v[j] < vLow[j] || flow.v[j] > vHigh[j]);
    if (stray !== undefined) return { kind: 'edge', next, stray: voltageAt(flow, stray) };
  }
  return undefined;
}

/** No tap of the regulator can help where its buses lie further apart than the band allows. */
function zoneTooWide({ constraint, node, flow }: Scene, regulator: number): Cause | undefined {
  const { requirement, nodes } = constraint;
  if (!isBand(requirement)) return undefined;
  const { tree, v } = flow;
  const zone = zonesOf(tree);
  const sign = strictness(constraint);
  const other = nodes.reduce((a, b) => (zone[b] === regulator && sign * v[b] > sign * v[a] ? b : a), node);
  const spreadPu = Math.abs(Math.sqrt(v[other]) - Math.sqrt(v[node]));
  if (spreadPu <= requirement.limit.highPu - requirement.limit.lowPu) return undefined;
  const [lowest, highest] = sign > 0 ? [node, other] : [other, node];
  const isRise = lowest < highest && highest < tree.end[lowest];
  return { kind: 'zone', regulator: tree.controls[regulator].element, other: voltageAt(flow, other), spreadPu, isRise };
}

/** The nearest tap changer on each node's way to the source, or -1. */
function zonesOf({ tapAt, parent, size }: Tree): Int32Array {
  const zone = tapAt.slice();
  for (let j = 0; j < size; j++) if (zone[j] < 0 && parent[j] >= 0) zone[j] = zone[parent[j]];
  return zone;
}

/** The voltage limit that the regulator's next tap would break, and whether a ratio short of that tap would do. */
function oneTapFurther({ trials, held, constraint, reach }: Scene, c: number): (Cause & { kind: 'step' }) | undefined {
  const control = trials.tree.controls[c];
  const from = reach.setpoint.positions[c];
  const to = from + helpfulStep(control, strictness(constraint));
  const values = control.values.slice();
  const asked = constraint.requirement.value;
  const controls = trials.tree.controls.with(c, { ...control, values });
  const tree = { ...trials.tree, controls };
  const snapshot = snapshotUnder(trials.snapshotAt(reach.period), limitsUnder(tree, holding(held, constraint, asked)));
  const flow = new PowerFlow(tree);
  const solveAt = (share: number): boolean => {
    values[from - control.first] = (1 - share) * valueAt(control, from) + share * valueAt(control, to);
    return flow.solve(snapshot, reach.setpoint);
  };
  const fallsShort = (): boolean => breaks(constraint, worstOf(constraint, flow).value, asked);

  if (!solveAt(1)) return undefined;
  const opposed = [...held].find(
    ([other, value]) => isBand(other.requirement) && breaks(other, worstOf(other, flow).value, value),
  );
  if (!opposed) return undefined;
  const then = voltageAt(flow, worstOf(opposed[0], flow).node);
  const step = { kind: 'step', regulator: control.element, from, to, then } as const;
  if (fallsShort()) return { ...step, ratioFits: false };
  let [short, enough] = [0, 1];
  for (let n = 0; n < HALVINGS; n++) {
    const share = (short + enough) / 2;
    if (!solveAt(share)) break;
    if (holdsWithin(flow, snapshot.limits)) return { ...step, ratioFits: true };
    if (fallsShort()) short = share;
    else enough = share;
  }
  return { ...step, ratioFits: false };
}

function voltageAt({ tree, v }: PowerFlow, node: number): BusVoltage {
  return { bus: tree.names[node], voltagePu: Math.sqrt(v[node]) };
}
