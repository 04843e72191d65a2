// The page's only view of how a feeder is connected.
import { DEVICE_KEYWORDS, devicesOfKind, type DeviceKeyword } from '../../../server/src/network/devices/list.js';
import { closingBranches } from '../../../server/src/network/loops.js';
import type { Place } from '../../../server/src/network/place.js';
import type { Branch, Device, Feeder, Line, Source, VoltageLimit } from '../../../server/src/network/feeder.js';
import { reachBuses, type ReachedBus } from '../../../server/src/network/topology.js';
import { voltageLimitsByBus } from '../../../server/src/network/limits-by-bus.js';

/** The share of all the lines' impedance that those without a length, such as switches, may have. */
const MOST_UNMEASURED = 0.01;
const LOW_VOLTAGE_KV = 1;
/** The order of the devices at a bus: those that can be set come first. */
const RANKS: Record<DeviceKeyword, number> = { pv: 0, battery: 1, generator: 2, capacitor: 3, shunt: 4, load: 5 };
const KINDS_BY_RANK = DEVICE_KEYWORDS.toSorted((a, b) => RANKS[a] - RANKS[b]);

export interface NetworkBus extends ReachedBus {
  supplied: boolean;
  source?: Source;
  limit?: VoltageLimit;
  /** Its `bus` statement, or else the statement that feeds it. */
  place?: Place;
  coordinates?: [x: number, y: number];
  /** Where its conductors are the legs of a center tap, and no phases: the phases that feed the transformer. */
  legsOf?: string;
}

export interface Link {
  branch: Branch;
  /** Indices of buses. `near` is on the side of the source, unless the link is a tie. A closed tie's is its first bus. */
  near: number;
  far: number;
  /** It joins two parts of the tree, as an open switch does, or a branch that closes a loop. */
  isTie: boolean;
  inService: boolean;
}

export interface NetworkDevice {
  kind: DeviceKeyword;
  element: Device;
  bus: number;
}

export interface Network {
  /** A bus comes after its parent. Those without supply come last, each behind the branch that would feed it. */
  buses: NetworkBus[];
  links: Link[];
  devices: NetworkDevice[];
  indexOf: Map<string, number>;
}

/** Something that can be pointed at: an index into one of the network's lists. */
export interface Target {
  list: 'buses' | 'links' | 'devices';
  index: number;
}

function addUnsupplied({ branches }: Feeder, buses: NetworkBus[], indexOf: Map<string, number>): void {
  const touching = new Map<string, Branch[]>();
  const loose = branches.filter(({ from, to }) => !indexOf.has(from) || !indexOf.has(to));
  for (const branch of loose) {
    for (const end of [branch.from, branch.to]) if (!touching.get(end)?.push(branch)) touching.set(end, [branch]);
  }
  const add = (name: string, parent: number, branch?: Branch): void => {
    if (!indexOf.has(name)) indexOf.set(name, buses.push({ name, parent, branch, baseKv: NaN, supplied: false }) - 1);
  };
  let next = 0;
  for (const { from } of loose) {
    for (let round = 0; round < 2; round++) {
      for (; next < buses.length; next++) {
        const { name } = buses[next];
        for (const branch of touching.get(name) ?? [])
          add(branch.from === name ? branch.to : branch.from, next, branch);
      }
      // An island has no way to a source, and starts a tree of its own.
      add(from, -1);
    }
  }
}

function centerTapPhases(feed: Branch | undefined, parent: NetworkBus | undefined): string | undefined {
  if (feed?.kind !== 'transformer') return parent?.legsOf;
  return feed.windings?.[1].connection === 'center-tap' && feed.from === parent?.name ? feed.phases : undefined;
}

export function networkOf(feeder: Feeder): Network {
  const reached = reachBuses(feeder);
  const limits = voltageLimitsByBus(feeder, reached);
  const buses = reached.map((bus): NetworkBus => ({ ...bus, supplied: true, limit: limits.get(bus.name) }));
  const indexOf = new Map(buses.map(({ name }, index) => [name, index]));
  addUnsupplied(feeder, buses, indexOf);

  const sources = new Map(feeder.sources.map((source) => [source.bus, source]));
  const stated = new Map(feeder.buses.map((bus) => [bus.name, bus]));
  for (const bus of buses) {
    const { x, y, place } = stated.get(bus.name) ?? {};
    bus.source = sources.get(bus.name);
    bus.place = bus.source?.place ?? place ?? bus.branch?.place;
    bus.legsOf = centerTapPhases(bus.branch, buses[bus.parent]);
    if (x !== undefined && y !== undefined) bus.coordinates = [x, y];
  }

  const closing = new Set(closingBranches(feeder));
  const links = feeder.branches.map((branch): Link => {
    const ends = [branch.from, branch.to].map((name) => indexOf.get(name) ?? 0);
    // Transformers in parallel share one symbol, as a bank of regulators does.
    const isBeside =
      branch.kind !== 'line' && buses[ends[1]].parent === ends[0] && buses[ends[1]].branch?.kind !== 'line';
    if (closing.has(branch)) return { branch, near: ends[0], far: ends[1], isTie: !isBeside, inService: true };
    const [near, far] = [Math.min(...ends), Math.max(...ends)];
    const isTie = buses[far].parent !== near || (Boolean(branch.open) && buses[far].branch !== branch);
    return { branch, near, far, isTie, inService: !branch.open && buses[far].supplied };
  });
  const devices = KINDS_BY_RANK.flatMap((kind) =>
    devicesOfKind(feeder, kind).flatMap((element) => {
      const bus = indexOf.get(element.bus);
      return bus === undefined ? [] : [{ kind, element, bus }];
    }),
  );
  return { buses, links, devices, indexOf };
}

