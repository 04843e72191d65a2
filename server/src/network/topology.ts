import type { Branch } from './feeder.js';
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

/** The buses that the sources reach over closed branches, depth first: each subtree is one run of the list. */
export function reachBuses(network: Network): ReachedBus[] {
  if (network.system === 'unbalanced') return depthFirst(traceSupply(network).buses);
  const touching = new Map<string, Branch[]>();
  for (const branch of network.branches) {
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
