// Solves a mixed-integer cone model by branching over one warm linear program.
// HiGHS's own MILP solver would start from nothing after every round of cuts.
import { BranchAndBound } from '../search/branch-and-bound.js';
import type { LinearSolution } from './highs.js';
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
const MOST_NODES_FACTOR = 20;
const WHOLE = 1e-6;
const CUT_ROUNDS = { root: 4, integral: 50 };

/** `integers` lists the integer variables, the one to settle first at the front. */
export function branchAndCut(
  relaxation: OuterApproximation,
  integers: readonly number[],
  precision: Precision,
  shouldStop: () => boolean,
): MixedSolution {
  return new BranchAndCut(relaxation, integers, precision, shouldStop).run();
}

class BranchAndCut {
  private readonly nodes = new BranchAndBound<Node>(
    () => this.cutoff,
    (node) => node.rank,
  );
  private incumbent: Omit<MixedSolution, 'bound'> = { objective: Infinity };
  private incumbentRank = Infinity;
  private cutoff = Infinity;
  private solved = 0;

  constructor(
    private readonly relaxation: OuterApproximation,
    private readonly integers: readonly number[],
    private readonly precision: Precision,
    private readonly shouldStop: () => boolean,
  ) {}

  run(): MixedSolution {
    const { variables } = this.relaxation.model;
    const { nodes: enough } = this.precision;
    const ranges = this.integers.flatMap((i) => [variables[i].low, variables[i].high]);
    this.nodes.add({ ranges, bound: -Infinity, rank: 0, depth: 0 });
    this.nodes.run(
      (node) => this.branch(node),
      ({ rank }) =>
        this.solved >= MOST_NODES_FACTOR * enough ||
        this.shouldStop() ||
        (this.solved >= enough && rank >= this.incumbentRank),
    );
    return { ...this.incumbent, bound: this.nodes.bound };
  }

  private branch(node: Node): Node[] | undefined {
    const { relaxation, integers, precision } = this;
    const { values, bound: own } = this.solveRelaxation(node);
    const bound = (node.bound = Math.max(own, node.bound));
    if (!values || bound >= this.cutoff) return undefined;
    const n = this.fractionalIn(values);
    const depth = node.depth + 1;
    const bonus = this.gapAt(bound) + Number.EPSILON;
    if (n < 0) {
      this.offer(values, bonus * depth);
      return undefined;
    }
    relaxation.cutOff(values, 10 * precision.cones);
    const value = values[integers[n]];
    const child = (end: number, at: number): Node => {
      const rank = bound - bonus * (depth - 0.1 * Math.abs(at - value));
      return { ranges: node.ranges.with(2 * n + end, at), bound, rank, depth };
    };
    return [child(1, Math.floor(value)), child(0, Math.ceil(value))];
  }

  /** A point that will be branched on anyway needs no exact cones, except at the root, whose cuts serve every node. */
  private solveRelaxation({ ranges }: Node): LinearSolution {
    const { relaxation, integers, precision, cutoff } = this;
    integers.forEach((variable, n) => relaxation.setRange(variable, ranges[2 * n], ranges[2 * n + 1]));
    const isRoot = this.solved++ === 0;
    let solution = isRoot ? relaxation.converge(10 * precision.cones, cutoff, CUT_ROUNDS.root) : relaxation.solve();
    for (let round = 0; round < CUT_ROUNDS.integral; round++) {
      const { values, bound } = solution;
      if (!values || bound >= cutoff || this.fractionalIn(values) >= 0) break;
      if (this.shouldStop() || relaxation.cutOff(values, precision.cones) === 0) break;
      solution = relaxation.solve();
    }
    return solution;
  }

  private offer(values: Float64Array, bonus: number): void {
    const objective = objectiveAt(this.relaxation, values);
    if (objective >= this.incumbent.objective) return;
    this.incumbent = { values, objective };
    this.incumbentRank = objective - bonus;
    this.cutoff = objective - this.gapAt(objective);
  }

  private fractionalIn(values: Float64Array): number {
    return this.integers.findIndex((variable) => Math.abs(values[variable] - Math.round(values[variable])) > WHOLE);
  }

  private gapAt(cost: number): number {
    return this.precision.gap * Math.abs(cost) + (this.precision.absoluteGap ?? 0);
  }
}

function objectiveAt({ model }: OuterApproximation, values: Float64Array): number {
  return model.variables.reduce((sum, { cost }, i) => sum + cost * values[i], model.constant);
}
