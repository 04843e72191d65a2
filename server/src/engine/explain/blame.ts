// Which constraints give way, and which stand in their way.
import { isBand } from '../../diagnostics/limit-problem.js';
import type { PowerFlow } from '../balanced/flow/power-flow.js';
import { asWritten, without, worstOf, type Constraint, type Terms } from './constraints.js';
import type { Trials, Verdict } from './trials.js';

/** Past this many, the rest wait until these are mended. */
const MOST_BLAMED = 10;

export interface Blame {
  /** As many constraints as can be met together. */
  kept: Terms;
  /** Each is proven out of reach beside those, in that period if one is known. */
  blamed: { constraint: Constraint; period?: number }[];
}

/** Takes the constraints on one by one, for a feeder that is proven not to meet them all in `failing`. */
export async function shareBlame(trials: Trials, failing: number): Promise<Blame> {
  const blame: Blame = { kept: new Map(), blamed: [] };
  const takeOn = async (some: Constraint[]): Promise<void> => {
    if (some.length === 0 || blame.blamed.length >= MOST_BLAMED) return;
    const terms = new Map([...blame.kept, ...asWritten(some)]);
    const { verdict, period } =
      terms.size === trials.constraints.length
        ? { verdict: 'unmet', period: failing }
        : await trials.inEveryPeriod(terms);
    if (verdict === 'met') blame.kept = terms;
    else if (some.length > 1) for (const half of halves(some)) await takeOn(half);
    else if (verdict === 'unmet') blame.blamed.push({ constraint: some[0], period });
  };
  for (const group of inOrderOfRight(trials.constraints, trials.flowAt(failing))) await takeOn(group);
  return blame;
}

/** The held constraints without which a proof that something is out of reach fails, as far as that can be shown. */
export async function blockersOf(held: Terms, verdictBeside: (rest: Terms) => Promise<Verdict>): Promise<Terms> {
  let needed = held;
  const release = async (some: Constraint[]): Promise<void> => {
    const rest = without(needed, some);
    if ((await verdictBeside(rest)) === 'unmet') needed = rest;
    else if (some.length > 1) for (const half of halves(some)) await release(half);
  };
  if (held.size > 0) await release([...held.keys()].reverse());
  return needed;
}

/** What comes later gives way: a limit's lower side, or its upper one where export dominates; the fullest branch; the grid. */
function inOrderOfRight(constraints: readonly Constraint[], flow: PowerFlow | undefined): Constraint[][] {
  const sides = constraints.filter(({ requirement }) => isBand(requirement));
  const exchanges = constraints.filter(({ requirement }) => requirement.kind === 'exchange');
  const ratings = constraints.filter(({ requirement }) => requirement.kind === 'rating');
  if (!flow) return [sides, ratings, exchanges];
  const loading = new Map(
    ratings.map((constraint) => [constraint, worstOf(constraint, flow).value / constraint.requirement.value]),
  );
  return [
    risesMoreThanDrops(flow) ? sides.map((_, n) => sides[n ^ 1]) : sides,
    ratings.sort((a, b) => (loading.get(b) ?? 0) - (loading.get(a) ?? 0)),
    exchanges,
  ];
}

function risesMoreThanDrops({ tree: { parent, r, x, size }, p, q }: PowerFlow): boolean {
  const drop = new Float64Array(size);
  let [most, least] = [0, 0];
  for (let j = 0; j < size; j++) {
    drop[j] = (parent[j] < 0 ? 0 : drop[parent[j]]) + r[j] * p[j] + x[j] * q[j];
    [most, least] = [Math.max(most, drop[j]), Math.min(least, drop[j])];
  }
  return -least > most;
}

function halves<Item>(items: Item[]): Item[][] {
  const middle = items.length >> 1;
  return [items.slice(0, middle), items.slice(middle)];
}
