import type { Branch, Feeder } from '../../../network/feeder.js';
import { closingBranches } from '../../../network/loops.js';
import { onPhaseA } from '../../../network/one-phase.js';
import { reachBuses } from '../../../network/topology.js';
import { controllablesOf, type Devices } from '../../core/controls.js';
import { blankMeter, type Meters } from '../../core/meters.js';
import type { NetworkFlow, Point } from '../../core/network-flow.js';
import type { BranchFlow } from '../../core/result.js';
import type { Setpoint } from '../../core/setpoint.js';
import { buildCircuit } from './build-circuit.js';
import type { Circuit } from './circuit.js';
import { UnbalancedFlow } from './network-flow.js';

/** A balanced or single-phase feeder with loops. It is solved as a circuit of one phase, and read in its own terms. */
export class OnePhaseFlow implements NetworkFlow {
  readonly devices: Devices;
  readonly busCount: number;
  readonly points: readonly Point[];
  readonly ratedBranches: readonly Branch[];
  readonly readings: Float64Array;
  readonly freeVoltage: NetworkFlow['freeVoltage'];
  /** Its settings and readings are in the same order. */
  readonly flow: UnbalancedFlow;
  /** The circuit's volts and amperes over the feeder's. */
  private readonly scale: number;
  /** The circuit's branches, in the order of the feeder's. */
  private readonly copies: Branch[];
  private readonly originals: Map<Branch | undefined, Branch>;
  private madeMeters?: Meters;

  constructor(feeder: Feeder, flowOn = (circuit: Circuit): UnbalancedFlow => new UnbalancedFlow(circuit)) {
    this.scale = feeder.system === 'balanced' ? Math.sqrt(3) : 1;
    const closing = new Set(closingBranches(feeder));
    const copy = onPhaseA(feeder);
    this.copies = copy.branches;
    this.copies.forEach((branch, i) => {
      branch.loop = closing.has(feeder.branches[i]);
      if (branch.rating?.unit === 'A') branch.rating = { unit: 'A', value: this.scale * branch.rating.value };
    });
    this.originals = new Map(this.copies.map((branch, i) => [branch, feeder.branches[i]]));
    const circuit = buildCircuit({ ...copy, system: 'unbalanced' });
    const flow = (this.flow = flowOn(circuit));
    const inService = circuit.links.flatMap(({ branch }) => this.originals.get(branch) ?? []);
    this.devices = controllablesOf(feeder, inService, circuit.baseKva);
    this.busCount = flow.busCount;
    this.points = flow.points.map(({ bus, limit }) => ({ name: bus, bus, limit }));
    this.ratedBranches = flow.ratedBranches.map((branch) => this.originals.get(branch) ?? branch);
    this.readings = flow.readings;
    this.freeVoltage = flow.freeVoltage;
  }

  get circuit(): Circuit {
    return this.flow.devices;
  }

  get vars(): Float64Array {
    return this.flow.vars;
  }

  get losses(): number {
    return this.flow.losses;
  }

  get demand(): number {
    return this.flow.demand;
  }

  get deviation(): number {
    return this.flow.deviation;
  }

  get loopWork(): number {
    return this.flow.loopWork;
  }

  get meters(): Meters {
    return (this.madeMeters ??= this.makeMeters());
  }

  solve(period: number, setpoint: Setpoint, loadScale?: number): boolean {
    return this.flow.solve(period, setpoint, loadScale);
  }

  solveNearby(period: number, setpoint: Setpoint): boolean {
    return this.flow.solveNearby(period, setpoint);
  }

  branchFlows(): [Branch, BranchFlow][] {
    return this.flow
      .branchFlows()
      .map(([branch, { pKw, qKvar, currentA, lossesKw }]) => [
        this.originals.get(branch) ?? branch,
        { pKw, qKvar, currentA: currentA / this.scale, lossesKw },
      ]);
  }

  private makeMeters(): Meters {
    const { scale, copies } = this;
    const { meters } = this.flow;
    const { feeder } = this.devices;
    const buses = new Map(reachBuses(feeder).map((bus) => [bus.name, bus]));
    return {
      bus: (name) => buses.get(name),
      voltmeter(bus, leg) {
        const read = meters.voltmeter(bus, leg);
        return () => read() / scale;
      },
      branchMeter(branch, end) {
        const inner = meters.branchMeter(copies[feeder.branches.indexOf(branch)], end);
        if (!inner) return undefined;
        return blankMeter(1, (meter) => {
          inner.read();
          for (const key of ['volts', 'inPhaseAmps', 'leadingAmps'] as const) meter[key][0] = inner[key][0] / scale;
          [meter.kw, meter.kvar] = [inner.kw, inner.kvar];
        });
      },
    };
  }
}
