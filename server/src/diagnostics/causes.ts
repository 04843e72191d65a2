// Sorts broken limits by what an engineer would have to mend, so that thousands of them read as a short list.
import { excessInPu, excessOf } from './limit-violated.js';
import type { Period, Violation } from '../engine/core/result.js';
import { tapChangerOf, type Branch, type Feeder } from '../network/feeder.js';
import { nodeName, PHASES } from '../network/phases.js';
import { reachBuses, type ReachedBus } from '../network/topology.js';

export const CAUSE_KINDS = ['low', 'high', 'overload', 'exchange'] as const;
export type CauseKind = (typeof CAUSE_KINDS)[number];

export type Origin =
  /** The voltage leaves its limit across this branch, or the overload begins with it. */
  | { at: Branch['kind'] | 'service'; name: string }
  /** The voltage is outside the limit all the way from this source's bus. */
  | { at: 'source'; name: string }
  /** Lesser causes taken together. If `regulator` is given, it is the bus that the nearest tap changer upstream of each feeds. */
  | { at: 'several'; causes: number; areServices: boolean; regulator?: string };

export interface Cause {
  kind: CauseKind;
  origin: Origin;
  /** How many buses, or branches, break the limit. */
  count: number;
  /** The loads at those buses. */
  loads: number;
  worst: Violation;
  /** That of `worst`, counted from 1. */
  period: number;
  /** The baseline's voltage or loading in that place and period. Absent where it has no power flow. */
  baseline?: number;
  /** The runs of periods in which any of it breaks, counted from 1. */
  periods: [first: number, last: number][];
}

export interface Grouped {
  cause: Cause;
  /** The worst of each of its buses or branches. */
  violations: Violation[];
}

/** A transformer that steps down to less than this serves customers. */
const LOW_VOLTAGE_KV = 1;
/** In buses. A larger low-voltage network, as is usual in Europe, has laterals that are causes of their own. */
const LARGEST_SECONDARY = 100;
/** Of each kind, the worst so many causes stand alone, and the others make at most so many groups. */
const MOST_ALONE = 2;
const MOST_GROUPS = 2;

/** One bus or branch over the whole horizon. */
interface Offender {
  kind: CauseKind;
  /** The index of the bus, or of the bus that the branch feeds. */
  bus: number;
  worst: Violation;
  period: number;
  periods: number[];
}

interface Group {
  origin: Origin;
  /** The worst comes first. */
  offenders: Offender[];
  regulator?: string;
}

/** Worst first. Unless `everyCause` is set, the lesser ones of each kind are taken together. */
export function groupByCause(feeder: Feeder, periods: readonly Period[], everyCause = false): Grouped[] {
  const buses = reachBuses(feeder);
  const offenders = offendersIn(feeder, buses, periods);
  const groups = CAUSE_KINDS.flatMap((kind) => {
    const own = offenders.filter((offender) => offender.kind === kind);
    if (own.length === 0) return [];
    if (kind === 'exchange')
      return own.map((offender): Group => ({
        origin: { at: 'source', name: buses[offender.bus].name },
        offenders: [offender],
      }));
    const all =
      kind === 'overload' ? overloadGroups(buses, own) : voltageGroups(buses, own, envelope(buses, periods, kind));
    return everyCause ? all : shortList(all);
  });
  groups.sort((a, b) => byExcess(a.offenders[0], b.offenders[0]));

  const loadsAt = new Map<string, number>();
  for (const { bus } of feeder.loads) loadsAt.set(bus, (loadsAt.get(bus) ?? 0) + 1);
  const loadsOf = ({ worst }: Offender): number => (worst.kind === 'voltage' ? (loadsAt.get(worst.bus) ?? 0) : 0);
  return groups.map(({ origin, offenders: members }) => {
    const [{ kind, worst, period }] = members;
    const loads = members.reduce((sum, member) => sum + loadsOf(member), 0);
    const cause = { kind, origin, count: members.length, loads, worst, period: period + 1, periods: runsOf(members) };
    return { cause, violations: members.map((member) => member.worst) };
  });
}

