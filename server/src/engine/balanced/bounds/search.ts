// One period's part in the branch and bound: how a box of settings is bounded, split and decided.
import { nearestWithin, type Setpoint } from '../../core/setpoint.js';
import { BranchAndBound } from '../../search/branch-and-bound.js';
import { cutoffOf, type Gap, type Outcome } from '../../search/outcome.js';
import { optimizeDispatch } from '../flow/dispatch.js';
import { cheaperOf, checkSetpoint } from '../flow/evaluate.js';
import type { Solution } from '../../search/outcome.js';
import { PowerFlow } from '../flow/power-flow.js';
import { presentIn, type Snapshot } from '../snapshot.js';
import type { Tree } from '../tree.js';
import { copyBox, hasDispatch, positionsAreFixed, splitBox, type Box, type Split } from './box.js';
import { splitOfPositions, splitOfPower } from './branching.js';
import { inRegimesOf, splitByRegime } from './regimes.js';
import type { Skeleton } from './skeleton.js';
import { Sweep } from './sweep.js';

/** Past this many stored voltage ranges, a waiting box keeps its parent's, which are wider but take no room. */
const MAX_STORED_RANGES = 6e6;
/** Close to voltage collapse the sweeps settle slowly. */
const PATIENT_PASSES = 5000;

/** The arrays that one tree's power flows and sweeps work in. */
export interface Workspace {
  flow: PowerFlow;
  sweep: Sweep;
}

export function workspaceFor(tree: Tree): Workspace {
  return { flow: new PowerFlow(tree), sweep: new Sweep(tree) };
}

/**
 * A stronger and slower bound than the sweeps'. The workspace's sweep holds the box's ranges when it is called.
 * `origin` is the split that made the box, when it is seen for the first time.
 */
export type Refiner = (box: Box, search: Search, origin?: Split) => Refinement;

export interface Refinement {
  bound: number;
  split?: Split;
  /** The refiner narrowed the box, and asks to see it again before it is split. */
  again?: boolean;
  /** The refiner can do no more with the box, and leaves it to the next run. */
  passes?: boolean;
}

export interface Goal extends Gap {
  /** A search says how many nodes its last step swept. */
  shouldStop: (nodes?: number) => boolean;
}

interface Node {
  box: Box;
  bound: number;
  split?: Split;
  origin?: Split;
}

export class Search {
  incumbent?: Solution;
  splits = 0;
  private readonly nodes = new BranchAndBound<Node>(() => this.cutoff);
  private readonly dispatched = new Set<string>();

  constructor(
    readonly snapshot: Snapshot,
    readonly workspace: Workspace,
    readonly root: Box,
    readonly goal: Goal,
    known?: Solution,
    /** What the sweeps work on. A search on a skeleton takes no refiner. */
    private readonly swept: Skeleton = { snapshot, sweep: workspace.sweep, box: root },
  ) {
    this.incumbent = known;
    const node = this.open(copyBox(swept.box));
    if (node) this.nodes.add(node);
  }

  /** A box whose bound is at least this needs no more work. */
  get cutoff(): number {
    return cutoffOf(this.incumbent, this.goal, this.snapshot.costs.resolution);
  }

  /** Whether one more box may keep voltage ranges of its own. */
  get hasRoom(): boolean {
    return this.nodes.size * this.swept.snapshot.tree.size < MAX_STORED_RANGES;
  }

  get splitWork(): number {
    return this.swept.sweep.work;
  }

  get outcome(): Outcome {
    return { incumbent: this.incumbent, bound: Math.min(this.nodes.bound, this.incumbent?.cost ?? Infinity) };
  }

  offer(answer: Solution | undefined): void {
    this.incumbent = cheaperOf(this.incumbent, answer);
  }

  /** Goes on for at most so many splits. True if nothing is left to do. */
  run(splits = Infinity, refine?: Refiner): boolean {
    const lastSplit = this.splits + splits;
    return this.nodes.run(
      (node) => this.branch(node, refine),
      () => this.splits >= lastSplit || this.goal.shouldStop(this.splitWork),
    );
  }

