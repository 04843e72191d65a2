// A power flow with room for one more device, which moves from bus to bus while the network stays built and factored.
// This is all that the search needs to know of either power flow.
import { legsOf } from '../../network/coils.js';
import { BalancedFlow } from '../balanced/flow/network-flow.js';
import type { Loads } from '../balanced/loads.js';
import { nodeAt } from '../balanced/tree.js';
import type { NetworkFlow } from '../core/network-flow.js';
import type { Setpoint } from '../core/setpoint.js';
import { HOSTING_TOLERANCE } from '../core/tolerances.js';
import { BASE_KVA, GROUND, nodeOf, type Circuit, type CircuitBus, type PowerLeg } from '../unbalanced/flow/circuit.js';
import { CONSTANT_POWER } from '../unbalanced/flow/load-law.js';
import { UnbalancedFlow } from '../unbalanced/flow/network-flow.js';
import { OnePhaseFlow } from '../unbalanced/flow/one-phase-flow.js';
import type { Site } from './question.js';
import { Solutions } from './solutions.js';

export interface Socket extends NetworkFlow {
  connect(site: Site): void;
  /** Constant power, into the feeder, from the next solve on. */
  give(kw: number, kvar: number): void;
  /** In the quickest way that is safe. Unless `isFine`, its voltages may be off by the rough tolerance. */
  solveQuickly(period: number, setpoint: Setpoint, isFine: boolean): boolean;
}

/** A second power flow on the same network. */
export function socketOn(flow: NetworkFlow): Socket {
  if (flow instanceof UnbalancedFlow) return new CircuitSocket(flow.devices);
  if (flow instanceof OnePhaseFlow)
    return new OnePhaseSocket(flow.devices.feeder, (circuit) => new CircuitSocket(circuit));
  if (flow instanceof BalancedFlow) return new TreeSocket(flow.devices);
  throw new TypeError('This power flow has no room for a newcomer.');
}

class TreeSocket extends BalancedFlow implements Socket {
  private node = 0;
  private given = { kw: 0, kvar: 0 };
  private withNewcomer?: Loads;

  connect({ bus }: Site): void {
    this.node = nodeAt(this.devices.nodeOf, bus);
  }

  give(kw: number, kvar: number): void {
    this.given = { kw, kvar };
  }

  /** Newton's method is exact, and hardly slower from no load. */
  solveQuickly(period: number, setpoint: Setpoint): boolean {
    return this.solve(period, setpoint);
  }

  override loadsAt(period: number): Loads {
    const loads = super.loadsAt(period);
    if (this.withNewcomer?.period !== period) {
      this.withNewcomer = { ...loads, pPower: loads.pPower.slice(), qPower: loads.qPower.slice() };
    }
    const { pPower, qPower } = this.withNewcomer;
    pPower.set(loads.pPower);
    qPower.set(loads.qPower);
    pPower[this.node] -= this.given.kw / this.devices.baseKva;
    qPower[this.node] -= this.given.kvar / this.devices.baseKva;
    return this.withNewcomer;
  }
}

const MOST_LEGS = 3;

function idleLeg(): PowerLeg {
  return {
    plus: GROUND,
    minus: GROUND,
    rated: 1,
    law: CONSTANT_POWER,
    p: 0,
    q: 0,
    profile: undefined,
    inverter: -1,
    standIn: -1,
    grounds: false,
  };
}

class CircuitSocket extends UnbalancedFlow implements Socket {
  private readonly firstLeg: number;
  private readonly buses: Map<string, CircuitBus>;
  private readonly solutions = new Solutions();
  /**
   * Some load's power jumps at the edge of its band, so near that edge there are two solutions. An earlier one could lead
   * to the other, and the one that counts is that reached from no load.
   */
  private readonly hasJumps: boolean;
  private legCount = 0;
  private site: Site = { bus: '' };
  private kw = 0;

  constructor(circuit: Circuit) {
    super({ ...circuit, legs: [...circuit.legs, ...Array.from({ length: MOST_LEGS }, idleLeg)] });
    this.firstLeg = circuit.legs.length;
    this.hasJumps = circuit.legs.some(({ law: { p } }) => p.exponent !== undefined && p.high < Infinity);
    this.buses = new Map(circuit.buses.map((bus) => [bus.name, bus]));
  }

  connect(site: Site): void {
    const { bus: name, phases, connection } = (this.site = site);
    const bus = this.buses.get(name);
    if (!bus) throw new Error(`No source reaches bus ${name}.`);
    const legs = legsOf(phases ?? bus.phases, connection);
    this.legCount = legs.length;
    for (let i = 0; i < MOST_LEGS; i++) {
      const [plus, minus] = [...(legs.at(i) ?? 'nn')].map((terminal) => nodeOf(bus, terminal));
      Object.assign(this.devices.legs[this.firstLeg + i], { plus, minus });
    }
  }

  give(kw: number, kvar: number): void {
    for (let i = 0; i < MOST_LEGS; i++) {
      const leg = this.devices.legs[this.firstLeg + i];
      const share = i < this.legCount ? -1 / (this.legCount * BASE_KVA) : 0;
      leg.p = share * kw;
      leg.q = share * kvar;
    }
    this.kw = Math.abs(kw);
  }

  solveQuickly(period: number, setpoint: Setpoint, isFine: boolean): boolean {
    const { phaseFlow, solutions, site, kw } = this;
    const moment = { period, site, kw, positions: setpoint.positions };
    const start = this.hasJumps ? undefined : solutions.nearestTo(moment);
    phaseFlow.tolerance = isFine ? HOSTING_TOLERANCE.fine : HOSTING_TOLERANCE.rough;
    if (start) phaseFlow.startFrom(start);
    const isSolved = start ? this.solveNearby(period, setpoint) : this.solve(period, setpoint);
    if (isSolved) solutions.add(moment, phaseFlow.network.unknowns.subarray(0, 2 * this.devices.nodeCount));
    return isSolved;
  }
}

class OnePhaseSocket extends OnePhaseFlow implements Socket {
  declare readonly flow: CircuitSocket;

  connect(site: Site): void {
    this.flow.connect(site);
  }

  give(kw: number, kvar: number): void {
    this.flow.give(kw, kvar);
  }

  solveQuickly(period: number, setpoint: Setpoint, isFine: boolean): boolean {
    return this.flow.solveQuickly(period, setpoint, isFine);
  }
}
