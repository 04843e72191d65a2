import type { Branch } from '../../../network/feeder.js';
import { amountOf, readingOf } from '../../core/exchanges.js';
import type { Meters } from '../../core/meters.js';
import type { NetworkFlow, Point } from '../../core/network-flow.js';
import type { BranchFlow } from '../../core/result.js';
import type { Setpoint } from '../../core/setpoint.js';
import { BASE_KVA, type Circuit, type CircuitBus, type Link } from './circuit.js';
import {
  flowOf,
  loadingPerUnit,
  measureLoadings,
  measureVoltages,
  ratedCount,
  ratesSeriesCurrent,
  unbalanceOf,
} from './measure.js';
import { circuitMeters } from './meters.js';
import { PhaseFlow } from './power-flow.js';

/** The three-phase power flow, as the core reads it. A rated branch has a loading for each phase or coil. */
export class UnbalancedFlow implements NetworkFlow {
  readonly phaseFlow: PhaseFlow;
  readonly busCount: number;
  readonly points: readonly Point[];
  readonly ratedBranches: Branch[];
  readonly readings: Float64Array;
  readonly vars: Float64Array;
  readonly freeVoltage = { low: 0, high: Infinity };
  losses = 0;
  demand = 0;
  deviation = 0;
  private readonly ratedCurrents: Int32Array;
  private readonly loadingsPerUnit: Float64Array;
  private readonly ratedAtEnds: Link[];
  private readonly threePhase: CircuitBus[];
  private madeMeters?: Meters;

  constructor(readonly devices: Circuit) {
    const { points, links, buses } = devices;
    this.phaseFlow = new PhaseFlow(devices);
    this.busCount = buses.length;
    this.points = points;
    this.threePhase = buses.filter((bus) => bus.phases.length === 3);

    const forEachPhase = <T>(rated: Link[], pick: (link: Link, i: number) => T): T[] =>
      rated.flatMap((link) => Array.from({ length: ratedCount(link) }, (_, i) => pick(link, i)));
    const inSeries = links.filter(ratesSeriesCurrent);
    this.ratedAtEnds = links.filter((link) => link.branch?.rating && !ratesSeriesCurrent(link));
    this.ratedCurrents = Int32Array.from(forEachPhase(inSeries, (link, i) => link.firstCurrent + i));
    this.loadingsPerUnit = Float64Array.from(forEachPhase(inSeries, loadingPerUnit));
    this.ratedBranches = forEachPhase([...inSeries, ...this.ratedAtEnds], ({ branch }) => branch ?? []).flat();
    this.readings = new Float64Array(points.length + this.ratedBranches.length + devices.exchanges.length);
    this.vars = new Float64Array(devices.inverters.length);
  }

  get loopWork(): number {
    return this.phaseFlow.network.compensation?.work ?? 0;
  }

  get meters(): Meters {
    return (this.madeMeters ??= circuitMeters(this.devices, this.phaseFlow.network));
  }

  solve(period: number, setpoint: Setpoint, loadScale?: number): boolean {
    return this.phaseFlow.solve(period, setpoint, loadScale) && this.measure(setpoint);
  }

  solveNearby(period: number, setpoint: Setpoint): boolean {
    return this.phaseFlow.solveNearby(period, setpoint) && this.measure(setpoint);
  }

  branchFlows(): [Branch, BranchFlow][] {
    const { network } = this.phaseFlow;
    return this.devices.links.flatMap((link) => (link.branch ? [[link.branch, flowOf(network, link)]] : []));
  }

  unbalance(): Record<string, number> {
    return Object.fromEntries(this.threePhase.map((bus) => [bus.name, unbalanceOf(this.phaseFlow.network, bus)]));
  }

  private measure({ q }: Setpoint): true {
    const { phaseFlow, readings, ratedCurrents } = this;
    const { network } = phaseFlow;
    let at = 0;
    let deviation = 0;
    for (const bus of this.devices.buses) {
      const count = bus.phases.length;
      measureVoltages(network, bus, readings, at);
      for (const end = at + count; at < end; at++) deviation += (readings[at] * readings[at] - 1) ** 2 / count;
    }
    for (let i = 0; i < ratedCurrents.length; i++) {
      readings[at++] = network.currentOf(ratedCurrents[i]) * this.loadingsPerUnit[i];
    }
    for (const link of this.ratedAtEnds) {
      measureLoadings(network, link, readings, at);
      at += ratedCount(link);
    }
    for (const exchange of this.devices.exchanges) {
      readings[at++] = readingOf(exchange, amountOf(exchange, ...phaseFlow.givenBy(exchange.source)));
    }
    this.vars.set(q);
    for (const { inverter, legs } of this.devices.holders) {
      if (inverter >= 0) this.vars[inverter] = -legs.length * phaseFlow.ratedPowerOf(legs[0])[1];
    }
    this.deviation = deviation;
    this.demand = phaseFlow.demandKw() / BASE_KVA;
    this.losses = this.demand - phaseFlow.consumedKw() / BASE_KVA;
    return true;
  }
}
