// Other tools solve loops without being asked to, so an import marks the branch that closes each.
import { coilsOf, phasesOfLegs } from '../../network/coils.js';
import type { Branch, Feeder, Source } from '../../network/feeder.js';
import { busOf, traceSupply } from '../../network/supply.js';
import { spanningTree } from '../../network/topology.js';
import type { ImportLog } from './log.js';

export const CLOSING = 'branch[es] closing a loop';
export const AS_MESHED = "Each is marked 'loop', and the feeder is solved with its loops.";
/** In degrees. */
const SAME_ANGLE = 1e-6;

/** Returns those that it marked. A branch from a bus to itself is left for the reader to refuse. */
export function markLoops(feeder: Feeder): Branch[] {
  const marked: Branch[] = [];
  // A branch that is let through may bring a phase to further loops.
  for (let found = unmarkedIn(feeder); found.length > 0; found = unmarkedIn(feeder)) {
    for (const branch of found) branch.loop = true;
    for (const branch of found) marked.push(branch);
  }
  return marked;
}

function unmarkedIn(feeder: Feeder): Branch[] {
  const closing = feeder.system === 'unbalanced' ? closingOnPhases(feeder) : spanningTree(feeder).closing;
  return [...new Set(closing)].filter(({ loop, from, to }) => !loop && from !== to);
}

/** Where a lateral meets a branch with more phases, the lateral closes the loop and the other feeds the bus. */
function closingOnPhases(feeder: Feeder): Branch[] {
  const supply = traceSupply(feeder);
  return supply.problems.flatMap((problem) => {
    if (problem.kind !== 'loop') return [];
    const { element, bus } = problem;
    const { phases = '', feeds = [] } = busOf(supply, bus) ?? {};
    const own = phasesOfLegs((coilsOf(element) ?? []).map((coil) => (element.to === bus ? coil.to : coil.from)));
    const isWider = own.length > phases.length && [...phases].every((phase) => own.includes(phase));
    return isWider && feeds.some(({ loop }) => !loop) ? feeds : [element];
  });
}

/** The degrees by which each source leads, and by which each branch delays the voltage at its second bus. */
export interface Angles {
  ofSource: (source: Source) => number;
  shifts: ReadonlyMap<Branch, number>;
}

/** For a format in which shifts are numbers. They drive no current, and can be left out, if they cancel around each loop. */
export function settleLoops(feeder: Feeder, angles: Angles, log: ImportLog): void {
  const marked = markLoops(feeder);
  if (marked.length === 0) return;
  for (const branch of marked) log.change(CLOSING, branch, AS_MESHED);
  // An unbalanced feeder keeps the windings' own shifts, and has every source at the same angle.
  const alsoAs = feeder.system === 'unbalanced' ? [{ ...angles, ofSource: () => 0 }] : [];
  for (const branch of new Set([angles, ...alsoAs].flatMap((each) => drivenBy(feeder, each)))) {
    const why =
      "The transformers' shifts and the sources' angles do not cancel around it, and would drive a current. Check them, or open a branch.";
    log.refuse('branch[es] closing a loop with a phase shift', branch, why);
  }
}

function drivenBy({ sources, branches }: Feeder, { ofSource, shifts }: Angles): Branch[] {
  const touching = new Map<string, Branch[]>();
  for (const branch of branches.filter(({ open, loop }) => !open && !loop)) {
    for (const end of [branch.from, branch.to]) if (!touching.get(end)?.push(branch)) touching.set(end, [branch]);
  }
  const angleAt = new Map(sources.map((source) => [source.bus, ofSource(source)]));
  for (const [bus, angle] of angleAt) {
    for (const branch of touching.get(bus) ?? []) {
      const [other, sign] = branch.from === bus ? [branch.to, -1] : [branch.from, 1];
      if (!angleAt.has(other)) angleAt.set(other, angle + sign * (shifts.get(branch) ?? 0));
    }
  }
  return branches.filter((branch) => {
    const gap = (angleAt.get(branch.from) ?? NaN) - (shifts.get(branch) ?? 0) - (angleAt.get(branch.to) ?? NaN);
    return branch.loop && Math.abs(gap - 360 * Math.round(gap / 360)) > SAME_ANGLE;
  });
}
