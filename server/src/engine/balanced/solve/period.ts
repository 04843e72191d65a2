// One period from start to proof.
import { clamp } from '../../core/numbers.js';
import type { Setpoint } from '../../core/setpoint.js';
import { DEFAULT_EPSILON, DEFAULT_ZETA } from '../../core/tolerances.js';
import { OuterApproximation } from '../../lp/outer-approximation.js';
import { copyBox, powerIsFixed, wholeBox, type Box } from '../bounds/box.js';
import { lagrangianBound } from '../bounds/lagrangian-bound.js';
import { polish } from '../bounds/polish.js';
import { Search, type Goal, type Workspace } from '../bounds/search.js';
import type { Outcome, Solution } from '../../search/outcome.js';
import { skeletonOf } from '../bounds/skeleton.js';
import { searchInTurns } from '../bounds/turns.js';
import { optimizeDispatch } from '../flow/dispatch.js';
import { cheaperOf } from '../flow/evaluate.js';
import type { Snapshot } from '../snapshot.js';
import { coneBound } from './cone-bound.js';
import type { Engine } from './engine.js';
import { runSbta, type SbtaRun } from './sbta.js';

const REPAIR_SPLITS = 30;
/** Each iteration solves its MILP only to this gap. The relaxation's own error is larger, so more precision would be wasted. */
const SBTA_PRECISION = { gap: 1e-3, cones: 1e-3, nodes: 12 };
/** Where the objective is about zero, SBTA's gap is so many times its resolution. */
const SBTA_RESOLUTIONS = 1000;
/** SBTA's later iterations give way to the search after this much work, as all do after half of a time limit. */
const SBTA_WORK = 6e7;
/** Without a time limit, the search for a period's proof ends after this much work: about a minute's. */
const PERIOD_WORK = 3e8;
const LEAST_PERIOD_WORK = { usual: 1e7, asked: 2e5 };

export interface Aim {
  method: 'sbta' | 'search';
  gap: number;
  absoluteGap?: number;
  /** For all the periods together. */
  work?: number;
}

/** SBTA proposes, the power flow checks, and the search closes the gap over the whole box. */
export async function solvePeriod(engine: Engine, period: number, aim: Aim, known: Outcome): Promise<Outcome> {
  const { tree, effort, workspace } = engine;
  const snapshot = engine.snapshotAt(period);
  const box = wholeBox(snapshot);
  const run = aim.method === 'sbta' ? await propose(engine, snapshot, box, known.incumbent) : undefined;
  if (run?.bound === Infinity && !known.incumbent) return { bound: Infinity };

  const goal: Goal = {
    gap: aim.gap,
    absoluteGap: aim.absoluteGap,
    shouldStop: effort.allowance(tree.size, workFor(engine, aim)),
  };
  const proposal = run?.iterates.at(-1);
  const checked = proposal && repair(engine, snapshot, box, goal, proposal);
  const start = cheaperOf(checked, known.incumbent);
  // Only the sweeps bound an excess.
  const { incumbent, bound } =
    powerIsFixed(box) || snapshot.excessCost > 0
      ? searchPositions(workspace, snapshot, box, goal, start)
      : await searchWithInverters(engine, new Search(snapshot, workspace, box, goal, start));
  const modelBound = run && run.bound < Infinity ? Math.min(run.bound, incumbent?.cost ?? Infinity) : -Infinity;
  return polished(engine, snapshot, box, { incumbent, bound: Math.max(bound, modelBound, known.bound) });
}

function workFor({ effort, tree }: Engine, { work }: Aim): number {
  const { periods } = tree.feeder.horizon;
  if (work !== undefined) return Math.max(LEAST_PERIOD_WORK.asked, work / periods);
  return effort.hasTimeLimit ? Infinity : Math.max(LEAST_PERIOD_WORK.usual, PERIOD_WORK / periods);
}

function propose(engine: Engine, snapshot: Snapshot, box: Box, known?: Solution): Promise<SbtaRun> {
  const { effort, workspace, job } = engine;
  const { epsilon = DEFAULT_EPSILON, zeta = DEFAULT_ZETA } = job.options;
  const lastWork = effort.work + SBTA_WORK;
  return runSbta(engine, snapshot, box, {
    epsilon,
    zeta,
    shrinksTaps: true,
    rangesOf: (shrunk) => (workspace.sweep.tighten(snapshot, shrunk) < Infinity ? workspace.sweep : undefined),
    precision: { ...SBTA_PRECISION, absoluteGap: SBTA_RESOLUTIONS * snapshot.costs.resolution },
    seed: known?.setpoint,
    givesWay: (iteration) => job.isPastHalfTime || (iteration > 0 && effort.work > lastWork),
  });
}

/** For a box in which only taps and capacitors are free. */
export function searchPositions(
  workspace: Workspace,
  snapshot: Snapshot,
  box: Box,
  goal: Goal,
  known?: Solution,
): Outcome {
  return searchInTurns(new Search(snapshot, workspace, box, goal, known, skeletonOf(snapshot, workspace.sweep, box)));
}

/** The cone model, and so HiGHS, is loaded only if some box needs it. */
export async function searchWithInverters(engine: Engine, search: Search): Promise<Outcome> {
  return needsCones(search) ? finishWithCones(search, await engine.relaxation()) : search.outcome;
}

/** Runs the search with the Lagrangian bound, which decides most boxes. True if it passes some on. */
export function needsCones(search: Search): boolean {
  return !search.run(Infinity, lagrangianBound(search.snapshot.tree)) && !search.goal.shouldStop();
}

export function finishWithCones(search: Search, relaxation: OuterApproximation): Outcome {
  search.run(Infinity, coneBound(relaxation, search.goal.shouldStop));
  return search.outcome;
}

function polished({ workspace, effort }: Engine, snapshot: Snapshot, box: Box, { incumbent, bound }: Outcome): Outcome {
  const better = incumbent && polish(workspace.flow, snapshot, box, incumbent, effort.isInterrupted);
  return { incumbent: better, bound: Math.min(bound, better?.cost ?? Infinity) };
}

/** The proposal if it holds under AC power flow, or else the best found within a step of it. */
function repair(
  { workspace }: Engine,
  snapshot: Snapshot,
  box: Box,
  goal: Goal,
  proposal: Setpoint,
): Solution | undefined {
  const answer = optimizeDispatch(workspace.flow, snapshot, box, proposal, goal.shouldStop);
  if (answer || !powerIsFixed(box)) return answer;
  const near = copyBox(box);
  proposal.positions.forEach((position, c) => {
    const [low, high] = box.positions.subarray(2 * c);
    near.positions.set([clamp(position - 1, low, high), clamp(position + 1, low, high)], 2 * c);
  });
  const search = new Search(snapshot, workspace, near, goal);
  search.run(REPAIR_SPLITS);
  return search.incumbent;
}
