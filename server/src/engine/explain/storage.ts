// How near the limits get once the batteries must store what they give. Each question is about the whole horizon.
import type { LimitProblem } from '../../diagnostics/limit-problem.js';
import { blockersOf } from './blame.js';
import { feederUnder } from './changes.js';
import { holding, strictness, without, type Constraint, type Terms } from './constraints.js';
import { tryFeeder } from './horizon.js';
import { gridOf, stepFor } from './nearest-value.js';
import { findShortfalls, type Shortfalls } from './shortfalls.js';
import type { Trials, Verdict } from './trials.js';

/** `met` has a schedule, and `bound` is proven to have none. */
interface Bracket {
  met: number;
  bound?: number;
  isCutShort: boolean;
}

/** `alone` lets each period use all that the batteries can hold. The limits as written are proven out of reach. */
export async function withStoredEnergy(trials: Trials, alone: Shortfalls): Promise<Shortfalls> {
  const tight: Terms = new Map([...trials.written, ...alone.eased]);
  // Stored energy is to blame only for what each period could meet alone.
  if ((await trials.inEveryPeriod(tight)).verdict !== 'met') return alone;
  const asOneHorizon = await verdictOn(trials, tight);
  if (asOneHorizon === 'met') return { ...alone, hasSchedule: true };
  const atRest = await withBatteriesAtRest(trials);
  if (!atRest) return alone;

  // From terms that need no stored energy, each constraint in turn takes back as much as it can.
  const nearOf = (constraint: Constraint): number => tight.get(constraint) ?? constraint.requirement.value;
  const looser = [...atRest.eased].filter(
    ([constraint, far]) => strictness(constraint) * (nearOf(constraint) - far) > 0,
  );
  looser.sort(([a], [b]) => Number(alone.eased.has(a)) - Number(alone.eased.has(b)));
  const terms = new Map([...tight, ...looser]);
  const brackets = new Map<Constraint, Bracket>();
  let hasSchedule = false;
  for (const [constraint, far] of looser) {
    const bracket = await closeIn(constraint, nearOf(constraint), far, async (value) => {
      const asked = holding(terms, constraint, value);
      return areAlike(asked, tight) ? asOneHorizon : verdictOn(trials, asked);
    });
    hasSchedule ||= bracket.met !== far;
    terms.set(constraint, bracket.met);
    brackets.set(constraint, bracket);
  }

  const cases = new Map(alone.cases.map((found) => [found.constraint, found]));
  for (const [constraint, { bound }] of brackets) {
    if (bound === undefined) continue;
    const seen = cases.get(constraint) ?? atRest.cases.find((found) => found.constraint === constraint);
    const problem = await describe(trials, without(terms, [constraint]), constraint, bound, seen?.problem);
    cases.set(constraint, { devices: [], ...seen, constraint, problem, blockers: [], isCutShort: false });
  }
  const eased = new Map([...terms].filter(([constraint, value]) => value !== constraint.requirement.value));
  // One fix serves all the cases, so that it goes too far for all if it does for one.
  const isCutShort = [...brackets.values()].some((bracket) => bracket.isCutShort);
  const marked = [...cases.values()].map((found) => (isCutShort ? { ...found, isCutShort } : found));
  return { cases: marked, kept: without(alone.kept, [...eased.keys()]), eased, hasSchedule };
}

/** Bisects between a value that may be out of reach and one that is met. */
async function closeIn(
  constraint: Constraint,
  near: number,
  far: number,
  verdictAt: (value: number) => Promise<Verdict>,
): Promise<Bracket> {
  const first = await verdictAt(near);
  if (first === 'met') return { met: near, isCutShort: false };
  const bracket: Bracket = { met: far, bound: first === 'unmet' ? near : undefined, isCutShort: first !== 'unmet' };
  const grid = gridOf(constraint, stepFor(constraint, far));
  for (let [met, notMet] = [grid.stepsMetBy(far), grid.stepsBeyond(near)]; met + 1 < notMet;) {
    const steps = Math.floor((met + notMet) / 2);
    const value = grid.valueAt(steps);
    const verdict = await verdictAt(value);
    if (verdict === 'met') [met, bracket.met] = [steps, value];
    else [notMet, bracket.isCutShort] = [steps, verdict === 'undecided'];
    if (verdict === 'unmet') bracket.bound = value;
  }
  return bracket;
}

async function describe(
  trials: Trials,
  others: Terms,
  constraint: Constraint,
  bound: number,
  seen: LimitProblem | undefined,
): Promise<LimitProblem> {
  const held = await blockersOf(others, (rest) => verdictOn(trials, holding(rest, constraint, bound)));
  return {
    kind: 'storage',
    requirement: constraint.requirement,
    bound,
    held: [...held].map(([other, value]) => ({ ...other.requirement, value })),
    batteries: trials.batteries.map((g) => trials.tree.inverters[g].element),
    ...(seen?.kind === 'shortfall' && { period: seen.period, bus: seen.bus }),
  };
}

async function verdictOn({ tree, constraints, written, workBudget }: Trials, terms: Terms): Promise<Verdict> {
  if (areAlike(terms, written)) return 'unmet';
  return (await tryFeeder(feederUnder(tree.feeder, constraints, terms), workBudget)).verdict;
}

function areAlike(a: Terms, b: Terms): boolean {
  return a.size === b.size && [...a].every(([constraint, value]) => b.get(constraint) === value);
}

async function withBatteriesAtRest(trials: Trials): Promise<Shortfalls | undefined> {
  trials.batteriesRest = true;
  const { verdict, period } = await trials.inEveryPeriod(trials.written);
  const shortfalls = verdict === 'unmet' && period !== undefined ? await findShortfalls(trials, period) : undefined;
  trials.batteriesRest = false;
  return shortfalls;
}