function byExcess(a: Offender, b: Offender): number {
  return excessInPu(b.worst) - excessInPu(a.worst);
}

function kindOf(violation: Violation): CauseKind {
  if (violation.kind !== 'voltage') return violation.kind === 'rating' ? 'overload' : 'exchange';
  return violation.voltagePu < violation.limitPu ? 'low' : 'high';
}

/** Worst first. */
function offendersIn(feeder: Feeder, buses: readonly ReachedBus[], periods: readonly Period[]): Offender[] {
  const indexOf = new Map(buses.map(({ name }, index) => [name, index]));
  const fedBy = new Map(
    feeder.branches.map(({ name, from, to }) => [name, Math.max(indexOf.get(from) ?? 0, indexOf.get(to) ?? 0)]),
  );
  const found = {
    low: new Map<string, Offender>(),
    high: new Map<string, Offender>(),
    overload: new Map<string, Offender>(),
    exchange: new Map<string, Offender>(),
  };
  for (const [period, { violations }] of periods.entries()) {
    for (const worst of violations) {
      const kind = kindOf(worst);
      const [name, places] = worst.kind === 'rating' ? [worst.branch, fedBy] : [worst.bus, indexOf];
      const key = worst.kind === 'exchange' ? `${worst.direction} ${worst.unit} ${name}` : name;
      const known = found[kind].get(key);
      if (!known) found[kind].set(key, { kind, bus: places.get(name) ?? 0, worst, period, periods: [period] });
      else if (known.periods.at(-1) !== period) known.periods.push(period);
      if (known && excessOf(worst) > excessOf(known.worst)) Object.assign(known, { worst, period });
    }
  }
  return CAUSE_KINDS.flatMap((kind) => [...found[kind].values()]).sort(byExcess);
}

/** Each bus's lowest or highest voltage, on any phase, in the periods that break a limit. */
function envelope(buses: readonly ReachedBus[], periods: readonly Period[], kind: 'low' | 'high'): number[] {
  const broken = periods.filter(({ violations }) => violations.length > 0);
  const further = kind === 'low' ? Math.min : Math.max;
  return buses.map(({ name, phases }) => {
    const keys = phases === undefined ? [name] : PHASES.map((phase) => nodeName(name, phase));
    let extreme = kind === 'low' ? Infinity : -Infinity;
    for (const key of keys.filter((each) => Object.hasOwn(broken[0].voltagesPu, each))) {
      for (const { voltagesPu } of broken) extreme = further(extreme, voltagesPu[key]);
    }
    return extreme;
  });
}

function isService({ branch, baseKv, parent }: ReachedBus, buses: readonly ReachedBus[]): boolean {
  return branch?.kind === 'transformer' && baseKv < LOW_VOLTAGE_KV && buses[parent].baseKv >= LOW_VOLTAGE_KV;
}

/** For each bus, the index of the first one on its way to the source, itself included, that `fits`; or -1. */
function nearestUpstream(buses: readonly ReachedBus[], fits: (bus: ReachedBus, index: number) => boolean): number[] {
  const nearest: number[] = [];
  for (const [index, bus] of buses.entries()) nearest.push(fits(bus, index) ? index : (nearest[bus.parent] ?? -1));
  return nearest;
}

/** For each bus, how many it feeds, itself included. */
function subtreeSizes(buses: readonly ReachedBus[]): number[] {
  const sizes = buses.map(() => 1);
  for (let index = buses.length - 1; index >= 0; index--) {
    if (buses[index].parent >= 0) sizes[buses[index].parent] += sizes[index];
  }
  return sizes;
}

function grouped<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): [Key, Item[]][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups];
}

function regulatorsOf(buses: readonly ReachedBus[]): (string | undefined)[] {
  const nearest = nearestUpstream(buses, ({ branch }) => branch !== undefined && tapChangerOf(branch) !== undefined);
  return nearest.map((index) => buses[index]?.name);
}

/**
 * Follows each bus toward the source for as long as the voltage stays outside that bus's limit. Buses that end at one
 * branch have one cause, and so have all that end behind one service transformer.
 */
