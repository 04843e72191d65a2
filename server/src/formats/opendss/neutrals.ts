// Four-wire circuits. Where a neutral wire has at most one path to earth, all the current returns by it and none by the
// earth. The voltages from the phases to that neutral are then exactly those of a circuit in which the neutral is
// ground, and in which each line's impedances are those of its loops, out by a phase and back by the neutral.
import { BusGroups } from '../../network/groups.js';
import { reactorOhms, terminalsOf } from './banks.js';
import { isInDelta, phaseCountOf, terminalOf, type Draft, type Terminal } from './draft.js';
import type { LineReader } from './line-data.js';
import { isSwitchedOut, last, valueOf, type DssObject } from './model.js';
import type { TransformerReader } from './transformer-data.js';

/** A grounding of at most this is solid: 100 A through it raise the neutral by 0.01 V. */
const SOLID_OHMS = 1e-4;
const LAST_PHASE = 3;

/** A terminal, and the assignments that give it another bus. */
interface End extends Terminal {
  object: DssObject;
  /** Counted from 0. */
  index: number;
}

interface Use {
  end: End;
  /** Its own impedance grounds its neutral. */
  isGrounded: boolean;
}

/** Buses that lines join, down to where a neutral wire starts from solid ground. */
interface Zone {
  /** Its paths to earth: the neutral node that each grounds, or nothing for one from a phase. */
  earths: (string | undefined)[];
  /** The neutrals that a winding or a device is on. */
  used: string[];
  /** Those at which current can enter: a winding's, or one that starts from solid ground. */
  fed: string[];
  ends: End[];
  lines: [End, End][];
  groundings: DssObject[];
  /** Something other than the neutral of one winding is on a neutral node. */
  needsFolding: boolean;
}

interface Wiring {
  lines: [End, End][];
  uses: Use[];
  /** Reactors from a neutral to ground. */
  groundings: { end: End; isSolid: boolean }[];
}

const keyOf = (bus: string, node: number): string => `${bus}.${node}`;
const isNeutral = (node: number): boolean => node > LAST_PHASE;

/** Rewrites the buses of the script's objects, and notes each line's return conductor in the draft. */
export function foldNeutrals(draft: Draft, lines: LineReader, transformers: TransformerReader): void {
  if (!mayHaveNeutrals(draft)) return;
  const wiring = wiringOf(draft, lines, transformers);
  const solid = new Set(wiring.groundings.flatMap(({ end, isSolid }) => (isSolid ? keyOf(end.bus, end.nodes[0]) : [])));
  for (const end of [...wiring.lines.flat(), ...wiring.uses.map((use) => use.end)]) {
    ground(draft, end, (key) => solid.has(key));
  }
  for (const { end } of wiring.groundings) {
    if (solid.has(keyOf(end.bus, end.nodes[0]))) draft.idleGroundings.add(end.object);
  }
  wiring.groundings = wiring.groundings.filter(({ end }) => !draft.idleGroundings.has(end.object));

  const wires = new BusGroups();
  for (const [from, to] of wiring.lines) {
    from.nodes.forEach((node, i) => {
      if (isNeutral(node) && isNeutral(to.nodes[i])) wires.join(keyOf(from.bus, node), keyOf(to.bus, to.nodes[i]));
    });
  }
  for (const zone of zonesOf(wiring)) {
    const wire = zone.needsFolding ? returnWireOf(zone, wires) : undefined;
    if (wire !== undefined) fold(draft, zone, (key) => wires.find(key) === wire);
  }
}

/** Most circuits have no node above 3, and are spared the rest. */
function mayHaveNeutrals({ script: { model } }: Draft): boolean {
  return ['line', 'transformer', 'reactor', 'load'].some((kind) =>
    model
      .all(kind)
      .some(({ history }) => history.some(({ name, text }) => name.startsWith('bus') && /\.([4-9]|\d\d)/.test(text))),
  );
}

function wiringOf(draft: Draft, lines: LineReader, transformers: TransformerReader): Wiring {
  const wiring: Wiring = { lines: [], uses: [], groundings: [] };
  const all = (...kinds: string[]): DssObject[] =>
    kinds.flatMap((kind) => draft.script.model.all(kind)).filter((object) => !isSwitchedOut(object));
  const endOf = (object: DssObject, index: number, phases: number, count = phases): End => ({
    ...terminalOf(last(object, `bus${index + 1}`), `${object.name}_${index + 1}`, phases, count),
    object,
    index,
  });
  const use = (end: End, isGrounded = false): void => void wiring.uses.push({ end, isGrounded });
  for (const object of all('line')) {
    const { conductors } = lines.read(object);
    wiring.lines.push([endOf(object, 0, conductors), endOf(object, 1, conductors)]);
  }
  for (const object of all('transformer')) {
    const { phases, windings, buses } = transformers.read(object);
    windings.forEach(({ isDelta, rneut }, index) => {
      const count = isDelta && phases === 3 ? 3 : phases + 1;
      use({ ...terminalOf(buses[index], `${object.name}_${index + 1}`, phases, count), object, index }, rneut >= 0);
    });
  }
  for (const object of all('load', 'generator', 'pvsystem', 'storage')) {
    const phases = phaseCountOf(object);
    use(
      endOf(object, 0, phases, isInDelta(object) && phases === 3 ? 3 : phases + 1),
      valueOf(object, 'rneut', -1) >= 0,
    );
  }
  for (const object of all('vsource')) use({ ...endOf(object, 0, 1), nodes: [0] });
  for (const object of all('capacitor', 'reactor')) {
    const [first, second] = terminalsOf(object).map((terminal, index): End => ({ ...terminal, object, index }));
    if (object.kind === 'reactor' && first.nodes.length === 1 && isNeutral(first.nodes[0]) && second.nodes[0] === 0) {
      const { re, im } = reactorOhms(draft, object);
      wiring.groundings.push({ end: first, isSolid: Math.hypot(re, im) <= SOLID_OHMS });
    } else if (first.bus !== second.bus && second.nodes.some((node) => node !== 0)) wiring.lines.push([first, second]);
    else for (const end of isInDelta(object) ? [first] : [first, second]) use(end);
  }
  return wiring;
}

