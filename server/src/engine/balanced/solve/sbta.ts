// The sequential bound tightening algorithm: Algorithm 1 of the paper, with the departures in docs/theory/method.md.
import { clamp } from '../../core/numbers.js';
import type { Iteration } from '../../core/result.js';
import type { Setpoint } from '../../core/setpoint.js';
import { positionsByName } from '../../core/settings.js';
import { branchAndCut, type Precision } from '../../lp/branch-and-cut.js';
import { copyBox, type Box } from '../bounds/box.js';
import { formulatePeriod, type PeriodModel } from '../model/formulation.js';
import type { FlowRanges } from '../model/period.js';
import type { Snapshot } from '../snapshot.js';
import { valueAt, type Tree } from '../tree.js';
import type { Engine } from './engine.js';
import { controlsByStake, effectivePositions, seedPoint, setpointAt } from './relaxed-point.js';

const MAX_ITERATIONS = 8;
/** ζ is divided by this after each iteration. */
const SHRINK = 3;

/** What sets our SBTA apart from the one that was printed. */
export interface Variant {
  epsilon: number;
  zeta: number;
  shrinksTaps: boolean;
  /** The ranges for the model over a box, or undefined if the box is empty. It may narrow the box's positions. */
  rangesOf: (box: Box) => FlowRanges | undefined;
  precision: Precision;
  /** Settings at which to lay the first cuts; by default the present ones. */
  seed?: Setpoint;
  /** Whether to end early, in the iteration with this index. */
  givesWay?: (iteration: number) => boolean;
}

export interface SbtaRun {
  /** Each iteration's settings, none of them checked. */
  iterates: Setpoint[];
  /** From the first iteration, so it holds for the whole starting box. */
  bound: number;
}

export async function runSbta(engine: Engine, snapshot: Snapshot, start: Box, variant: Variant): Promise<SbtaRun> {
  const { tree } = snapshot;
  const run: SbtaRun = { iterates: [], bound: -Infinity };
  let box = copyBox(start);
  let ranges = variant.rangesOf(box);
  if (!ranges) return { ...run, bound: Infinity };
  const order = controlsByStake(snapshot, engine.workspace);
  const relaxation = await engine.relaxation();

  for (let m = 0, zeta = variant.zeta; ranges && m < MAX_ITERATIONS; m++, zeta /= SHRINK) {
    const shouldStop = (): boolean => engine.effort.isInterrupted() || (variant.givesWay?.(m) ?? false);
    if (shouldStop()) break;
    const began = engine.effort.seconds;
    const built = formulatePeriod(snapshot, box, ranges, { taps: 'envelopes' });
    if (m === 0) relaxation.start(built.model, seedPoint(snapshot, box, built, engine.workspace, variant.seed));
    else relaxation.update(built.model);
    const integers = order.map((c) => built.at.position[c]);
    const { values, objective, bound } = branchAndCut(relaxation, integers, variant.precision, shouldStop);
    if (m === 0) run.bound = bound;
    if (!values) break;

    const positions = Array.from(built.at.position, (variable) => Math.round(values[variable]));
    const error = ratioError(tree, built, values, positions);
    run.iterates.push(setpointAt(snapshot, box, built, values, positions));
    engine.job.record({
      period: snapshot.period + 1,
      error,
      objective,
      taps: positionsByName(tree, positions, 'tap'),
      ranges: rangesByName(tree, box, ranges),
      seconds: engine.effort.seconds - began,
    });
    if (error <= variant.epsilon) break;
    box = shrink(tree, start, built, values, zeta, variant.shrinksTaps);
    ranges = variant.rangesOf(box);
  }
  return run;
}

/** The paper's stopping test: the largest |w − k′² v|. */
function ratioError(tree: Tree, { at }: PeriodModel, values: Float64Array, positions: readonly number[]): number {
  return tree.controls.reduce((largest, control, c) => {
    if (control.kind !== 'tap') return largest;
    const truly = valueAt(control, positions[c]) * values[at.v[tree.parent[control.node]]];
    return Math.max(largest, Math.abs(values[at.effect[c]] - truly));
  }, 0);
}

/** The voltages on both sides of each tap changer go to within ζ of the solution, and its taps to the matching range. */
function shrink(
  tree: Tree,
  start: Box,
  built: PeriodModel,
  values: Float64Array,
  zeta: number,
  shrinksTaps: boolean,
): Box {
  const box = { ...copyBox(start), v: start.v.slice() };
  const effective = effectivePositions(tree, built, values);
  tree.controls.forEach((control, c) => {
    for (const node of control.kind === 'tap' ? [tree.parent[control.node], control.node] : [control.node]) {
      const v = values[built.at.v[node]];
      box.v[2 * node] = Math.max(start.v[2 * node], v - zeta);
      box.v[2 * node + 1] = Math.min(start.v[2 * node + 1], v + zeta);
    }
    if (control.kind !== 'tap' || !shrinksTaps) return;
    // One step moves a squared voltage by about twice the step.
    const reach = Math.max(1, Math.round(zeta / Math.abs(2 * control.changer.step)));
    const [low, high] = start.positions.subarray(2 * c);
    box.positions[2 * c] = clamp(Math.round(effective[c]) - reach, low, high);
    box.positions[2 * c + 1] = clamp(Math.round(effective[c]) + reach, low, high);
  });
  return box;
}

function rangesByName(tree: Tree, { positions }: Box, { v }: FlowRanges): Iteration['ranges'] {
  const entries = tree.controls.flatMap(({ kind, name, node }, c): [string, Iteration['ranges'][string]][] => {
    const i = tree.parent[node];
    if (kind !== 'tap') return [];
    return [
      [
        name,
        { taps: [positions[2 * c], positions[2 * c + 1]], voltagePu: [Math.sqrt(v[2 * i]), Math.sqrt(v[2 * i + 1])] },
      ],
    ];
  });
  return Object.fromEntries(entries);
}
