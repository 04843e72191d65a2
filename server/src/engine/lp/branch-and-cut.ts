// Solves a mixed-integer cone model by branching over one warm linear program.
// HiGHS's own MILP solver would start from nothing after every round of planes.
import TinyQueue from 'tinyqueue';
import type { OuterApproximation } from './outer-approximation.js';

export interface MixedSolution {
  values?: Float64Array;
  objective: number;
  /** Infinity proves that the model has no solution. */
  bound: number;
}

export interface Precision {
  gap: number;
  /** It is added to the relative gap. */
  absoluteGap?: number;
  /** The relative tolerance on the cones. */
  cones: number;
  /** Past this many nodes, the best solution is returned as soon as no waiting node outranks it. */
  nodes: number;
}

interface Node {
  /** The low and high end for each integer variable. */
  ranges: number[];
  bound: number;
  /** The bound, less a bonus for each level: a dive goes on until it has lost about the gap a level. */
  rank: number;
  depth: number;
}

/** Whatever has been found, the search ends after this many times the nodes. */
const PATIENCE = 20;
const WHOLE = 1e-6;

/** `integers` lists the integer variables, the one to settle first at the front. */
export function branchAndCut(
  relaxation: OuterApproximation,
  integers: readonly number[],
  precision: Precision,
  shouldStop: () => boolean,
): MixedSolution {
  const { variables } = relaxation.model;
  const whole = integers.flatMap((i) => [variables[i].low, variables[i].high]);
  const waiting = new TinyQueue<Node>(
    [{ ranges: whole, bound: -Infinity, rank: 0, depth: 0 }],
    (a, b) => a.rank - b.rank,
  );
  let best: Omit<MixedSolution, 'bound'> = { objective: Infinity };
  let cutoff = Infinity;
  let floor = Infinity;
  let bestRank = Infinity;
  const gapAt = (cost: number): number => precision.gap * Math.abs(cost) + (precision.absoluteGap ?? 0);
  for (let nodes = 0; nodes < PATIENCE * precision.nodes && !shouldStop();) {
    const node = waiting.peek();
    if (!node || (nodes >= precision.nodes && node.rank >= bestRank)) break;
    waiting.pop();
    if (node.bound >= cutoff) {
      floor = Math.min(floor, node.bound);
      continue;
    }
    nodes++;
    integers.forEach((variable, n) => relaxation.setRange(variable, node.ranges[2 * n], node.ranges[2 * n + 1]));
    const fractionalIn = (values: Float64Array): number =>
      integers.findIndex((variable) => Math.abs(values[variable] - Math.round(values[variable])) > WHOLE);
    // A point that will be branched on anyway needs no exact cones, except at the root, whose planes serve every node.
    let { values, bound } = nodes === 1 ? relaxation.converge(10 * precision.cones, cutoff, 4) : relaxation.solve();
    for (let rounds = 0; values && bound < cutoff && fractionalIn(values) < 0 && rounds < 50; rounds++) {
      if (shouldStop() || relaxation.cutOff(values, precision.cones) === 0) break;
      ({ values, bound } = relaxation.solve());
    }
    const objective = values ? objectiveAt(relaxation, values) : Infinity;
    bound = Math.max(bound, node.bound);
    const n = values && bound < cutoff ? fractionalIn(values) : -1;
    const depth = node.depth + 1;
    const bonus = gapAt(bound) + Number.EPSILON;
    if (values && n >= 0) {
      relaxation.cutOff(values, 10 * precision.cones);
      const value = values[integers[n]];
      const child = (end: number, at: number): Node => {
        const rank = bound - bonus * (depth - 0.1 * Math.abs(at - value));
        return { ranges: node.ranges.with(2 * n + end, at), bound, rank, depth };
      };
      waiting.push(child(1, Math.floor(value)));
      waiting.push(child(0, Math.ceil(value)));
      continue;
    }
    floor = Math.min(floor, bound);
    if (bound < cutoff && objective < best.objective) {
      best = { values, objective };
      bestRank = objective - bonus * depth;
      cutoff = objective - gapAt(objective);
    }
  }
  return { ...best, bound: waiting.data.reduce((least, node) => Math.min(least, node.bound), floor) };
}

function objectiveAt({ model }: OuterApproximation, values: Float64Array): number {
  return model.variables.reduce((sum, { cost }, i) => sum + cost * values[i], model.constant);
}
