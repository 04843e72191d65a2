import type { Branch, Feeder, VoltageLimit } from './feeder.js';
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

/** The limit that holds at each bus. A source's bus has one only where a limit names it or its loads. */
export function voltageLimitsByBus(feeder: Feeder, buses: readonly ReachedBus[]): Map<string, VoltageLimit> {
  const limits = new Map<string, VoltageLimit>();
  const all = feeder.voltageLimits.findLast((limit) => limit.at === 'all');
  const atLoads = feeder.voltageLimits.findLast((limit) => limit.at === 'loads');
  if (all) for (const bus of buses) if (bus.parent >= 0) limits.set(bus.name, all);
  if (atLoads) for (const load of feeder.loads) limits.set(load.bus, atLoads);
  for (const limit of feeder.voltageLimits) {
    if (Array.isArray(limit.at)) for (const bus of limit.at) limits.set(bus, limit);
  }
  return limits;
}
