import { windingsOf } from '../../../network/coils.js';
import { phasorOf } from '../../../network/devices/source.js';
import type { Branch, Feeder, Source } from '../../../network/feeder.js';
import { voltageLimitsByBus } from '../../../network/limits-by-bus.js';
import { idealLoopsOf } from '../../../network/loops.js';
import { hasNeutral, isGrounded, liftedNeutrals } from '../../../network/neutrals.js';
import { nodeName, PHASES, type Winding } from '../../../network/phases.js';
import { traceSupply, type SuppliedBus } from '../../../network/supply.js';
import { controllablesOf } from '../../core/controls.js';
import { BASE_KVA, GROUND, type Block, type Circuit, type CircuitBus, type Link, type Tie } from './circuit.js';
import { complex, over, type Complex } from './complex.js';
import { addAdmittance, addDevices } from './devices.js';
import { baseOhms, branchModel, sourceModel, type Ends, type LinkModel } from './links.js';

/**
 * The susceptance, per unit on its transformer's size, that holds a floating section or neutral near ground. It acts on
 * the mean of the phases only, so it draws nothing from a balanced one.
 */
const STRAY_SUSCEPTANCE = 1e-6;

/** The feeder must be one in which `traceSupply` finds no problem. */
export function buildCircuit(feeder: Feeder): Circuit {
  const { buses: supplied, indexOf, loops, problems } = traceSupply(feeder);
  if (problems.length > 0) throw new Error(`The wiring of ${problems[0].element.name} is faulty: ${problems[0].kind}.`);
  const buses = supplied.map(circuitBusOf);
  const busNamed = (name: string): CircuitBus => buses[indexOf.get(name) ?? -1];
  const fedBy = new Map(buses.flatMap((bus) => bus.feeds.map((branch) => [branch, bus] as const)));
  const closing = new Set(loops.filter((branch) => !fedBy.has(branch)));
  const inService = feeder.branches.filter((branch) => fedBy.has(branch) || closing.has(branch));
  const limits = voltageLimitsByBus(feeder, buses);
  const circuit: Circuit = {
    ...controllablesOf(feeder, inService, BASE_KVA),
    buses,
    nodeCount: 0,
    emfs: feeder.sources.flatMap(emfsOf),
    blocks: [],
    links: [],
    loops: loops.filter((branch) => !closing.has(branch)).map((branch) => ({ branch, ties: [], blocks: [] })),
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
  const earlierThan = (branch: Branch): Branch[] => {
    const feeds = fedBy.get(branch)?.feeds ?? [
      ...busNamed(branch.from).feeds,
      ...busNamed(branch.to).feeds,
      ...closing,
    ];
    return feeds.slice(0, feeds.indexOf(branch));
  };
  const conductors = new Map(feeder.conductors?.map((conductor) => [conductor.name, conductor]));
  const modelOf = (branch: Branch): LinkModel => {
    const ends: Ends = {
      buses: [busNamed(branch.from), busNamed(branch.to)],
      neutrals: neutralsOf.get(branch) ?? [GROUND, GROUND],
      earlier: branch.kind === 'ltc' ? earlierThan(branch) : [],
    };
    return branchModel(branch, ends, conductors);
  };
  const looseBlocks = new Map<Branch, number>();
  for (const branch of closing) {
    const firstNode = circuit.nodeCount;
    addNeutrals(circuit, branch, neutralsOf);
    circuit.nodeCount += modelOf(branch).ports[1].length;
    looseBlocks.set(branch, addBlock(circuit, firstNode, busNamed(branch.from)));
  }
  const { idle } = idealLoopsOf(feeder, loops);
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
  const controlOf = new Map(circuit.controls.map(({ element }, c) => [element, c]));
  for (const branch of inService) {
    const ends: [CircuitBus, CircuitBus] = [busNamed(branch.from), busNamed(branch.to)];
    const nearEnd = fedBy.get(branch) === ends[0] ? 1 : 0;
    const neutrals = neutralsOf.get(branch) ?? [GROUND, GROUND];
    const block = looseBlocks.get(branch) ?? Math.max(ends[0].block, ends[1].block);
    const control = controlOf.get(branch) ?? -1;
    addLink(modelOf(branch), block, { branch, control, nearEnd, nearBus: ends[nearEnd] });
    if (closing.has(branch))
      circuit.loops.push({
        branch,
        ties: tear(circuit.blocks[block], idle.get(branch)),
        blocks: [block, ends[1].block],
      });
    groundNeutrals(circuit, branch, block, ends, neutrals);
  }
  addDevices(circuit, busNamed);
  groundNeutralWires(circuit);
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
  beginsFloating,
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
    beginsFloating,
    group,
    firstNode: 0,
    earth: GROUND,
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
  const lifted = liftedNeutrals(circuit.feeder);
  circuit.nodeCount = 1 + circuit.emfs.length;
  for (const members of groupsInOrder(buses)) {
    const firstNode = circuit.nodeCount;
    for (const bus of members) {
      bus.block = blocks.length;
      bus.firstNode = circuit.nodeCount;
      circuit.nodeCount += bus.phases.length;
      if (lifted.has(bus.name)) bus.earth = circuit.nodeCount++;
      for (const branch of bus.feeds) addNeutrals(circuit, branch, neutralsOf);
    }
    const [{ parent, phases }] = members;
    const previous = blocks.at(-1);
    const firstEmf = previous ? previous.parentFirstNode + previous.parentNodeCount : 1;
    addBlock(
      circuit,
      firstNode,
      parent < 0 ? { block: -1, firstNode: firstEmf, phases, earth: GROUND } : buses[parent],
    );
  }
  return neutralsOf;
}

function addNeutrals(circuit: Circuit, branch: Branch, neutralsOf: Map<Branch, [number, number]>): void {
  if (branch.kind !== 'transformer') return;
  const [primary, secondary] = windingsOf(branch).map((winding) =>
    hasOwnNeutral(winding) ? circuit.nodeCount++ : GROUND,
  );
  neutralsOf.set(branch, [primary, secondary]);
}

/** Makes a block of the nodes from `firstNode` on, and returns its index. */
function addBlock(
  { blocks, nodeCount }: Circuit,
  firstNode: number,
  above: Pick<CircuitBus, 'block' | 'firstNode' | 'phases' | 'earth'>,
): number {
  if (above.block >= 0) blocks[above.block].children.push(blocks.length);
  blocks.push({
    firstNode,
    nodeCount: nodeCount - firstNode,
    parent: above.block,
    parentFirstNode: above.firstNode,
    parentNodeCount: above.phases.length + Number(above.earth !== GROUND),
    children: [],
    links: [],
    admittances: [],
  });
  return blocks.length - 1;
}

/** Moves the far ports of a block's one link to the block's last nodes. The `idle` ones get no tie, and carry nothing. */
function tear(block: Block, idle: readonly number[] = []): Tie[] {
  const [link] = block.links;
  const [near, far] = link.ports;
  const firstLoose = block.firstNode + block.nodeCount - far.length;
  const loose = far.map(({ scale, exponent }, i) => ({ plus: firstLoose + i, minus: GROUND, scale, exponent }));
  block.links = [{ ...link, ports: [near, loose] }];
  return far.map(({ plus, minus }, i) => ({ plus, minus, loose: firstLoose + i })).filter((_, i) => !idle.includes(i));
}

function groundNeutrals(circuit: Circuit, branch: Branch, block: number, ends: CircuitBus[], neutrals: number[]): void {
  if (branch.kind !== 'transformer') return;
  windingsOf(branch).forEach(({ connection, rGroundOhm = 0, xGroundOhm = 0 }, end) => {
    if (neutrals[end] === GROUND) return;
    const value =
      connection === 'ungrounded'
        ? complex(0, (STRAY_SUSCEPTANCE * branch.sizeKva) / BASE_KVA)
        : over(complex(baseOhms(ends[end])), complex(rGroundOhm, xGroundOhm));
    addAdmittance(circuit, block, { plus: neutrals[end], minus: GROUND }, value);
  });
}

/** A wire may have no grounding at all, so a stray susceptance holds it where it begins. */
function groundNeutralWires(circuit: Circuit): void {
  const groundings = new Map(circuit.feeder.buses.filter(isGrounded).map((bus) => [bus.name, bus]));
  for (const bus of circuit.buses.filter(({ earth }) => earth !== GROUND)) {
    const stated = groundings.get(bus.name);
    if (!stated && hasNeutral(bus.branch)) continue;
    const value = stated
      ? over(complex(baseOhms(bus)), complex(stated.rGroundOhm ?? 0, stated.xGroundOhm))
      : complex(0, STRAY_SUSCEPTANCE);
    addAdmittance(circuit, bus.block, { plus: bus.earth, minus: GROUND }, value);
  }
}

function holdFloatingSections(circuit: Circuit): void {
  const { buses, legs, admittances } = circuit;
  const groundingBlocks = new Set(legs.filter((leg) => leg.grounds).map((leg) => admittances[leg.standIn].block));
  const loadedToGround = new Set(buses.filter((bus) => groundingBlocks.has(bus.block)).map((bus) => bus.ungrounded));
  for (const bus of buses) {
    const { firstNode, block, branch } = bus;
    const count = bus.phases.length;
    if (bus.ungrounded !== undefined && count > 1 && !loadedToGround.has(bus.ungrounded))
      bus.reference = count === 3 ? 'center' : 'pair';
    if (!bus.beginsFloating) continue;
    const stray = STRAY_SUSCEPTANCE * (branch?.kind === 'transformer' ? branch.sizeKva / BASE_KVA : 1);
    // Legs to ground, less legs between the phases, leave only the part that acts on the mean.
    for (let plus = firstNode; plus < firstNode + count; plus++) {
      addAdmittance(circuit, block, { plus, minus: GROUND }, complex(0, stray));
      for (let minus = firstNode; minus < plus; minus++) {
        addAdmittance(circuit, block, { plus, minus }, complex(0, -stray / count));
      }
    }
  }
}
