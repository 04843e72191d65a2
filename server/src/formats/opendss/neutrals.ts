// Four-wire circuits. Where a neutral wire has at most one path to earth, all the current returns by it and none by the
// earth. The voltages from the phases to that neutral are then exactly those of a circuit in which the neutral is
// ground, and in which each line's impedances are those of its loops, out by a phase and back by the neutral.
// Any other neutral stays a wire of its own.
import { complex, over, plus, times, type Complex } from '../../engine/unbalanced/flow/complex.js';
import { BusGroups } from '../../network/groups.js';
import type { Draft } from './draft.js';
import type { LineReader } from './line-data.js';
import { isNeutral, isSolid, keyOf, wiringOf, zonesOf, type End, type Wiring, type Zone } from './neutral-zones.js';
import type { TransformerReader } from './transformer-data.js';

/** Rewrites the buses of the script's objects, and notes each line's return conductor in the draft. */
export function foldNeutrals(draft: Draft, lines: LineReader, transformers: TransformerReader): void {
  if (!mayHaveNeutrals(draft)) return;
  const wiring = wiringOf(draft, lines, transformers);
  const solid = new Set(
    wiring.groundings.flatMap(({ end, ohms }) => (isSolid(ohms) ? keyOf(end.bus, end.nodes[0]) : [])),
  );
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
  const groundedDirectly = groundedBuses(wiring);
  for (const zone of zonesOf(wiring).filter(({ needsFolding }) => needsFolding)) {
    const wire = zone.hasLoop ? undefined : returnWireOf(zone, wires);
    if (wire !== undefined) fold(draft, zone, (key) => wires.find(key) === wire);
    else if (canKeepWire(zone, groundedDirectly)) keepWire(draft, zone);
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

/** The one neutral wire by which all the zone's current returns, if there is one. */
function returnWireOf({ earths, used, fed, lines }: Zone, wires: BusGroups): string | undefined {
  // Each unit of a bank may have a grounding of its own, on the one node.
  if (fed.length === 0 || new Set(earths).size > 1) return undefined;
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

/** Those at which something is on node 0. */
function groundedBuses({ lines, uses }: Wiring): Set<string> {
  const ends = [...lines.flat(), ...uses.map(({ end }) => end)];
  return new Set(ends.filter(({ nodes }) => nodes.includes(0)).map(({ bus }) => bus));
}

/** The conductors of a line that are on a neutral node at some end. */
function neutralsIn([from, to]: readonly End[]): number[] {
  return [...from.nodes.keys()].filter((i) => isNeutral(from.nodes[i]) || isNeutral(to.nodes[i]));
}

/** A feeder's bus has one neutral, with every wye on it, and a line has one neutral wire beside its phases. */
function canKeepWire({ lines, ends, used, earths, paths }: Zone, groundedDirectly: ReadonlySet<string>): boolean {
  // A wire that nothing is on carries no current, unless it is grounded twice.
  if (used.length === 0 && earths.filter((key) => key !== undefined).length < 2 && paths.length === 0) return false;
  const nodeAt = new Map<string, number>();
  for (const { bus, nodes } of [...lines.flat(), ...ends]) {
    for (const node of nodes.filter(isNeutral)) {
      if ((nodeAt.get(bus) ?? node) !== node || groundedDirectly.has(bus)) return false;
      nodeAt.set(bus, node);
    }
  }
  const served = new Set(paths.flatMap(({ bus, key }) => (key === keyOf(bus, nodeAt.get(bus) ?? 0) ? bus : [])));
  for (const line of lines) {
    const neutrals = neutralsIn(line);
    if (neutrals.length === 0) continue;
    const [i] = neutrals;
    const isPhase = (node: number): boolean => node > 0 && !isNeutral(node);
    const isCut = (k: number): boolean => line.some(({ object, index }) => object.opened.has(`${index + 1}.${k + 1}`));
    const phases = [...line[0].nodes.keys()].filter((k) => k !== i);
    const isWire =
      neutrals.length === 1 && line.every(({ nodes }) => nodes.every((node, k) => isPhase(node) === (k !== i)));
    if (!isWire || (!isCut(i) && phases.every(isCut))) return false;
    if (!isCut(i)) for (const { bus } of line) served.add(bus);
  }
  return ends.every(({ bus, nodes }) => served.has(bus) || !nodes.some(isNeutral));
}

function keepWire(draft: Draft, { ends, lines, groundings, paths }: Zone): void {
  const addPath = (bus: string, ohms: Complex): void => {
    const other = draft.busGroundings.get(bus);
    const both = other && !isSolid(other) && !isSolid(ohms) && over(times(ohms, other), plus(ohms, other));
    draft.busGroundings.set(bus, both || (other || isSolid(ohms) ? complex(0) : ohms));
  };
  // A reactor on a node that nothing else uses grounds nothing.
  const inUse = new Set([...lines.flat(), ...ends].flatMap(({ bus, nodes }) => nodes.map((node) => keyOf(bus, node))));
  for (const { bus, key, ohms } of paths) if (inUse.has(key)) addPath(bus, ohms);
  for (const line of lines) {
    const conductor = neutralsIn(line).at(0);
    if (conductor === undefined) continue;
    draft.neutralConductors.set(line[0].object, conductor);
    for (const end of line) {
      if (end.nodes[conductor] === 0) addPath(end.bus, complex(0));
      ground(draft, end, () => true);
    }
    const how = "The phases' voltages are those to the neutral. The neutral's current has no limit.";
    draft.log.change('line[s] with a neutral wire', line[0].object, how);
  }
  for (const end of ends) ground(draft, end, () => true);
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
