// An unbalanced feeder in per unit: voltages on each bus's base to neutral, and powers on `BASE_KVA` for each phase.
// A node is a phase of a bus, a neutral that is not solidly grounded, or a phase of a source behind its impedance.
// At a bus with a neutral wire, `GROUND` stands for that wire, and a further node has the earth's voltage against it.
// So devices, windings and readings are to the neutral without knowing of it, and only lines and groundings see the earth.
import type { Branch } from '../../../network/feeder.js';
import type { SuppliedBus } from '../../../network/supply.js';
import type { Devices } from '../../core/controls.js';
import type { Point } from '../../core/network-flow.js';
import type { Complex } from './complex.js';
import type { LoadLaw } from './load-law.js';

export const BASE_KVA = 1000;
export const GROUND = 0;

export interface Circuit extends Devices {
  buses: CircuitBus[];
  nodeCount: number;
  /** The voltages of the nodes from 1 on, which the sources hold. */
  emfs: Complex[];
  /** Each comes after its parent, and so do its nodes. */
  blocks: Block[];
  /** The sources' impedances, then the closed branches as written. */
  links: Link[];
  /** Empty if the circuit is radial. Otherwise the blocks alone are not the network, and the ties complete it. */
  loops: Loop[];
  /** The nodes, then one series current for each pair of ports. */
  unknownCount: number;
  admittances: Admittance[];
  legs: PowerLeg[];
  holders: Holder[];
  /** Each phase of each bus: what is reported and limited. */
  points: Point[];
}

export interface CircuitBus extends SuppliedBus {
  /** Its phases are the nodes from here on. */
  firstNode: number;
  /** The node after its phases, where its neutral is not solidly grounded. Otherwise `GROUND`. */
  earth: number;
  block: number;
  /** `ground` unless its section floats: then the center of its three phases, or the other of its two. */
  reference: 'ground' | 'center' | 'pair';
}

/** A bus, or a group of buses, with the links that feed it from one parent bus. Or the loose end of a loop's link. */
export interface Block {
  firstNode: number;
  nodeCount: number;
  /** -1 at a source. */
  parent: number;
  parentFirstNode: number;
  parentNodeCount: number;
  children: number[];
  links: Link[];
  /** Indices of the circuit's admittances. */
  admittances: number[];
}

/**
 * A branch that closes a loop. Its link hangs from its first bus in a block of its own, where each port at the other end
 * is moved to a loose node. A branch that also feeds a bus is whole within that bus's block, and needs no ties.
 */
export interface Loop {
  branch: Branch;
  ties: Tie[];
  /** Those that hold the ties' nodes. */
  blocks: number[];
}

/** Holds a loose node at the voltage between the nodes of the port that it stands for, and carries that port's current. */
export interface Tie extends NodePair {
  loose: number;
}

export interface NodePair {
  plus: number;
  minus: number;
}

/** Its voltage is that between its nodes, times `scale`, times the tap's ratio to the power of `exponent`. */
export interface Port extends NodePair {
  scale: number;
  exponent: -1 | 0 | 1;
}

/** Pairs of ports, with a coupled impedance between the pairs: from − to = impedance × current. It may be zero. */
export interface Link {
  /** Absent for a source's impedance. */
  branch?: Branch;
  /** The ports at `from`, and those at `to`. */
  ports: [Port[], Port[]];
  /** Square matrices by rows. */
  impedance: Complex[];
  shunts: [Complex[] | undefined, Complex[] | undefined];
  /** The index of its first series current among the unknowns. */
  firstCurrent: number;
  /** The index of its tap changer in the controls, or -1. */
  control: number;
  /** The end nearer the source, and the bus there. */
  nearEnd: 0 | 1;
  nearBus: CircuitBus;
}

export interface Admittance extends NodePair {
  block: number;
  /** For a capacitor, that of one step. */
  value: Complex;
  /** The index of its capacitor in the controls, or -1. */
  control: number;
  /** What it draws is not a loss of the network's. */
  isLoad: boolean;
}

/** One leg of a load or an inverter. */
export interface PowerLeg extends NodePair {
  /** The voltage across it that is 1 pu to its law. */
  rated: number;
  law: LoadLaw;
  /** What a load draws at that voltage. For an inverter, `p` is its share of each kW and kvar. */
  p: number;
  q: number;
  profile?: readonly number[];
  /** The index in the inverters, or -1. */
  inverter: number;
  /** For a load: the admittance that stands in for it where the iteration needs that. Otherwise -1. */
  standIn: number;
  /** It alone ties a floating section to ground, so it always needs its stand-in. */
  grounds: boolean;
}

/** A generator whose vars hold the mean voltage across its legs, per unit of their rated one. */
export interface Holder {
  /** Indices of the circuit's legs. */
  legs: number[];
  target: number;
  /** The vars that each leg may draw. */
  low: number;
  high: number;
  /** The index in the inverters, or -1 for a load. */
  inverter: number;
}

export function neutralKv({ baseKv }: SuppliedBus): number {
  return baseKv / Math.sqrt(3);
}

/** The node of a phase's letter, or else `neutral`. */
export function nodeOf(bus: CircuitBus, terminal: string, neutral = GROUND): number {
  const index = bus.phases.indexOf(terminal);
  return index < 0 ? neutral : bus.firstNode + index;
}
