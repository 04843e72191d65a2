// The search's bound where intervals are too weak: a box's smooth optimum, and the Lagrangian at that optimum's multipliers.
import { nearestWithin } from '../../core/setpoint.js';
import { InteriorPoint } from '../interior-point/interior-point.js';
import { presentIn } from '../snapshot.js';
import type { Tree } from '../tree.js';
import { copyBox, positionsAreFixed, powerIsFixed, type Box, type Split } from './box.js';
import { Lagrangian } from './lagrangian.js';
import { PseudoCosts } from './pseudo-costs.js';
import type { Refinement, Refiner, Search } from './search.js';

/** A step of the interior-point method takes about as long as so many splits by sweeps. */
const STEP_WORK = 2;
/** The method has settled once its own gap is this share of the distance to the cutoff: less, to prove a box useless. */
const SETTLED = { toSplit: 0.05, toDrop: 0.01, violation: 1e-5, stride: 0.03 };
/** A cutoff further than this share of the cost is taken to be that near. */
const FARTHEST_CUTOFF = 0.01;
/** Narrowing is repeated while it leaves less than this share of the room below the cutoff. */
const WORTH_REPEATING = 0.8;

/** It passes on the boxes with free inverters that it cannot decide, which are mostly those where loss would pay. */
export function lagrangianBound(tree: Tree): Refiner {
  const lagrangian = new Lagrangian(tree);
  const pseudoCosts = new PseudoCosts(tree.controls.length);
  return (box, search, origin) => new LagrangianBox(lagrangian, pseudoCosts, box, search).refine(origin);
}

class LagrangianBox {
  private readonly method: InteriorPoint;
  private bound = -Infinity;
  /** The bound at the method's present multipliers, which the Lagrangian's arrays belong to. */
  private latest = -Infinity;

  constructor(
    private readonly lagrangian: Lagrangian,
    private readonly pseudoCosts: PseudoCosts,
    private readonly box: Box,
    private readonly search: Search,
  ) {
    const { snapshot, workspace, incumbent } = search;
    const start = nearestWithin(snapshot.tree, box, incumbent?.setpoint ?? presentIn(snapshot));
    this.method = new InteriorPoint(snapshot, { ...copyBox(box), v: workspace.sweep.v }, start);
  }

  refine(origin?: Split): Refinement {
    const { method, box, search } = this;
    const canPass = !powerIsFixed(box);
    const wasFixed = positionsAreFixed(box);
    if (!this.settle()) return { bound: this.bound, passes: canPass };
    if (origin) this.pseudoCosts.learn(origin, box, this.isOpen ? method.cost : search.cutoff);
    if (this.isOpen && (!search.incumbent || !this.chooseSplit()) && this.tryRounded() && this.isOpen) this.settle();
    if (this.isOpen && search.incumbent) this.narrow();
    const { bound } = this;
    if (!this.isOpen) return { bound };
    const isFixed = positionsAreFixed(box);
    if (isFixed && !(canPass && wasFixed)) return { bound, again: true };
    const isNotConvex = method.cost >= search.cutoff && this.lagrangian.givenUp > (method.cost - bound) / 2;
    return canPass && (isFixed || isNotConvex) ? { bound, passes: true } : { bound, split: this.chooseSplit() };
  }

  private get isOpen(): boolean {
    return this.bound < this.search.cutoff;
  }

  private chooseSplit(): Split | undefined {
    const { snapshot, workspace } = this.search;
    const { positions, cost } = this.method;
    return this.pseudoCosts.choose(snapshot, this.box, workspace.sweep, { positions, cost });
  }

  /** Steps until the box is dropped or its optimum is known well enough. False if the method fails. */
  private settle(): boolean {
    const { method, lagrangian, box, search } = this;
    const { sweep } = search.workspace;
    while (this.isOpen && !this.isSettled()) {
      if (search.goal.shouldStop(STEP_WORK * sweep.work) || !method.advance()) return false;
      if (!search.incumbent && method.isStrained && lagrangian.provesEmpty(method, box, sweep)) this.bound = Infinity;
      this.updateBound();
    }
    return true;
  }

  private updateBound(): void {
    this.latest = this.lagrangian.bound(this.method, this.box, this.search.workspace.sweep);
    this.bound = Math.max(this.bound, this.latest);
  }

  private isSettled(): boolean {
    const { problem, stride } = this.method;
    if (stride > SETTLED.stride || problem.barriers.violation > SETTLED.violation) return false;
    const { cost } = this.method;
    const { cutoff, snapshot } = this.search;
    const distance = Math.min(Math.abs(cutoff - cost), FARTHEST_CUTOFF * Math.abs(cost));
    const enough = (cost < cutoff ? SETTLED.toSplit : SETTLED.toDrop) * distance;
    return problem.barriers.gap <= Math.max(enough, snapshot.costs.resolution / 100);
  }

  /** Offers the best dispatch at the nearest positions. True if that is the best answer yet. */
  private tryRounded(): boolean {
    const { search, method } = this;
    const { snapshot, incumbent } = search;
    const { pGiven: p, qGiven: q } = method.point;
    const positions = new Float64Array(method.positions.map(Math.round));
    search.dispatchAt(nearestWithin(snapshot.tree, this.box, { positions, p, q, voltages: method.voltages }));
    return search.incumbent !== incumbent;
  }

  /** Keeps only what the multipliers allow below the cutoff. Narrower voltages in turn raise the bound. */
  private narrow(): void {
    const { lagrangian, method, box, search } = this;
    const { snapshot, workspace, cutoff } = search;
    for (let room = Infinity; this.isOpen && cutoff - this.latest < WORTH_REPEATING * room; this.updateBound()) {
      room = cutoff - this.latest;
      lagrangian.narrowPositions(snapshot, box, workspace.sweep, room);
      if (search.hasRoom) box.v = lagrangian.voltagesWithin(method, workspace.sweep, room);
      search.setAside(cutoff);
      this.bound = Math.max(this.bound, workspace.sweep.tighten(snapshot, box, cutoff));
      if (!this.isOpen) return;
    }
  }
}
