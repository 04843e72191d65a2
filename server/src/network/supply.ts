// Which phases reach each bus of an unbalanced feeder, at what base voltage, and what is wrong with the wiring.
import { coilKv, coilsOf, isSinglePhaseUnit, NEUTRAL, phasesOfLegs, windingsOf, type Coil, type Leg } from './coils.js';
import { devicesOf } from './devices/list.js';
import type { Branch, Device, Transformer } from './feeder.js';
import { BusGroups } from './groups.js';
import type { Network } from './network.js';
import type { Phases } from './phases.js';
import type { ReachedBus } from './topology.js';

export interface SuppliedBus extends ReachedBus {
  /** In the order of the alphabet. */
  phases: Phases;
  /** Every branch that supplies it; `branch` is the first. */
  feeds: Branch[];
  /** Its two phases are the legs of a center tap, in antiphase. */
  split: boolean;
  /** Where no winding grounds it: the index of the first bus of its ungrounded section. */
  ungrounded?: number;
  /** It is the first bus of a section that is ungrounded, or would be without the branches that close loops. */
  beginsFloating?: boolean;
  /** Buses whose phases part and meet again are solved as one group. This is the index of its first bus. */
  group: number;
}

export type SupplyProblem =
  /** The element uses `phases` at a bus that has only others. */
  | { kind: 'unsupplied'; element: Branch | Device; bus: string; phases: Phases }
  /** The branch supplies `phases` of a bus a second time, and is not meant to; or it brings them from a second source. */
  | { kind: 'loop'; element: Branch; bus: string; phases: Phases }
  /** The phases that meet at the branch have run apart over more than `MAX_GROUP` buses. */
  | { kind: 'long-split'; element: Branch; bus: string }
  /** Its phases do not fit its connection, or those at one end do not fit those at the other. */
  | { kind: 'misconnected'; element: Branch | Device }
  /** No source reaches the device's bus. */
  | { kind: 'unreached'; element: Device; bus: string };

export interface Supply {
  /** Each comes after its parent. */
  buses: SuppliedBus[];
  indexOf: Map<string, number>;
  /** The branches that close a loop and are meant to, as written. One that also brings a new phase is a feed as well. */
  loops: Branch[];
  /** The power flow needs a feeder without any. */
  problems: SupplyProblem[];
}

export const MAX_GROUP = 150;

interface Wiring {
  branch: Branch;
  /** Those that no supply has reached yet. */
  waiting: Coil[];
  closesLoop: boolean;
}

export function traceSupply(network: Network): Supply {
  const supply: Supply = { buses: [], indexOf: new Map(), loops: [], problems: [] };
  const wirings: Wiring[] = [];
  for (const branch of network.branches) {
    const waiting = coilsOf(branch);
    if (!waiting) supply.problems.push({ kind: 'misconnected', element: branch });
    else if (!branch.open) wirings.push({ branch, waiting, closesLoop: false });
  }
  spread(network, wirings, supply);
  for (const { branch, waiting, closesLoop } of wirings) {
    if (closesLoop) supply.loops.push(branch);
    const ends = (['from', 'to'] as const).filter((end) => supply.indexOf.has(branch[end]));
    const end = ends.find((end) => !busOf(supply, branch[end])?.feeds.includes(branch)) ?? ends[0];
    if (end) requirePhases(supply, branch, branch[end], phasesOfLegs(waiting.map((coil) => coil[end])));
  }
  for (const device of devicesOf(network)) {
    const bus = busOf(supply, device.bus);
    const phases = device.phases ?? bus?.phases ?? '';
    if (!bus) supply.problems.push({ kind: 'unreached', element: device, bus: device.bus });
    else if (device.connection === 'delta' && phases.length < 2) {
      supply.problems.push({ kind: 'misconnected', element: device });
    } else requirePhases(supply, device, device.bus, phases);
  }
  findUngrounded(supply);
  findGroups(supply);
  return supply;
}

export function busOf({ buses, indexOf }: Supply, name: string): SuppliedBus | undefined {
  const index = indexOf.get(name);
  return index === undefined ? undefined : buses[index];
}

function requirePhases(supply: Supply, element: Branch | Device, bus: string, wanted: Phases): void {
  const phases = [...wanted].filter((phase) => !busOf(supply, bus)?.phases.includes(phase)).join('');
  if (phases) supply.problems.push({ kind: 'unsupplied', element, bus, phases });
}