  private branch(node: Node, refine?: Refiner): Node[] | undefined {
    const regimes = splitByRegime(this.swept.snapshot.tree, node.box);
    if (regimes) {
      this.splits++;
      return regimes
        .flatMap((box) => this.open(box, { ...node, split: undefined }) ?? [])
        .sort((a, b) => a.bound - b.bound);
    }
    const refinement = refine && this.refineNode(node, refine);
    if (refinement?.again) return [node];
    if (refinement?.passes) {
      this.nodes.defer(node);
      return [];
    }
    if (node.bound >= this.cutoff || !node.split) return undefined;
    this.splits++;
    const [lower, upper] = splitBox(node.box, node.split);
    const [a, b] = [this.open(upper, node), this.open(lower, node)];
    if (!a || !b) return [a, b].filter((part) => part !== undefined);
    return a.bound < b.bound || (a.bound === b.bound && !node.split.favoursLower) ? [a, b] : [b, a];
  }

  private refineNode(node: Node, refine: Refiner): Refinement | undefined {
    node.bound = Math.max(node.bound, this.workspace.sweep.tighten(this.snapshot, node.box));
    if (node.bound >= this.cutoff) return undefined;
    if (positionsAreFixed(node.box) && !hasDispatch(this.snapshot.tree, node.box)) {
      this.decide(node.box, node.bound);
      node.bound = Infinity;
      return undefined;
    }
    const refinement = refine(node.box, this, node.origin);
    node.origin = undefined;
    node.bound = Math.max(node.bound, refinement.bound);
    node.split = refinement.split ?? this.splitOf(node.box);
    return refinement;
  }

  private open(box: Box, parent?: Node): Node | undefined {
    const { sweep, snapshot } = this.swept;
    const bound = Math.max(parent?.bound ?? -Infinity, sweep.tighten(snapshot, box, this.cutoff));
    if (bound >= this.cutoff) return this.setAside(bound);
    if (positionsAreFixed(box) && !hasDispatch(snapshot.tree, box)) return this.decide(box, bound);
    if (this.hasRoom) box.v = sweep.v.slice();
    return { box, bound, split: this.splitOf(box), origin: parent?.split };
  }

  private splitOf(box: Box): Split | undefined {
    return splitOfPositions(this.swept.snapshot, box, this.swept.sweep) ?? splitOfPower(box);
  }

  /** One setting is left, and the power flow says whether it is an answer. */
  private decide(box: Box, bound: number): undefined {
    const { snapshot, workspace } = this;
    const setpoint = nearestWithin(snapshot.tree, box, presentIn(snapshot));
    const answer = checkSetpoint(workspace.flow, snapshot, setpoint);
    this.offer(answer);
    if (answer || workspace.flow.solved) return undefined;
    // That Newton's method found no solution proves nothing. The sweeps must.
    const whole = this.swept.snapshot === snapshot ? box : { ...box, v: this.root.v };
    return this.setAside(Math.max(bound, workspace.sweep.tighten(snapshot, whole, this.cutoff, 0, PATIENT_PASSES)));
  }

  /** Offers the best dispatch at the positions of `start`, unless those have had theirs. */
  dispatchAt(start: Setpoint): Solution | undefined {
    const key = `${start.positions.join()} ${inRegimesOf(this.snapshot.tree, this.root.power, start).join()}`;
    if (this.dispatched.has(key)) return undefined;
    this.dispatched.add(key);
    const answer = optimizeDispatch(this.workspace.flow, this.snapshot, this.root, start, this.goal.shouldStop);
    this.offer(answer);
    return answer;
  }

  /** Records that points costing at least `bound` were dropped unseen. */
  setAside(bound: number): undefined {
    this.nodes.setAside(bound);
    return undefined;
  }
}