function zonesOf({ lines, uses, groundings }: Wiring): Zone[] {
  const startsNeutral = (near: End, far: End): number =>
    near.nodes.findIndex((node, i) => node === 0 && isNeutral(far.nodes[i]));
  const buses = new BusGroups();
  for (const [from, to] of lines) {
    if (startsNeutral(from, to) < 0 && startsNeutral(to, from) < 0) buses.join(from.bus, to.bus);
  }
  const zones = new Map<string, Zone>();
  const zoneAt = (bus: string): Zone => {
    const key = buses.find(bus);
    const lists = { earths: [], used: [], fed: [], ends: [], lines: [], groundings: [] };
    const zone = zones.get(key) ?? { ...lists, needsFolding: false };
    zones.set(key, zone);
    return zone;
  };
  for (const line of lines) {
    const [near, far] = startsNeutral(line[1], line[0]) < 0 ? line : [line[1], line[0]];
    const [zone, start] = [zoneAt(far.bus), startsNeutral(near, far)];
    zone.lines.push(line);
    zone.needsFolding ||= far.nodes.some(isNeutral);
    if (start >= 0) {
      zone.earths.push(keyOf(far.bus, far.nodes[start]));
      zone.fed.push(keyOf(far.bus, far.nodes[start]));
      zoneAt(near.bus).earths.push(undefined);
    }
    if (far.nodes.includes(0)) zone.earths.push(undefined);
  }
  for (const { end, isGrounded } of uses) {
    const zone = zoneAt(end.bus);
    const neutrals = [...new Set(end.nodes.filter(isNeutral))].map((node) => keyOf(end.bus, node));
    const isWinding = end.object.kind === 'transformer';
    zone.ends.push(end);
    zone.used.push(...neutrals);
    if (isWinding) zone.fed.push(...neutrals);
    if (end.nodes.includes(0)) zone.earths.push(undefined);
    else if (isGrounded) zone.earths.push(...neutrals);
    // Two windings of a center tap meet at its neutral.
    zone.needsFolding ||= neutrals.length > 0 && (!isWinding || end.nodes.length === 2);
  }
  for (const { end } of groundings) {
    const zone = zoneAt(end.bus);
    zone.earths.push(keyOf(end.bus, end.nodes[0]));
    zone.groundings.push(end.object);
  }
  return [...zones.values()];
}

/** The one neutral wire by which all the zone's current returns, if there is one. */
function returnWireOf({ earths, used, fed, lines }: Zone, wires: BusGroups): string | undefined {
  if (fed.length === 0 || earths.length > 1) return undefined;
  const wire = wires.find(fed[0]);
  const isOn = (key?: string): boolean => key !== undefined && wires.find(key) === wire;
  const isWhole = ([from, to]: End[]): boolean => {
    const carrying = [...from.nodes.keys()].filter((i) =>
      [from, to].some(({ bus, nodes }) => isOn(keyOf(bus, nodes[i]))),
    );
    const isSound = (i: number): boolean =>
      [from, to].every(({ object, index, nodes }) => {
        const isPhase = nodes[i] > 0 && !isNeutral(nodes[i]);
        return !isPhase && !object.opened.has(`${index + 1}.${i + 1}`);
      });
    return carrying.length <= 1 && carrying.every(isSound);
  };
  return [...used, ...earths].every(isOn) && lines.every(isWhole) ? wire : undefined;
}

function fold(draft: Draft, { ends, lines, groundings }: Zone, isOn: (key: string) => boolean): void {
  for (const line of lines) {
    const conductor = Math.max(...line.map(({ bus, nodes }) => nodes.findIndex((node) => isOn(keyOf(bus, node)))));
    if (conductor < 0) continue;
    draft.returnConductors.set(line[0].object, conductor);
    for (const end of line) ground(draft, end, isOn);
    const how =
      "It is folded into the phases, whose voltages are those to the neutral. The neutral's current has no limit.";
    draft.log.change('line[s] with a neutral wire', line[0].object, how);
  }
  for (const end of ends) ground(draft, end, isOn);
  for (const reactor of groundings) draft.idleGroundings.add(reactor);
}

/** Puts ground in place of some nodes of a terminal. */
function ground({ script: { model } }: Draft, end: End, isGround: (key: string) => boolean): void {
  const { object, index, bus } = end;
  const nodes = end.nodes.map((node) => (isNeutral(node) && isGround(keyOf(bus, node)) ? 0 : node));
  if (String(nodes) === String(end.nodes)) return;
  end.nodes = nodes;
  const assign = (name: string, text: string): void =>
    model.assign(object, name, { text, isQuoted: false, place: object.place });
  if (object.kind === 'transformer') assign('wdg', String(index + 1));
  assign(object.kind === 'transformer' ? 'bus' : `bus${index + 1}`, [bus, ...nodes].join('.'));
}
