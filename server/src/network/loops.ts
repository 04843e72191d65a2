// Loops that are meant. The other branches make a tree, and each branch that closes a loop is solved around it.
import { coilsOf, NEUTRAL } from './coils.js';
import type { Branch } from './feeder.js';
import { BusGroups } from './groups.js';
import type { Network } from './network.js';
import { hasNeutral, liftedNeutrals } from './neutrals.js';
import { PHASES } from './phases.js';
import { traceSupply } from './supply.js';
import { reachBuses } from './topology.js';

/** The loops' equations are dense, and are factored again for each change of a tap. */
export const MOST_LOOPS = 300;

/** The branches with supply that are marked `loop` and do close one. */
export function closingBranches(network: Network): Branch[] {
  const marked = network.branches.filter(({ loop, open }) => loop && !open);
  if (marked.length === 0) return marked;
  if (network.system === 'unbalanced') return traceSupply(network).loops;
  const feedOf = new Map(reachBuses(network).map(({ name, branch }) => [name, branch]));
  return marked.filter((it) => feedOf.has(it.from) && feedOf.get(it.from) !== it && feedOf.get(it.to) !== it);
}

export function hasLoops(network: Network): boolean {
  return closingBranches(network).length > 0;
}

/** Only such a feeder has the branch flow model, on which the cone model and the sweeps rest. */
export function isBalancedTree(network: Network): boolean {
  return network.system !== 'unbalanced' && !hasLoops(network);
}

export interface IdealLoops {
  /** The conductors of a branch that close a ring of switches. No voltage depends on how the current divides there. */
  idle: Map<Branch, number[]>;
  /** Those that close a loop with a ratio or two sources in it, where nothing would limit the current. */
  shorting: Branch[];
}

/** The loops without any impedance. */
export function idealLoopsOf(network: Network, closing: readonly Branch[]): IdealLoops {
  const { sources, branches } = network;
  const found: IdealLoops = { idle: new Map(), shorting: [] };
  if (closing.length === 0) return found;
  const [switched, ideal] = [new BusGroups(), new BusGroups()];
  for (const { bus, rOhm, xOhm, r0Ohm, x0Ohm } of sources) {
    if (!rOhm && !xOhm && !r0Ohm && !x0Ohm) for (const phase of PHASES) ideal.join('', phase + bus);
  }
  const closes = new Set(closing);
  const lifted = liftedNeutrals(network);
  for (const branch of [...branches.filter((it) => !it.open && !closes.has(it)), ...closing].filter(isIdeal)) {
    const idle: number[] = [];
    let shorts = false;
    coilsOf(branch)?.forEach(({ from, to }, i) => {
      if (from[1] !== NEUTRAL || to[1] !== NEUTRAL) return;
      const ends = [from[0] + branch.from, to[0] + branch.to] as const;
      if (branch.kind === 'line' && !switched.join(...ends)) idle.push(i);
      else if (!ideal.join(...ends)) shorts = true;
    });
    const [near, far] = [branch.from, branch.to].map((bus) => (lifted.has(bus) ? NEUTRAL + bus : ''));
    if (hasNeutral(branch) && !switched.join(near, far)) idle.push((branch.phases ?? 'abc').length);
    if (closes.has(branch) && idle.length > 0) found.idle.set(branch, idle);
    if (closes.has(branch) && shorts) found.shorting.push(branch);
  }
  return found;
}

function isIdeal(branch: Branch): boolean {
  if (branch.kind === 'transformer') {
    const isWye = branch.windings?.every(({ connection }) => connection === 'wye') ?? true;
    return isWye && branch.rPu === 0 && branch.xPu === 0;
  }
  return branch.rOhm === 0 && branch.xOhm === 0 && !(branch.kind === 'line' && (branch.r0Ohm || branch.x0Ohm));
}
