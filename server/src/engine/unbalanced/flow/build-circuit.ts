import { windingsOf } from '../../../network/coils.js';
import { phasorOf } from '../../../network/devices/source.js';
import type { Branch, Feeder, Source } from '../../../network/feeder.js';
import { voltageLimitsByBus } from '../../../network/limits-by-bus.js';
import { nodeName, PHASES, type Winding } from '../../../network/phases.js';
import { traceSupply, type SuppliedBus } from '../../../network/supply.js';
import { controllablesOf } from '../../core/controls.js';
import { BASE_KVA, GROUND, neutralKv, type Circuit, type CircuitBus, type Link } from './circuit.js';
import { complex, over, type Complex } from './complex.js';
import { addAdmittance, addDevices } from './devices.js';
import { branchModel, sourceModel, type LinkModel } from './links.js';

/**
 * The susceptance, per unit on its transformer's size, that holds a floating section or neutral near ground. It acts on
 * the mean of the phases only, so it draws nothing from a balanced one.
 */
const STRAY_SUSCEPTANCE = 1e-6;

/** The feeder must be one in which `traceSupply` finds no problem. */
export function buildCircuit(feeder: Feeder): Circuit {
  const { buses: supplied, indexOf, problems } = traceSupply(feeder);
  if (problems.length > 0) throw new Error(`The wiring of ${problems[0].element.name} is faulty: ${problems[0].kind}.`);
  const buses = supplied.map(circuitBusOf);
  const busNamed = (name: string): CircuitBus => buses[indexOf.get(name) ?? -1];
  const fedBy = new Map(buses.flatMap((bus) => bus.feeds.map((branch) => [branch, bus] as const)));
  const inService = feeder.branches.filter((branch) => fedBy.has(branch));
  const limits = voltageLimitsByBus(feeder, buses);
  const circuit: Circuit = {
    ...controllablesOf(feeder, inService, BASE_KVA),
    buses,
    nodeCount: 0,
    emfs: feeder.sources.flatMap(emfsOf),
    blocks: [],
    links: [],
    unknownCount: 0,
    admittances: [],
    legs: [],
    holders: [],
    points: buses.flatMap((bus) =>
      PHASES.filter((phase) => bus.phases.includes(phase)).map((phase) => ({
        name: nodeName(bus.name, phase),
        bus: bus.name,
        phase,
        limit: limits.get(bus.name),
      })),
    ),
  };
  const neutralsOf = addBlocks(circuit);
  circuit.unknownCount = circuit.nodeCount;

  const addLink = (model: LinkModel, block: number, rest: Omit<Link, keyof LinkModel | 'firstCurrent'>): void => {
    const { ports, impedance, shunts } = model;
    const { branch, control, nearEnd, nearBus } = rest;
    const link = { branch, ports, impedance, shunts, firstCurrent: circuit.unknownCount, control, nearEnd, nearBus };
    circuit.unknownCount += model.ports[0].length;
    circuit.links.push(link);
    circuit.blocks[block].links.push(link);
  };
  feeder.sources.forEach((source, i) => {
    const model = sourceModel(source, buses[i], circuit.blocks[i].parentFirstNode);
    addLink(model, i, { branch: undefined, control: -1, nearEnd: 1, nearBus: buses[i] });
  });
  const conductors = new Map(feeder.conductors?.map((conductor) => [conductor.name, conductor]));
  const controlOf = new Map(circuit.controls.map(({ element }, c) => [element, c]));
  for (const branch of inService) {
    const ends: [CircuitBus, CircuitBus] = [busNamed(branch.from), busNamed(branch.to)];
    const nearEnd = fedBy.get(branch) === ends[1] ? 0 : 1;
    const neutrals = neutralsOf.get(branch) ?? [GROUND, GROUND];
    const block = Math.max(ends[0].block, ends[1].block);
    const control = controlOf.get(branch) ?? -1;
    const model = branchModel(branch, { buses: ends, neutrals }, conductors);
    addLink(model, block, { branch, control, nearEnd, nearBus: ends[nearEnd] });
    groundNeutrals(circuit, branch, block, ends, neutrals);
  }
  addDevices(circuit, busNamed);
  holdFloatingSections(circuit);
  return circuit;
}

/** Copies that are made by spreading differ in shape, and are several times slower to read. */
function circuitBusOf({
  name,
  parent,
  branch,
  baseKv,
  phases,
  feeds,
  split,
  ungrounded,
  group,
}: SuppliedBus): CircuitBus {
  return {
    name,
    parent,
    branch,
    baseKv,
    phases,
    feeds,
    split,
    ungrounded,
    group,
    firstNode: 0,
    block: 0,
    reference: 'ground',
  };
}