/** Breadth first from the sources. A bus is visited again whenever it gains a phase. */
function spread(network: Network, wirings: readonly Wiring[], { buses, indexOf, problems }: Supply): void {
  const touching = new Map<string, Wiring[]>();
  for (const wiring of wirings) {
    for (const end of [wiring.branch.from, wiring.branch.to]) {
      if (!touching.get(end)?.push(wiring)) touching.set(end, [wiring]);
    }
  }
  const statedKv = new Map(network.buses.map((bus) => [bus.name, bus.baseKv]));
  const fedLegs: Leg[][] = [];
  const roots: number[] = [];
  const add = (name: string, parent: number, baseKv: number, split: boolean, branch?: Branch): number => {
    const index = buses.length;
    buses.push({ name, parent, branch, baseKv, phases: '', feeds: [], split, group: index });
    indexOf.set(name, index);
    fedLegs.push([]);
    roots.push(parent < 0 ? index : roots[parent]);
    return index;
  };
  const queue = network.sources.map(({ bus, baseKv, phases = 'abc' }) => {
    const index = add(bus, -1, baseKv, false);
    buses[index].phases = phasesOfLegs([phases]);
    fedLegs[index] = [...phases].map((phase) => phase + NEUTRAL);
    return index;
  });
  const extend = (at: number, wiring: Wiring): void => {
    const near = buses[at];
    const { branch, waiting } = wiring;
    const [nearEnd, farEnd] = branch.from === near.name ? (['from', 'to'] as const) : (['to', 'from'] as const);
    const live = waiting.filter((coil) => hasLeg(near, coil[nearEnd]));
    if (live.length === 0) return;
    wiring.waiting = waiting.filter((coil) => !live.includes(coil));
    const name = branch[farEnd];
    const side = farEnd === 'to' ? 1 : 0;
    const isTransformer = branch.kind === 'transformer';
    const split = isTransformer ? windingsOf(branch)[side].connection === 'center-tap' : near.split;
    const baseKv = isTransformer ? (statedKv.get(name) ?? baseBehind(branch, side, near.baseKv)) : near.baseKv;
    const index = indexOf.get(name) ?? add(name, at, baseKv, split, branch);
    const far = buses[index];
    const legs = live.map((coil) => coil[farEnd]).filter((leg) => !branch.loop || !hasLeg(far, leg));
    wiring.closesLoop ||= legs.length < live.length;
    if (legs.length === 0) return;
    const fed = legsFixedBy(branch, legs, far.feeds, isTransformer && split);
    const mayFeed = roots[index] === roots[at] && far.parent >= 0;
    const twice = mayFeed ? fed.filter((leg) => !feedLeg(fedLegs[index], leg)) : legs;
    if (twice.length > 0 && !(mayFeed && branch.loop)) {
      problems.push({ kind: 'loop', element: branch, bus: name, phases: phasesOfLegs(twice) });
      wiring.waiting = [];
      return;
    }
    wiring.closesLoop ||= twice.length > 0;
    if (!far.feeds.includes(branch)) far.feeds.push(branch);
    const phases = phasesOfLegs([far.phases, ...legs]);
    if (phases !== far.phases) queue.push(index);
    far.phases = phases;
  };
  // A branch that may close a loop waits until the others have supplied all that they can.
  const postponed: [at: number, wiring: Wiring][] = [];
  for (let next = 0, nextPostponed = 0; next < queue.length || nextPostponed < postponed.length;) {
    if (next === queue.length) {
      extend(...postponed[nextPostponed++]);
      continue;
    }
    const at = queue[next++];
    for (const wiring of touching.get(buses[at].name) ?? []) {
      if (wiring.branch.loop) postponed.push([at, wiring]);
      else extend(at, wiring);
    }
  }
}

function hasLeg({ phases }: SuppliedBus, leg: Leg): boolean {
  return [...leg].every((terminal) => terminal === NEUTRAL || phases.includes(terminal));
}

/** A single-phase unit of equal voltages is a regulator, and keeps the base that feeds it. */
export function baseBehind(transformer: Transformer, side: 0 | 1, nearKv: number): number {
  if (!isSinglePhaseUnit(transformer)) return side === 0 ? transformer.primaryKv : transformer.secondaryKv;
  const [primary, secondary] = windingsOf(transformer).map(({ connection }) => connection);
  if (primary === secondary && transformer.primaryKv === transformer.secondaryKv) return nearKv;
  return coilKv(transformer, side) * ([primary, secondary][side] === 'delta' ? 1 : Math.sqrt(3));
}

/** The phase that a delta LTC passes straight through, unless one of `beside` already does. */
export function commonPhase(branch: Branch, beside: readonly Branch[]): string | undefined {
  const commonOf = (unit: Branch): string | undefined =>
    unit.kind === 'ltc' && unit.connection === 'delta' ? unit.phases?.[1] : undefined;
  const common = commonOf(branch);
  const joins = ({ from, to }: Branch): boolean => [from, to].every((end) => end === branch.from || end === branch.to);
  return common && !beside.some((unit) => joins(unit) && commonOf(unit) === common) ? common : undefined;
}