function voltageGroups(
  buses: readonly ReachedBus[],
  offenders: readonly Offender[],
  voltages: readonly number[],
): Group[] {
  const sizes = subtreeSizes(buses);
  const services = nearestUpstream(buses, (bus, index) => isService(bus, buses) && sizes[index] <= LARGEST_SECONDARY);
  const regulators = regulatorsOf(buses);
  const ends = new Map<number, { limitPu: number; top: number }>();
  const topOf = ({ kind, bus, worst }: Offender): number => {
    const limitPu = worst.kind === 'voltage' ? worst.limitPu : NaN;
    const isOutside = (index: number): boolean =>
      kind === 'low' ? voltages[index] < limitPu : voltages[index] > limitPu;
    const path = [bus];
    let top = bus;
    while (ends.get(top)?.limitPu !== limitPu && isOutside(buses[top].parent)) path.push((top = buses[top].parent));
    const known = ends.get(top);
    if (known?.limitPu === limitPu) top = known.top;
    for (const index of path) ends.set(index, { limitPu, top });
    return services[top] < 0 ? top : services[top];
  };
  return grouped(offenders, topOf).map(([top, members]) => {
    const { name, branch } = buses[top];
    const at = branch && (services[top] === top ? 'service' : branch.kind);
    return {
      origin: { at: at ?? 'source', name: branch?.name ?? name },
      offenders: members,
      regulator: regulators[top],
    };
  });
}

/**
 * Overloaded lines that follow one another carry the same load, and are one cause. So are units side by side,
 * and service drops from one bus.
 */
function overloadGroups(buses: readonly ReachedBus[], offenders: readonly Offender[]): Group[] {
  const regulators = regulatorsOf(buses);
  const lineEnds = offenders.map(({ bus }) => bus).filter((bus) => buses[bus].branch?.kind === 'line');
  const [heads, firstDrops] = [new Map<number, number>(), new Map<number, number>()];
  // A bus comes after its parent, so the head of the line before it is known.
  for (const bus of lineEnds.sort((a, b) => a - b)) {
    const { parent, baseKv } = buses[bus];
    if (baseKv < LOW_VOLTAGE_KV && !firstDrops.has(parent)) firstDrops.set(parent, bus);
    heads.set(bus, heads.get(parent) ?? firstDrops.get(parent) ?? bus);
  }
  return grouped(offenders, ({ bus }) => heads.get(bus) ?? bus).map(([head, members]) => {
    const { worst } = members.find(({ bus }) => bus === head) ?? members[0];
    const at = isService(buses[head], buses) ? 'service' : (buses[head].branch?.kind ?? 'line');
    const name = worst.kind === 'rating' ? worst.branch : worst.bus;
    return { origin: { at, name }, offenders: members, regulator: regulators[head] };
  });
}

/** The worst stand alone. The others go together by the regulator that feeds them, since its setting is what they share. */
function shortList(groups: readonly Group[]): Group[] {
  if (groups.length <= MOST_ALONE + MOST_GROUPS) return [...groups];
  const zones = grouped(groups.slice(MOST_ALONE), ({ regulator }) => regulator).map(([, members]) => members);
  if (zones.length > MOST_GROUPS) zones.push(zones.splice(MOST_GROUPS - 1).flat());
  return [...groups.slice(0, MOST_ALONE), ...zones.map(together)];
}

function together(groups: readonly Group[]): Group {
  if (groups.length === 1) return groups[0];
  const [{ regulator }] = groups;
  const origin: Origin = {
    at: 'several',
    causes: groups.length,
    areServices: groups.every((group) => group.origin.at === 'service'),
    ...(groups.every((group) => group.regulator === regulator) && { regulator }),
  };
  return { origin, offenders: groups.flatMap(({ offenders }) => offenders).sort(byExcess) };
}

function runsOf(offenders: readonly Offender[]): Cause['periods'] {
  const all = new Set<number>();
  for (const { periods } of offenders) for (const period of periods) all.add(period + 1);
  const runs: Cause['periods'] = [];
  for (const period of [...all].sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last?.[1] === period - 1) last[1] = period;
    else runs.push([period, period]);
  }
  return runs;
}
