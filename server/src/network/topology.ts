import type { Branch } from './feeder.js';
import { BusGroups } from './groups.js';
import type { Network } from './network.js';
import { traceSupply } from './supply.js';

export interface ReachedBus {
  name: string;
  /** The index of the bus that feeds it; -1 at a source. */
  parent: number;
  /** The branch from that bus. */
  branch?: Branch;
  baseKv: number;
  /** On an unbalanced feeder, those that reach it, in the order of the alphabet. */
  phases?: string;
}

/**
 * The buses that the sources reach over closed branches, depth first: each subtree is one run of the list. A branch that
 * is meant to close a loop, and does, is no part of the tree.
 */
export function reachBuses(network: Network): ReachedBus[] {
  if (network.system === 'unbalanced') return depthFirst(traceSupply(network).buses);
  const touching = new Map<string, Branch[]>();
  const { branches } = network;
  for (const branch of branches.some(({ loop }) => loop) ? spanningTree(network).tree : branches) {
    if (branch.open) continue;
    for (const end of [branch.from, branch.to]) {
      const list = touching.get(end);
      if (list) list.push(branch);
      else touching.set(end, [branch]);
    }
  }
  const statedKv = new Map(network.buses.map((bus) => [bus.name, bus.baseKv]));
  const seen = new Set(network.sources.map((source) => source.bus));
  const reached: ReachedBus[] = [];
  const waiting: ReachedBus[] = network.sources.map(({ bus, baseKv }) => ({ name: bus, parent: -1, baseKv })).reverse();
  for (let bus = waiting.pop(); bus; bus = waiting.pop()) {
    const parent = reached.push(bus) - 1;
    for (const branch of (touching.get(bus.name) ?? []).toReversed()) {
      const forward = branch.from === bus.name;
      const name = forward ? branch.to : branch.from;
      if (seen.has(name)) continue;
      seen.add(name);
      const baseKv =
        branch.kind === 'transformer'
          ? (statedKv.get(name) ?? (forward ? branch.secondaryKv : branch.primaryKv))
          : bus.baseKv;
      waiting.push({ name, parent, branch, baseKv });
    }
  }
  return reached;
}

/** Parts the closed branches of a feeder that is not unbalanced. Of each loop, a marked branch closes it, or else the last. */
export function spanningTree({ sources, branches }: Network): { tree: Branch[]; closing: Branch[] } {
  const groups = new BusGroups();
  for (const source of sources) groups.join(sources[0].bus, source.bus);
  const closed = branches.filter(({ open }) => !open);
  const markedLast = closed.toSorted((a, b) => Number(a.loop ?? false) - Number(b.loop ?? false));
  const closing = new Set(markedLast.filter(({ from, to }) => !groups.join(from, to)));
  return { tree: closed.filter((branch) => !closing.has(branch)), closing: [...closing] };
}

function depthFirst(buses: readonly ReachedBus[]): ReachedBus[] {
  const children = buses.map((): number[] => []);
  const waiting: number[] = [];
  for (let i = buses.length - 1; i >= 0; i--) (buses[i].parent < 0 ? waiting : children[buses[i].parent]).push(i);
  const movedTo = new Int32Array(buses.length);
  const ordered: ReachedBus[] = [];
  for (let i = waiting.pop(); i !== undefined; i = waiting.pop()) {
    const { parent } = buses[i];
    movedTo[i] = ordered.push({ ...buses[i], parent: parent < 0 ? parent : movedTo[parent] }) - 1;
    for (const child of children[i]) waiting.push(child);
  }
  return ordered;
}