/** What one of a bus's voltages belongs to. */
export function conductorName({ legsOf }: NetworkBus, letter: string): string {
  return legsOf ? `leg\u00a0${letter}` : letter;
}

export function elementOf(
  { buses, links, devices }: Network,
  { list, index }: Target,
): { name: string; place?: Place } {
  return list === 'buses' ? buses[index] : list === 'links' ? links[index].branch : devices[index].element;
}

/** The bus at which a target stands; for a branch, the one that it feeds. */
export function busOf({ links, devices }: Network, { list, index }: Target): number {
  return list === 'buses' ? index : list === 'links' ? links[index].far : devices[index].bus;
}

/** The indices of the links in service that join the same two buses as this one, such as a regulator for each phase. */
export function bankOf({ links }: Network, index: number): number[] {
  const { near, far, isTie, inService } = links[index];
  const isBeside = (other: Link): boolean =>
    other.inService && other.isTie === isTie && other.near === near && other.far === far;
  return inService ? [...links.keys()].filter((at) => isBeside(links[at])) : [index];
}

/** The targets whose names hold `text`: the exact ones first. */
export function findTargets(network: Network, text: string): Target[] {
  const wanted = text.trim().toLowerCase();
  const [exact, partial]: Target[][] = [[], []];
  for (const list of wanted ? (['buses', 'links', 'devices'] as const) : []) {
    for (let index = 0; index < network[list].length; index++) {
      const name = elementOf(network, { list, index }).name.toLowerCase();
      if (name.includes(wanted)) (name === wanted ? exact : partial).push({ list, index });
    }
  }
  return exact.concat(partial);
}

/** Lines at a higher voltage than any that has a length stand for the grid behind the substation, and are left out. */
function feederLines(buses: NetworkBus[]): Line[] {
  const lines = buses.flatMap(({ branch, supplied, baseKv }) =>
    supplied && branch?.kind === 'line' ? [{ line: branch, baseKv }] : [],
  );
  const topKv = lines.reduce((top, { line, baseKv }) => (line.lengthKm ? Math.max(top, baseKv) : top), 0);
  const isGrid = (baseKv: number): boolean => topKv > LOW_VOLTAGE_KV && baseKv > topKv;
  return lines.filter(({ baseKv }) => !isGrid(baseKv)).map(({ line }) => line);
}

/**
 * Along lines only, so that tap changers and transformers show as steps. It is in km where the lines have lengths, or
 * else in ohms referred to the source's voltage.
 */
export function distancesFromSource({ buses }: Network): { distances: Float64Array; label: string } {
  const lines = feederLines(buses);
  const ohmsOf = (some: Line[]): number => some.reduce((sum, { rOhm, xOhm }) => sum + Math.hypot(rOhm, xOhm), 0);
  const byLength = ohmsOf(lines.filter(({ lengthKm }) => lengthKm === undefined)) <= MOST_UNMEASURED * ohmsOf(lines);
  const byCount = lines.every(({ rOhm, xOhm, lengthKm }) => (byLength ? !lengthKm : rOhm === 0 && xOhm === 0));
  const distances = new Float64Array(buses.length);
  const sourceKv = new Float64Array(buses.length);
  buses.forEach(({ parent, branch, baseKv, supplied }, index) => {
    sourceKv[index] = parent < 0 ? baseKv : sourceKv[parent];
    if (parent < 0 || !supplied) return;
    const line = branch?.kind === 'line' ? branch : { rOhm: 0, xOhm: 0, lengthKm: 0 };
    const ohms = Math.hypot(line.rOhm, line.xOhm) * (sourceKv[index] / baseKv) ** 2;
    distances[index] = distances[parent] + (byCount ? 1 : byLength ? (line.lengthKm ?? 0) : ohms);
  });
  const measure = byCount ? 'Branches from the source' : 'Line impedance from the source (Ω)';
  return { distances, label: byLength && !byCount ? 'Distance from the source (km)' : measure };
}
