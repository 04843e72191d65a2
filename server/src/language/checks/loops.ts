import type { Branch } from '../../network/feeder.js';
import { BusGroups } from '../../network/groups.js';
import { closingBranches, idealLoopsOf, MOST_LOOPS } from '../../network/loops.js';
import { reachBuses, spanningTree, type ReachedBus } from '../../network/topology.js';
import { figure, listOf, quote } from '../problems.js';
import type { CheckContext } from './context.js';

/** Tracing a loop may cross the whole feeder, so only the first ones are traced. */
export const MOST_TRACED = 100;
const MOST_RELATED = 50;
/** Bases that come from different transformers may differ a little. A factor of √3 is a mistake. */
const MOST_BASE_RATIO = 1.2;

const ADVICE = "If that is meant, mark it 'loop'. If not, mark one branch 'open', or remove it.";

/** The rest of a loop, and the sources that it joins if it joins two. */
interface Loop {
  path: Branch[];
  roots?: string[];
}

/** Marks the branch that closes each loop that is not meant: the last of it to be written. True if there is none. */
export function checkLoops(context: CheckContext): boolean {
  const { feeder } = context;
  const { tree, closing: all } = spanningTree(feeder);
  const closing = all.filter(({ loop, from, to }) => !loop || from === to);
  if (closing.length === 0) return true;

  const groups = new BusGroups();
  for (const source of feeder.sources) groups.join(feeder.sources[0].bus, source.bus);
  for (const { from, to } of tree) groups.join(from, to);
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

/** What keeps the loops that are meant from being solved. */
export function checkMeantLoops({ feeder, origins, problems, supplied, supply }: CheckContext): void {
  const closing = supply?.loops ?? closingBranches(feeder);
  const report = (code: 'loop-invalid' | 'base-conflict' | 'too-large', branch: Branch, message: string): void =>
    problems.add(code, origins.of(branch).placeOfPart('name'), message);
  if (closing.length > MOST_LOOPS) {
    const message = `${closing.length} branches close a loop, and at most ${MOST_LOOPS} may.`;
    return report('too-large', closing[MOST_LOOPS], message);
  }
  const { idle, shorting } = idealLoopsOf(feeder, closing);
  const feeds = new Set(idle.size > 0 ? supply?.buses.flatMap((bus) => bus.feeds) : []);
  for (const branch of closing) {
    const name = quote(branch.name);
    const [fromKv, toKv] = [branch.from, branch.to].map((bus) => supplied.get(bus)?.baseKv ?? NaN);
    if (branch.kind !== 'transformer' && Math.max(fromKv / toKv, toKv / fromKv) > MOST_BASE_RATIO) {
      const message = `${name} joins a bus at ${figure(fromKv)} kV to one at ${figure(toKv)} kV. Only a transformer changes the level.`;
      report('base-conflict', branch, message);
    } else if (shorting.includes(branch)) {
      const message = `${name} closes a loop that has no impedance, through a ratio or two sources, so nothing would limit its current. Give a branch of it an impedance, or open one.`;
      report('loop-invalid', branch, message);
    } else if (idle.has(branch) && feeds.has(branch)) {
      const message = `${name} closes a ring of switches on only some of its phases. Write it with its other phases alone.`;
      report('loop-invalid', branch, message);
    }
  }
}

/** `where` names the phases of a loop that is not on all three. */
export function reportLoop({ origins, problems }: CheckContext, branch: Branch, loop?: Loop, where = ''): void {
  const entry = origins.of(branch);
  const name = quote(branch.name);
  if (branch.from === branch.to) {
    return problems.add('loop', entry.placeOfPart('to'), `${name} joins bus ${quote(branch.from)} to itself.`);
  }
  if (!loop) return problems.add('loop', entry.placeOfPart('name'), `${name} closes a loop${where}. ${ADVICE}`);
  const { path, roots } = loop;
  const others = path.length > 0 ? ` with ${listOf(path.map((other) => other.name))}` : '';
  const fault = roots ? `joins the sources at ${listOf(roots.map(quote))}` : 'closes a loop';
  const related = path
    .slice(0, MOST_RELATED)
    .map((other) => ({ ...origins.of(other).place, message: `${quote(other.name)} is on the same path.` }));
  const message = `${name} ${fault}${where}${others}. ${ADVICE}`;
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
