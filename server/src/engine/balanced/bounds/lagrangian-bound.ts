// The search's bound where intervals are too weak: a box's smooth optimum, and the Lagrangian at that optimum's multipliers.
import { nearestWithin, type Setpoint } from '../../core/setpoint.js';
import { optimizeDispatch } from '../flow/dispatch.js';
import { InteriorPoint } from '../interior-point/interior-point.js';
import { presentIn } from '../snapshot.js';
import type { Tree } from '../tree.js';
import { copyBox, positionsAreFixed, powerIsFixed, type Box, type Split } from './box.js';
import { isOutsideCircle, narrowedPower } from './inverter-gains.js';
import { Lagrangian } from './lagrangian.js';
import { PseudoCosts } from './pseudo-costs.js';
import type { Refinement, Refiner, Search } from './search.js';
import { splitOfLoss } from './spatial-branching.js';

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
    if (this.isOutsideCircles()) return { bound: Infinity };
    if (!this.settle()) return { bound: this.bound, passes: canPass };
    if (origin) this.pseudoCosts.learn(origin, box, this.isOpen ? method.cost : search.cutoff);
    if (this.isOpen && (!search.incumbent || !this.chooseSplit()) && this.tryRounded() && this.isOpen) this.settle();
    if (this.isOpen && wasFixed && canPass && method.cost < search.cutoff) this.tryOwnOptimum();
    if (this.isOpen && search.incumbent) this.narrow();
    const { bound } = this;
    if (!this.isOpen) return { bound };
    const isFixed = positionsAreFixed(box);
    if (isFixed && !(canPass && wasFixed)) return { bound, again: true };
    const isNotConvex = this.lagrangian.givenUp > (method.cost - bound) / 2;
    const split = isFixed || (isNotConvex && method.cost >= search.cutoff) ? undefined : this.chooseSplit();
    if (split || !canPass) return { bound, split };
    const ofLoss = isNotConvex && search.incumbent ? this.splitOfLoss() : undefined;
    return ofLoss ? { bound, split: ofLoss } : { bound, passes: isFixed };
  }

  private isOutsideCircles(): boolean {
    const { power } = this.box;
    return this.search.snapshot.tree.inverters.some(
      (each, g) => !each.holds && isOutsideCircle(each, power.subarray(4 * g)),
    );
  }

  private splitOfLoss(): Split | undefined {
    const { snapshot, workspace } = this.search;
    return splitOfLoss(snapshot, this.box, workspace.sweep, this.method, this.lagrangian.lDual);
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
      const mayBeEmpty = method.isStrained && (!search.incumbent || lagrangian.givenUp > 0);
      if (mayBeEmpty && lagrangian.provesEmpty(method, box, sweep)) this.bound = Infinity;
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
    const { incumbent } = this.search;
    this.search.dispatchAt(this.rounded());
    return this.search.incumbent !== incumbent;
  }

  private rounded(): Setpoint {
    const { point, positions, voltages } = this.method;
    const wanted = {
      positions: new Float64Array(positions.map(Math.round)),
      p: point.pGiven,
      q: point.qGiven,
      voltages,
    };
    return nearestWithin(this.search.snapshot.tree, this.box, wanted);
  }

  /** The positions have had their dispatch, but a problem that is not convex may have a better one in this box. */
  private tryOwnOptimum(): void {
    const { box, search } = this;
    const { snapshot, workspace, goal } = search;
    search.offer(optimizeDispatch(workspace.flow, snapshot, box, this.rounded(), goal.shouldStop));
  }

  /** In a wide box the sweeps' bound is the better one, and says how much each plant may be curtailed. */
  private narrowByOwnCost(): void {
    const { box, search } = this;
    const { snapshot, workspace, cutoff } = search;
    const bySweeps = workspace.sweep.tighten(snapshot, box, cutoff);
    if (bySweeps > this.latest && bySweeps < cutoff) {
      box.power = narrowedPower(
        snapshot.tree,
        box.power,
        (g) => ({ p: -snapshot.costs.power[g], q: 0 }),
        cutoff - bySweeps,
      );
      search.setAside(cutoff);
    }
    this.bound = Math.max(this.bound, bySweeps, workspace.sweep.tighten(snapshot, box, cutoff));
    if (this.isOpen) this.updateBound();
  }

  /** Keeps only what the multipliers allow below the cutoff. Narrower voltages in turn raise the bound. */
  private narrow(): void {
    const { lagrangian, method, box, search } = this;
    const { snapshot, workspace, cutoff } = search;
    if (lagrangian.givenUp > 0) this.narrowByOwnCost();
    for (let room = Infinity; this.isOpen && cutoff - this.latest < WORTH_REPEATING * room; this.updateBound()) {
      room = cutoff - this.latest;
      lagrangian.narrowPositions(snapshot, box, workspace.sweep, room);
      if (lagrangian.givenUp > 0) box.power = lagrangian.powerWithin(snapshot, box, room);
      if (search.hasRoom) box.v = lagrangian.voltagesWithin(method, workspace.sweep, room);
      search.setAside(cutoff);
      this.bound = Math.max(this.bound, workspace.sweep.tighten(snapshot, box, cutoff));
      if (!this.isOpen) return;
    }
  }
}
