// The budgets of moves and switchings that are too small, on a feeder whose limits can be met without them.
import type { Change, StepNoun, TooFewMoves } from '../../diagnostics/limit-problem.js';
import type { Element, Feeder, MoveLimit } from '../../network/feeder.js';
import { budgetsOf, moveLimitOn, withoutBudgets } from '../core/controls.js';
import { movesOf } from '../core/schedule.js';
import { withChanges } from './changes.js';
import { tryFeeder, type HorizonTrial } from './horizon.js';
import type { WorkBudget } from './work-budget.js';

const MOST_NAMED = 3;

type Met = HorizonTrial & { verdict: 'met' };

export interface RaisedBudgets {
  problems: TooFewMoves[];
  /** Together they give a schedule. */
  changes: Change[];
  /** Whether a budget is raised to more than is proven to be needed. */
  isCutShort: boolean;
}

/** For a feeder that is proven to have no schedule. `free` is one that meets its limits without the budgets. */
export async function raiseBudgets(feeder: Feeder, free: Met, workBudget: WorkBudget): Promise<RaisedBudgets> {
  const limits = budgetsOf(feeder);
  const budgets = new Map(limits.map((limit) => [limit, Infinity]));
  const under = (values: Map<MoveLimit, number>): Feeder => withChanges(feeder, changesOf(feeder, values));
  const tryWith = (limit: MoveLimit, moves: number): Promise<HorizonTrial> =>
    tryFeeder(under(new Map(budgets).set(limit, moves)), workBudget);
  let best = free;

  // First keep all the budgets that can be kept, then raise each of the others as little as will do.
  const failed = new Map<MoveLimit, boolean>();
  for (const limit of limits) {
    const isLastHope = failed.size === 0 && limit === limits.at(-1);
    const isKept = mostMoves(feeder, limit, best) <= limit.moves;
    const trial = isKept ? best : isLastHope ? undefined : await tryWith(limit, limit.moves);
    if (trial?.verdict === 'met') {
      best = trial;
      budgets.set(limit, limit.moves);
    } else failed.set(limit, trial?.verdict !== 'undecided');
  }
  const problems: TooFewMoves[] = [];
  let isCutShort = false;
  for (const [limit, isProven] of failed) {
    let [notMet, needed, enough] = [limit.moves, limit.moves + 1, mostMoves(feeder, limit, best)];
    while (notMet + 1 < enough) {
      const moves = Math.floor((notMet + enough) / 2);
      const trial = await tryWith(limit, moves);
      if (trial.verdict === 'met') [best, enough] = [trial, mostMoves(feeder, limit, trial)];
      else notMet = moves;
      if (trial.verdict === 'unmet') needed = moves + 1;
    }
    budgets.set(limit, Math.max(enough, limit.moves));
    if (isProven) problems.push(await nameChangers(feeder, limit, needed, best, workBudget));
    isCutShort ||= enough > (isProven ? needed : limit.moves);
  }
  return { problems, changes: changesOf(feeder, budgets), isCutShort };
}

/** Looks for a device that needs the moves even where all the others move freely. */
async function nameChangers(
  feeder: Feeder,
  limit: MoveLimit,
  needed: number,
  best: Met,
  workBudget: WorkBudget,
): Promise<TooFewMoves> {
  const changers = usersOf(feeder, limit, best)
    .filter(({ moves }) => moves >= needed)
    .slice(0, MOST_NAMED)
    .map(({ element }) => element);
  const noun = nounOf(feeder, limit);
  for (const changer of changers) {
    const own = { [noun === 'move' ? 'moveLimits' : 'switchingLimits']: [{ moves: needed - 1, on: [changer.name] }] };
    const alone = await tryFeeder({ ...withoutBudgets(feeder), ...own }, workBudget);
    if (alone.verdict === 'unmet') return { kind: 'moves', limit, noun, needed, changers: [changer], isOwnNeed: true };
  }
  return { kind: 'moves', limit, noun, needed, changers, isOwnNeed: false };
}

function nounOf({ moveLimits }: Feeder, limit: MoveLimit): StepNoun {
  return moveLimits.includes(limit) ? 'move' : 'switching';
}

function changesOf(feeder: Feeder, budgets: ReadonlyMap<MoveLimit, number>): Change[] {
  return [...budgets].flatMap(([element, moves]) =>
    moves === element.moves ? [] : [{ kind: 'moves', element, moves, noun: nounOf(feeder, element) }],
  );
}

/** The devices under a budget, the busiest first. */
function usersOf(feeder: Feeder, limit: MoveLimit, { tree, schedule }: Met): { element: Element; moves: number }[] {
  const moves = movesOf(tree, schedule);
  return tree.controls
    .flatMap((control, c) =>
      moveLimitOn(feeder, control) === limit ? [{ element: control.element, moves: moves[c] }] : [],
    )
    .sort((a, b) => b.moves - a.moves);
}

function mostMoves(feeder: Feeder, limit: MoveLimit, met: Met): number {
  return usersOf(feeder, limit, met).at(0)?.moves ?? 0;
}