function emfsOf(source: Source): Complex[] {
  return PHASES.filter((phase) => (source.phases ?? 'abc').includes(phase)).map((phase) => {
    const { pu, degrees } = phasorOf(source, phase);
    const angle = (2 * Math.PI * (degrees / 120)) / 3;
    return complex(pu * Math.cos(angle), pu * Math.sin(angle));
  });
}

function hasOwnNeutral({ connection, rGroundOhm, xGroundOhm }: Winding): boolean {
  return connection === 'ungrounded' || (connection === 'wye' && Boolean(rGroundOhm || xGroundOhm));
}

/** The sources first, and each group after its parent. Groups of one shape stand together, which makes a solve quicker. */
function groupsInOrder(buses: readonly CircuitBus[]): CircuitBus[][] {
  const groups = new Map<number, { members: CircuitBus[]; shape: number; stage: number }>();
  for (const bus of buses) {
    if (groups.get(bus.group)?.members.push(bus)) continue;
    const above = bus.parent < 0 ? undefined : groups.get(buses[bus.parent].group);
    const shape = above ? 4 * buses[bus.parent].phases.length + bus.phases.length : 0;
    groups.set(bus.group, { members: [bus], shape, stage: above ? above.stage + Number(shape !== above.shape) : 0 });
  }
  return [...groups.values()].sort((a, b) => a.stage - b.stage || a.shape - b.shape).map(({ members }) => members);
}

/** Numbers the nodes block by block. Returns the neutrals of the transformers that have their own. */
function addBlocks(circuit: Circuit): Map<Branch, [number, number]> {
  const { buses, blocks } = circuit;
  const neutralsOf = new Map<Branch, [number, number]>();
  let nextEmf = 1;
  let next = 1 + circuit.emfs.length;
  for (const members of groupsInOrder(buses)) {
    const firstNode = next;
    for (const bus of members) {
      bus.block = blocks.length;
      bus.firstNode = next;
      next += bus.phases.length;
      for (const branch of bus.feeds) {
        if (branch.kind !== 'transformer') continue;
        const [primary, secondary] = windingsOf(branch).map((winding) => (hasOwnNeutral(winding) ? next++ : GROUND));
        neutralsOf.set(branch, [primary, secondary]);
      }
    }
    const above = members[0].parent < 0 ? undefined : buses[members[0].parent];
    const parentNodeCount = (above ?? members[0]).phases.length;
    if (above) blocks[above.block].children.push(blocks.length);
    blocks.push({
      firstNode,
      nodeCount: next - firstNode,
      parent: above?.block ?? -1,
      parentFirstNode: above?.firstNode ?? nextEmf,
      parentNodeCount,
      children: [],
      links: [],
      admittances: [],
    });
    if (!above) nextEmf += parentNodeCount;
  }
  circuit.nodeCount = next;
  return neutralsOf;
}

function groundNeutrals(circuit: Circuit, branch: Branch, block: number, ends: CircuitBus[], neutrals: number[]): void {
  if (branch.kind !== 'transformer') return;
  windingsOf(branch).forEach(({ connection, rGroundOhm = 0, xGroundOhm = 0 }, end) => {
    if (neutrals[end] === GROUND) return;
    const value =
      connection === 'ungrounded'
        ? complex(0, (STRAY_SUSCEPTANCE * branch.sizeKva) / BASE_KVA)
        : over(complex((neutralKv(ends[end]) ** 2 * 1000) / BASE_KVA), complex(rGroundOhm, xGroundOhm));
    addAdmittance(circuit, block, { plus: neutrals[end], minus: GROUND }, value);
  });
}

function holdFloatingSections(circuit: Circuit): void {
  const { buses, legs, admittances } = circuit;
  const groundingBlocks = new Set(legs.filter((leg) => leg.grounds).map((leg) => admittances[leg.standIn].block));
  const loadedToGround = new Set(buses.filter((bus) => groundingBlocks.has(bus.block)).map((bus) => bus.ungrounded));
  buses.forEach((bus, index) => {
    if (bus.ungrounded === undefined) return;
    const { firstNode, block, branch } = bus;
    const count = bus.phases.length;
    if (count > 1 && !loadedToGround.has(bus.ungrounded)) bus.reference = count === 3 ? 'center' : 'pair';
    if (bus.ungrounded !== index) return;
    const stray = STRAY_SUSCEPTANCE * (branch?.kind === 'transformer' ? branch.sizeKva / BASE_KVA : 1);
    // Legs to ground, less legs between the phases, leave only the part that acts on the mean.
    for (let plus = firstNode; plus < firstNode + count; plus++) {
      addAdmittance(circuit, block, { plus, minus: GROUND }, complex(0, stray));
      for (let minus = firstNode; minus < plus; minus++) {
        addAdmittance(circuit, block, { plus, minus }, complex(0, -stray / count));
      }
    }
  });
}