/** A center tap counts as one side of a delta, and a ground. */
function legsFixedBy(branch: Branch, legs: Leg[], beside: readonly Branch[], isCenterTap: boolean): Leg[] {
  if (isCenterTap) return [phasesOfLegs(legs), legs[0]];
  const common = commonPhase(branch, beside);
  return common ? [...legs, common + NEUTRAL] : legs;
}

/** False if the legs that are fed already fix the voltage across this one. Only a delta may close on itself. */
function feedLeg(fed: Leg[], leg: Leg): boolean {
  let joined = leg[0];
  for (let pass = 0; pass < fed.length; pass++) {
    for (const other of fed) if (joined.includes(other[0]) !== joined.includes(other[1])) joined += other;
  }
  const sides = [...fed, leg].filter((other) => !other.includes(NEUTRAL)).map((side) => phasesOfLegs([side]));
  const closesDelta = !leg.includes(NEUTRAL) && sides.length === 3 && new Set(sides).size === 3;
  if (joined.includes(leg[1]) && !closesDelta) return false;
  fed.push(leg);
  return true;
}

function findUngrounded(supply: Supply): void {
  const earthed = new Set<number | undefined>();
  supply.buses.forEach((bus, index) => {
    const sections = bus.feeds.map((branch) => {
      const forward = branch.to === bus.name;
      const section = busOf(supply, forward ? branch.from : branch.to)?.ungrounded;
      if (branch.kind !== 'transformer') return section;
      const connections = windingsOf(branch).map(({ connection }) => connection);
      const [near, far] = forward ? connections : connections.reverse();
      // A grounded wye with a closed delta behind it grounds the section that feeds it.
      if (near === 'wye' && far === 'delta' && !isSinglePhaseUnit(branch)) earthed.add(section);
      if (far === 'center-tap' || (far === 'wye' && near === 'delta')) return undefined;
      return far === 'wye' && near === 'wye' ? section : index;
    });
    if (sections.length > 0 && sections.every((section) => section !== undefined)) {
      bus.ungrounded = Math.min(...sections);
    }
  });
  for (const bus of supply.buses) if (earthed.has(bus.ungrounded)) delete bus.ungrounded;
  supply.buses.forEach((bus, index) => {
    if (bus.ungrounded === index) bus.beginsFloating = true;
  });
  if (supply.loops.length > 0) joinSections(supply);
}

/** A branch that closes a loop may make two ungrounded sections one, or ground them. */
function joinSections(supply: Supply): void {
  const GROUNDED = 'grounded';
  const sectionAt = (bus: string): string => `${busOf(supply, bus)?.ungrounded ?? GROUNDED}`;
  const sections = new BusGroups();
  for (const branch of supply.loops) {
    const ends = [sectionAt(branch.from), sectionAt(branch.to)];
    const sides =
      branch.kind === 'transformer' ? windingsOf(branch).map(({ connection }) => connection) : ['wye', 'wye'];
    sides.forEach((own, side) => {
      const other = sides[1 - side];
      if (own === 'center-tap' || (own === 'wye' && other === 'delta')) sections.join(GROUNDED, ends[side]);
      else if (own === 'wye' && other === 'wye') sections.join(ends[0], ends[1]);
    });
  }
  const firsts = new Map<string, number | undefined>([[sections.find(GROUNDED), undefined]]);
  supply.buses.forEach((bus, index) => {
    const section = sections.find(sectionAt(bus.name));
    if (!firsts.has(section)) firsts.set(section, index);
    bus.ungrounded = firsts.get(section);
  });
}

/** A feed from another bus than the parent closes a ring of buses. All but the ring's top bus join one group. */
function findGroups({ buses, indexOf, problems }: Supply): void {
  const members = new Map<number, number[]>();
  buses.forEach((bus, index) => {
    for (const branch of bus.feeds) {
      let [one, other] = [index, indexOf.get(branch.to === bus.name ? branch.from : branch.to) ?? index];
      if (other === bus.parent || buses[other].parent === index) continue;
      const ring = new Set<number>();
      while (one !== other && ring.size <= MAX_GROUP) {
        if (one < other) [one, other] = [other, one];
        for (const member of members.get(buses[one].group) ?? [one]) ring.add(member);
        one = buses[one].parent;
      }
      if (ring.size > MAX_GROUP) {
        problems.push({ kind: 'long-split', element: branch, bus: bus.name });
        continue;
      }
      const first = Math.min(...ring);
      members.set(first, [...ring]);
      for (const member of ring) buses[member].group = first;
    }
  });
}
