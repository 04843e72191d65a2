// What is on the neutral nodes of a script's buses, and which buses lines join into one zone.
import { complex, type Complex } from '../../engine/unbalanced/flow/complex.js';
import { BusGroups } from '../../network/groups.js';
import { reactorOhms, terminalsOf } from './banks.js';
import { isInDelta, phaseCountOf, terminalOf, type Draft, type Terminal } from './draft.js';
import type { LineReader } from './line-data.js';
import { isSwitchedOut, last, type DssObject } from './model.js';
import type { TransformerReader } from './transformer-data.js';

/** A grounding of at most this is solid: 100 A through it raise the neutral by 0.01 V. */
const SOLID_OHMS = 1e-4;
const LAST_PHASE = 3;

/** A terminal, and the assignments that give it another bus. */
export interface End extends Terminal {
  object: DssObject;
  /** Counted from 0. */
  index: number;
}

interface Use {
  end: End;
  /** Its own, from its neutral to ground. */
  ohms?: Complex;
}

/** Buses that lines join, down to where a neutral wire starts from solid ground. */
export interface Zone {
  /** Its paths to earth: the neutral node that each grounds, or nothing for one from a phase. */
  earths: (string | undefined)[];
  /** The neutrals that a winding or a device is on. */
  used: string[];
  /** Those at which current can enter: a winding's, or one that starts from solid ground. */
  fed: string[];
  ends: End[];
  lines: [End, End][];
  groundings: DssObject[];
  /** The ohms of each path from a neutral to ground, with its bus and its node's key. */
  paths: { bus: string; key: string; ohms: Complex }[];
  /** Around a loop, a line's current need not come back by its own neutral. */
  hasLoop: boolean;
  /** Something other than the neutral of one winding is on a neutral node. */
  needsFolding: boolean;
}

export interface Wiring {
  lines: [End, End][];
  uses: Use[];
  /** Reactors from a neutral to ground. */
  groundings: { end: End; ohms: Complex }[];
}

export const keyOf = (bus: string, node: number): string => `${bus}.${node}`;
export const isSolid = ({ re, im }: Complex): boolean => Math.hypot(re, im) <= SOLID_OHMS;
export const isNeutral = (node: number): boolean => node > LAST_PHASE;

export function wiringOf(draft: Draft, lines: LineReader, transformers: TransformerReader): Wiring {
  const wiring: Wiring = { lines: [], uses: [], groundings: [] };
  const all = (...kinds: string[]): DssObject[] =>
    kinds.flatMap((kind) => draft.script.model.all(kind)).filter((object) => !isSwitchedOut(object));
  const endOf = (object: DssObject, index: number, phases: number, count = phases): End => ({
    ...terminalOf(last(object, `bus${index + 1}`), `${object.name}_${index + 1}`, phases, count),
    object,
    index,
  });
  const use = (end: End, ohms?: Complex): void => void wiring.uses.push({ end, ohms });
  for (const object of all('line')) {
    const { conductors } = lines.read(object);
    wiring.lines.push([endOf(object, 0, conductors), endOf(object, 1, conductors)]);
  }
  for (const object of all('transformer')) {
    const { phases, windings, buses } = transformers.read(object);
    windings.forEach(({ isDelta, rneut, xneut }, index) => {
      const count = isDelta && phases === 3 ? 3 : phases + 1;
      use(
        { ...terminalOf(buses[index], `${object.name}_${index + 1}`, phases, count), object, index },
        rneut >= 0 ? complex(rneut, xneut) : undefined,
      );
    });
  }
  for (const object of all('load', 'generator', 'pvsystem', 'storage')) {
    const phases = phaseCountOf(object);
    use(endOf(object, 0, phases, isInDelta(object) && phases === 3 ? 3 : phases + 1));
  }
  for (const object of all('vsource')) use({ ...endOf(object, 0, 1), nodes: [0] });
  for (const object of all('capacitor', 'reactor')) {
    const [first, second] = terminalsOf(object).map((terminal, index): End => ({ ...terminal, object, index }));
    if (object.kind === 'reactor' && first.nodes.length === 1 && isNeutral(first.nodes[0]) && second.nodes[0] === 0) {
      wiring.groundings.push({ end: first, ohms: reactorOhms(draft, object) });
    } else if (first.bus !== second.bus && second.nodes.some((node) => node !== 0)) wiring.lines.push([first, second]);
    else for (const end of isInDelta(object) ? [first] : [first, second]) use(end);
  }
  return wiring;
}

export function zonesOf({ lines, uses, groundings }: Wiring): Zone[] {
  const startsNeutral = (near: End, far: End): number =>
    near.nodes.findIndex((node, i) => node === 0 && isNeutral(far.nodes[i]));
  const [buses, tree] = [new BusGroups(), new BusGroups()];
  for (const [from, to] of lines) {
    if (startsNeutral(from, to) < 0 && startsNeutral(to, from) < 0) buses.join(from.bus, to.bus);
  }
  const zones = new Map<string, Zone>();
  const zoneAt = (bus: string): Zone => {
    const key = buses.find(bus);
    const lists = { earths: [], used: [], fed: [], ends: [], lines: [], groundings: [], paths: [] };
    const zone = zones.get(key) ?? { ...lists, needsFolding: false, hasLoop: false };
    zones.set(key, zone);
    return zone;
  };
  for (const line of lines) {
    const [near, far] = startsNeutral(line[1], line[0]) < 0 ? line : [line[1], line[0]];
    const [zone, start] = [zoneAt(far.bus), startsNeutral(near, far)];
    zone.lines.push(line);
    zone.hasLoop ||= tree.find(near.bus) === tree.find(far.bus);
    tree.join(near.bus, far.bus);
    zone.needsFolding ||= far.nodes.some(isNeutral);
    if (start >= 0) {
      zone.earths.push(keyOf(far.bus, far.nodes[start]));
      zone.fed.push(keyOf(far.bus, far.nodes[start]));
      zoneAt(near.bus).earths.push(undefined);
    }
    if (far.nodes.includes(0)) zone.earths.push(undefined);
  }
  for (const { end, ohms } of uses) {
    const zone = zoneAt(end.bus);
    const neutrals = [...new Set(end.nodes.filter(isNeutral))].map((node) => keyOf(end.bus, node));
    const isWinding = end.object.kind === 'transformer';
    zone.ends.push(end);
    zone.used.push(...neutrals);
    if (isWinding) zone.fed.push(...neutrals);
    if (end.nodes.includes(0)) zone.earths.push(undefined);
    else if (ohms && neutrals.length > 0) {
      zone.earths.push(...neutrals);
      zone.paths.push({ bus: end.bus, key: neutrals[0], ohms });
    }
    // Two windings of a center tap meet at its neutral.
    zone.needsFolding ||= neutrals.length > 0 && (!isWinding || end.nodes.length === 2);
  }
  for (const { end, ohms } of groundings) {
    const zone = zoneAt(end.bus);
    zone.paths.push({ bus: end.bus, key: keyOf(end.bus, end.nodes[0]), ohms });
    zone.earths.push(keyOf(end.bus, end.nodes[0]));
    zone.groundings.push(end.object);
  }
  return [...zones.values()];
}
