import type { Branch } from '../../network/feeder.js';
import { BusGroups } from '../../network/groups.js';
import { reachBuses, type ReachedBus } from '../../network/topology.js';
import { listOf, quote } from '../problems.js';
import type { CheckContext } from './context.js';

/** Tracing a loop may cross the whole feeder, so only the first ones are traced. */
export const MOST_TRACED = 100;
const MOST_RELATED = 50;

/** The rest of a loop, and the sources that it joins if it joins two. */
interface Loop {
  path: Branch[];
  roots?: string[];
}

/** Marks the branch that closes each loop: the last of it to be written. True if there is none. */
export function checkLoops(context: CheckContext): boolean {
  const { feeder } = context;
  const groups = new BusGroups();
  for (const source of feeder.sources) groups.join(feeder.sources[0].bus, source.bus);
  const tree: Branch[] = [];
  const closing: Branch[] = [];
  for (const branch of feeder.branches) {
    if (!branch.open) (groups.join(branch.from, branch.to) ? tree : closing).push(branch);
  }
  if (closing.length === 0) return true;

  // A loop in an island is traced from any of the island's buses.
  const fed = feeder.sources.length > 0 ? groups.find(feeder.sources[0].bus) : undefined;
  const islands = new Set(closing.map((branch) => groups.find(branch.from)).filter((root) => root !== fed));
  const sources = [...feeder.sources, ...[...islands].map((bus) => ({ bus, baseKv: 1, voltagePu: 1 }))];
  const buses = reachBuses({ ...feeder, sources, branches: tree });
  const indexes = new Map(buses.map((bus, index) => [bus.name, index]));

  for (const [count, branch] of closing.entries()) {
    const [from, to] = [indexes.get(branch.from) ?? 0, indexes.get(branch.to) ?? 0];
    reportLoop(context, branch, count < MOST_TRACED ? trace(buses, from, to) : undefined);
  }
  return false;
}

/** `where` names the phases of a loop that is not on all three. */
export function reportLoop({ origins, problems }: CheckContext, branch: Branch, loop?: Loop, where = ''): void {
  const entry = origins.of(branch);
  const name = quote(branch.name);
  if (branch.from === branch.to) {
    return problems.add('loop', entry.placeOfPart('to'), `${name} joins bus ${quote(branch.from)} to itself.`);
  }
  if (!loop) return problems.add('loop', entry.placeOfPart('name'), `${name} closes a loop${where}.`);
  const { path, roots } = loop;
  const others = path.length > 0 ? ` with ${listOf(path.map((other) => other.name))}` : '';
  const fault = roots ? `joins the sources at ${listOf(roots.map(quote))}` : 'closes a loop';
  const related = path
    .slice(0, MOST_RELATED)
    .map((other) => ({ ...origins.of(other).place, message: `${quote(other.name)} is on the same path.` }));
  const message = `${name} ${fault}${where}${others}. A feeder must be radial: mark one branch 'open', or remove it.`;
  problems.add('loop', entry.placeOfPart('name'), message, { related });
}

/** The branches between two buses; where they lie in different trees, those up to both roots. */
export function trace(buses: readonly ReachedBus[], a: number, b: number): Loop {
  const ends = [a, b];
  const sides: Branch[][] = [[], []];
  while (ends[0] !== ends[1]) {
    // A bus comes after the one that feeds it, so the later of the two is never the meeting point.
    const later = ends[0] > ends[1] ? 0 : 1;
    const side = buses[ends[later]].branch ? later : 1 - later;
    const { branch, parent } = buses[ends[side]];
    if (!branch) break;
    sides[side].push(branch);
    ends[side] = parent;
  }
  const path = sides[0].concat(sides[1].reverse());
  return ends[0] === ends[1] ? { path } : { path, roots: ends.map((end) => buses[end].name) };
}
