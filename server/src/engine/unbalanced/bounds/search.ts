// One period's part in the branch and bound: how a box of settings is bounded, split and decided.
import { meetsLimits } from '../../core/limits.js';
import { workOf } from '../../core/network-flow.js';
import { objectiveOf } from '../../core/objective.js';
import { keepsRanges, nearestWithin, SETPOINT_FIELDS, type Setpoint } from '../../core/setpoint.js';
import { cutoffOf, type Gap, type Solution } from '../../search/outcome.js';
import { BranchAndBound } from '../../search/branch-and-bound.js';
import type { BoxProgram } from './box-program.js';
import { copyBox, type Box } from './box.js';
import { blameIn, blameOf, halvesOf } from './branching.js';
import { isEnclosed } from './coverage.js';
import { PER_WORK, WORTH_ANOTHER_MODEL, type Question, type Relaxation } from './relaxation.js';
import { seekWholePositions } from './whole-positions.js';

/** The power flows of so few settings are quicker than a model of their box. */
const FEW_SETTINGS = 6;
/** The search for whole positions solves at most so many programs, and fewer where they would have more than so many settings in all. */
const PROGRAMS_PER_BOX = 100;
const SETTINGS_SOLVED = 3000;
/** Past this many stored numbers, a waiting box keeps its parent's ranges, which are wider but take no room. */
const MAX_STORED = 2e7;
/** The curved part of the cost is followed to this share of the gap. */
const PRECISION = 0.05;

interface Node {
  box: Box;
  bound: number;
  /** Of the terms' inputs. Nodes may share them, so they are copied before they are cut. */
  ranges: Float64Array;
  /** That of the last model of this box, or 0 if it has had none. */
  looseness: number;
}

export class Search {
  incumbent?: Solution;
  /** Whether an answer turned up that is not among the solutions enclosed. The bound then says nothing. */
  isRefuted = false;
  private readonly nodes = new BranchAndBound<Node>(
    () => this.cutoff,
    ({ bound }) => bound,
  );
  /** While it runs: the node that is out of the queue, and when to stop. */
  private current?: Node;
  private shouldStop?: () => boolean;
  private readonly rootRanges: Float64Array;
  /** Whether each setting that was tried has a power flow. */
  private readonly tried = new Map<string, boolean>();
  private readonly multiplicationsBefore: number;

  /** The relaxation serves one search at a time. */
  constructor(
    private readonly relaxation: Relaxation,
    private readonly question: Question,
    private readonly goal: Gap,
  ) {
    this.multiplicationsBefore = relaxation.multiplications;
    this.rootRanges = relaxation.begin(question);
    this.nodes.add({
      box: relaxation.layout.boxOf(question.settings),
      bound: -Infinity,
      ranges: question.ranges ?? this.rootRanges,
      looseness: Infinity,
    });
  }

  /** A box whose bound is at least this needs no more work. */
  get cutoff(): number {
    return cutoffOf(this.incumbent, this.goal, this.question.costs.resolution);
  }

  /** No answer costs less. Infinity proves that there is none. */
  get bound(): number {
    return this.isRefuted
      ? -Infinity
      : Math.min(this.nodes.bound, this.current?.bound ?? Infinity, this.incumbent?.cost ?? Infinity);
  }

  /** In the units of `Effort`. */
  get work(): number {
    return (
      (this.relaxation.multiplications - this.multiplicationsBefore) / PER_WORK +
      this.tried.size * workOf(this.relaxation.flow)
    );
  }

  /** Tries settings under AC power flow. False if that finds no solution. */
  offer(setpoint: Setpoint): boolean {
    const { flow } = this.relaxation;
    const { period, inverters, limits, costs } = this.question;
    const key = SETPOINT_FIELDS.map((field) => setpoint[field]).join(';');
    const known = this.tried.get(key);
    if (known !== undefined) return known;
    const isSolved = flow.solve(period, setpoint);
    this.tried.set(key, isSolved);
    if (!isSolved || !meetsLimits(limits, flow.readings) || !keepsRanges(flow.devices, inverters, setpoint))
      return isSolved;
    this.isRefuted ||= !isEnclosed(this.relaxation, this.rootRanges);
    const cost = objectiveOf(costs, flow, setpoint);
    if (cost < (this.incumbent?.cost ?? Infinity)) this.incumbent = { setpoint, cost, demand: flow.demand };
    return true;
  }

