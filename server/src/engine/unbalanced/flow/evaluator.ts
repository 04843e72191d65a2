import type { Branch, Rating } from '../../../network/feeder.js';
import { LIMIT_TOLERANCE } from '../../core/tolerances.js';
import type { Circuit, Link, Setpoint } from './circuit.js';
import { loadingPerUnit, measurePowerLoadings, measureVoltages, ratedCount } from './measure.js';
import { PhaseFlow } from './power-flow.js';
import { availableKw } from './settings.js';

/**
 * Settings in, and the objective's terms, the voltages and the loadings out, for a search that asks many times.
 * The fields hold the latest solution, and mean nothing after an evaluation that failed.
 */
export class Evaluator {
  readonly flow: PhaseFlow;
  lossesKw = 0;
  demandKw = 0;
  /** The sum over the buses of the mean over their phases of (V² − 1)². */
  deviation = 0;
  curtailmentKw = 0;
  /** The period's weighted terms times its hours. Tap moves are not in it. */
  objective = 0;
  /** In pu, for each of the circuit's points, with their limits: 0 and Infinity where there is none. */
  readonly voltages: Float64Array;
  readonly lowLimits: Float64Array;
  readonly highLimits: Float64Array;
  /** The share of its rating in use, for each phase or coil of each rated branch; and whose each is. */
  readonly loadings: Float64Array;
  readonly loadingBranches: Branch[];
  private readonly ratedCurrents: Int32Array;
  private readonly loadingsPerUnit: Float64Array;
  private readonly ratedInKva: Link[];
  private available: Float64Array = new Float64Array(0);
  private period = -1;

  constructor(readonly circuit: Circuit) {
    const { points, links } = circuit;
    this.flow = new PhaseFlow(circuit);
    this.voltages = new Float64Array(points.length);
    this.lowLimits = Float64Array.from(points, ({ limit }) => limit?.lowPu ?? 0);
    this.highLimits = Float64Array.from(points, ({ limit }) => limit?.highPu ?? Infinity);
    const ratedIn = (unit: Rating['unit']): Link[] => links.filter(({ branch }) => branch?.rating?.unit === unit);
    const forEachPhase = <T>(rated: Link[], pick: (link: Link, i: number) => T): T[] =>
      rated.flatMap((link) => Array.from({ length: ratedCount(link) }, (_, i) => pick(link, i)));
    const inAmps = ratedIn('A');
    this.ratedInKva = ratedIn('kVA');
    this.ratedCurrents = Int32Array.from(forEachPhase(inAmps, (link, i) => link.firstCurrent + i));
    this.loadingsPerUnit = Float64Array.from(forEachPhase(inAmps, loadingPerUnit));
    this.loadingBranches = forEachPhase([...inAmps, ...this.ratedInKva], ({ branch }) => branch ?? []).flat();
    this.loadings = new Float64Array(this.loadingBranches.length);
  }

  /** From no load, so that the result does not depend on what was asked before. False if there is no solution. */
  evaluate(period: number, setpoint: Setpoint): boolean {
    return this.flow.solve(period, setpoint) && this.measure(period, setpoint);
  }

  /** From the latest solution, which is quicker. */
  evaluateNearby(period: number, setpoint: Setpoint): boolean {
    return this.flow.solveNearby(period, setpoint) && this.measure(period, setpoint);
  }

  isOutsideLimits(point: number): boolean {
    const squared = this.voltages[point] ** 2;
    return (
      squared < this.lowLimits[point] ** 2 * (1 - LIMIT_TOLERANCE) ||
      squared > this.highLimits[point] ** 2 * (1 + LIMIT_TOLERANCE)
    );
  }

  meetsLimits(): boolean {
    for (let point = 0; point < this.voltages.length; point++) if (this.isOutsideLimits(point)) return false;
    return !this.loadings.some(isOverloaded);
  }

  private measure(period: number, { pKw }: Setpoint): boolean {
    const { flow, voltages, circuit } = this;
    let at = 0;
    let deviation = 0;
    for (const bus of circuit.buses) {
      const count = bus.phases.length;
      measureVoltages(flow.network, bus, voltages, at);
      for (const end = at + count; at < end; at++) deviation += (voltages[at] * voltages[at] - 1) ** 2 / count;
    }
    for (at = 0; at < this.ratedCurrents.length; at++) {
      this.loadings[at] = flow.network.currentOf(this.ratedCurrents[at]) * this.loadingsPerUnit[at];
    }
    for (const link of this.ratedInKva) {
      measurePowerLoadings(flow.network, link, this.loadings, at);
      at += ratedCount(link);
    }
    if (period !== this.period) this.available = availableKw(circuit, period);
    this.period = period;
    this.curtailmentKw = 0;
    for (let g = 0; g < circuit.feeder.pvs.length; g++) this.curtailmentKw += this.available[g] - pKw[g];
    this.deviation = deviation;
    this.demandKw = flow.demandKw();
    this.lossesKw = this.demandKw - flow.consumedKw();
    const { objective, horizon } = circuit.feeder;
    const { losses = 0, demand = 0, deviation: spread = 0, curtailment = 0 } = objective.weights;
    this.objective =
      horizon.hours *
      (losses * this.lossesKw + demand * this.demandKw + spread * deviation + curtailment * this.curtailmentKw);
    return Number.isFinite(this.objective);
  }
}

export function isOverloaded(loading: number): boolean {
  return loading * loading > 1 + LIMIT_TOLERANCE;
}