  /** True if nothing is left to do. */
  run(shouldStop: () => boolean): boolean {
    this.shouldStop = shouldStop;
    const isDone = this.nodes.run(
      (node) => this.branch(node),
      (next) => {
        this.current = next;
        return this.isRefuted || shouldStop();
      },
    );
    this.current = undefined;
    return isDone;
  }

  private branch(node: Node): Node[] | undefined {
    const { relaxation, question } = this;
    const { enclosure, layout } = relaxation;
    const { box } = node;
    if (this.decide(box)) return [];
    const precision = PRECISION * (this.incumbent ? this.incumbent.cost - this.cutoff : 0);
    const program = relaxation.model(question, box, node.ranges, precision);
    if (!program) return halvesOf(box, layout)?.map((part) => ({ ...node, box: part, looseness: Infinity }));
    node.bound = Math.max(node.bound, program.sharpBound(box, this.cutoff, relaxation.shares));
    if (node.bound >= this.cutoff) return undefined;

    const blame = blameOf(relaxation);
    const blamed = blameIn(box, blame);
    const { looseness } = enclosure;
    const whole = this.partOf(node, box, program);
    if (!whole) return [];
    if (looseness < WORTH_ANOTHER_MODEL * node.looseness || blameIn(box, blame) < WORTH_ANOTHER_MODEL * blamed) {
      return [{ ...whole, looseness }];
    }
    node.bound = whole.bound = Math.max(whole.bound, this.tryWholePositions(box, program));
    if (node.bound >= this.cutoff) return undefined;
    return halvesOf(box, layout, blame)?.flatMap((part) => this.partOf(whole, part, program) ?? []);
  }

  /** Cuts a part of the latest box, and its ranges, to what may beat the incumbent. Undefined if nothing may. */
  private partOf(parent: Node, box: Box, program: BoxProgram): Node | undefined {
    const { cutoff, nodes } = this;
    const bound = Math.max(parent.bound, program.bound(box));
    // What the cutoff takes from a box costs at least the cutoff.
    nodes.setAside(Math.max(bound, cutoff));
    if (bound >= cutoff || !program.tighten(box, cutoff, this.shouldStop)) return undefined;
    const ranges = parent.ranges.slice();
    if (!this.relaxation.enclosure.narrow(box, ranges)) return undefined;
    return { box, bound, ranges: nodes.size * ranges.length < MAX_STORED ? ranges : parent.ranges, looseness: 0 };
  }

  /** Returns the bound that whole positions give. */
  private tryWholePositions(box: Box, program: BoxProgram): number {
    const { layout } = this.relaxation;
    const { wholeCount } = layout;
    const { bound, settings } = seekWholePositions(
      program,
      box,
      wholeCount,
      this.cutoff,
      Math.min(PROGRAMS_PER_BOX, SETTINGS_SOLVED / layout.count),
    );
    if (!settings) return bound;
    const before = this.incumbent;
    this.offerSettings(settings);
    if (this.incumbent !== before || !layout.hasDispatch(box)) return bound;
    const held = copyBox(box);
    for (const ends of [held.low, held.high]) ends.set(settings.subarray(0, wholeCount));
    const safe = program.safeSettings(held);
    if (safe) this.offerSettings(safe);
    return bound;
  }

  /** True if the box has few settings, and the power flow has judged them all. */
  private decide(box: Box): boolean {
    const { layout } = this.relaxation;
    const [low, high] = [box.low, box.high].map((ends) => ends.subarray(0, layout.controls));
    const count = low.reduce((product, end, s) => product * (high[s] - end + 1), 1);
    if (layout.hasDispatch(box) || count > FEW_SETTINGS) return false;
    for (let n = 0; n < count; n++) {
      const settings = box.low.slice();
      for (let c = 0, rest = n; rest > 0; c++) {
        const choices = high[c] - low[c] + 1;
        settings[c] += rest % choices;
        rest = Math.floor(rest / choices);
      }
      if (!this.offerSettings(settings)) return false;
    }
    return true;
  }

  private offerSettings(settings: Float64Array): boolean {
    const { flow, layout } = this.relaxation;
    return this.offer(nearestWithin(flow.devices, this.question.settings, layout.setpointOf(settings)));
  }
}
