// Some periods of an unbalanced feeder that are optimised together, and how good a schedule for them is.
import { clamp } from '../../balanced/bounds/box.js';
import { linksOf, type Links } from '../../balanced/model/coupling.js';
import { inverterRange, reactiveRoom, type InverterRange } from '../../balanced/snapshot.js';
import type { Devices } from '../../balanced/tree.js';
import { BASE_KVA, type Control, type Inverter, type Setpoint } from '../flow/circuit.js';
import type { Evaluator } from '../flow/evaluator.js';
import { availableKw } from '../flow/settings.js';
import type { Effort } from '../../core/effort.js';
import { costOfMoves, keepsMoveLimits, keepsStores } from '../../balanced/solve/plan.js';

/** An overload by a whole rating counts as much as this many pu outside a voltage limit. */
export const PU_PER_RATING = 0.1;

/** A schedule under AC power flow. */
export interface Trial {
  schedule: Setpoint[];
  /** The sum over the periods of the worst breach of a limit, in pu: 0 if all hold, Infinity without a power flow. */
  excess: number;
  cost: number;
}

/** Less excess comes first, and then less cost. Differences that are only rounding do not count. */
export function isBetter(trial: Trial, than: Trial): boolean {
  const isAsNear = trial.excess > 0 && than.excess > 0 && Math.abs(trial.excess - than.excess) < 1e-9;
  if (trial.excess !== than.excess && !isAsNear) return trial.excess < than.excess;
  return trial.cost < than.cost - 1e-9 * Math.abs(than.cost);
}

export function copyOf({ positions, pKw, qKvar }: Setpoint): Setpoint {
  return { positions: positions.slice(), pKw: pKw.slice(), qKvar: qKvar.slice() };
}

/** The devices as they stand when the stretch begins. The feeder's horizon is the stretch's. */
export interface Outset extends Devices {
  controls: Control[];
  inverters: Inverter[];
}

export class Stretch {
  readonly links: Links;
  /** By period of the stretch, each inverter's range in kW and kvar. */
  readonly ranges: InverterRange[][];

  constructor(
    readonly evaluator: Evaluator,
    readonly effort: Effort,
    readonly first: number,
    readonly outset: Outset,
  ) {
    this.links = linksOf(outset);
    this.ranges = Array.from({ length: outset.feeder.horizon.periods }, (_, t) => {
      const available = availableKw(evaluator.circuit, first + t);
      return outset.inverters.map((inverter, g) => inverterRange({ ...outset, baseKva: 1 }, inverter, available[g]));
    });
  }

  get hasContinuousControls(): boolean {
    return this.ranges.some((ranges) => ranges.some(({ qLow, qHigh }) => qLow < qHigh));
  }

  /** Whether the cost has its least inside the ranges, so that one plane is a poor model of it. */
  get isCurved(): boolean {
    return this.hasContinuousControls || (this.outset.feeder.objective.weights.deviation ?? 0) > 0;
  }

  /** These positions throughout, with the PV at its present setting and the batteries at rest. */
  holding(positions: ArrayLike<number>): Setpoint[] {
    return this.ranges.map((ranges, t) =>
      this.within(t, {
        positions: Float64Array.from(positions),
        pKw: Float64Array.from(ranges, ({ presentP }, g) => (this.links.batteries.includes(g) ? 0 : presentP)),
        qKvar: Float64Array.from(ranges, ({ presentQ }) => presentQ),
      }),
    );
  }

  /** The nearest settings that the devices have. */
  within(t: number, wanted: Setpoint): Setpoint {
    const { controls, inverters } = this.outset;
    const ranges = this.ranges[t];
    const pKw = wanted.pKw.map((kw, g) => clamp(kw, ranges[g].pLow, ranges[g].pHigh));
    const qKvar = wanted.qKvar.map((kvar, g) => {
      const room = reactiveRoom(inverters[g].element.sizeKva, pKw[g]);
      return clamp(clamp(kvar, -room, room), ranges[g].qLow, ranges[g].qHigh);
    });
    return { positions: wanted.positions.map((at, c) => clamp(at, controls[c].low, controls[c].high)), pKw, qKvar };
  }

  /** Leaves the period's solution in the evaluator. */
  evaluate(t: number, setpoint: Setpoint, fromNoLoad = false): boolean {
    this.effort.work += this.evaluator.voltages.length;
    return this.evaluator[fromNoLoad ? 'evaluate' : 'evaluateNearby'](this.first + t, setpoint);
  }

  /** From no load, so that the verdict on a schedule does not depend on what was tried before. */
  judge(schedule: Setpoint[]): Trial {
    const failed = { schedule, excess: Infinity, cost: Infinity };
    if (!this.keepsTies(schedule)) return failed;
    const trial = { schedule, excess: 0, cost: costOfMoves(this.outset, schedule) };
    for (const [t, setpoint] of schedule.entries()) {
      if (!this.evaluate(t, setpoint, true)) return failed;
      trial.excess += excessOf(this.evaluator);
      trial.cost += this.evaluator.objective;
    }
    return trial;
  }

  private keepsTies(schedule: readonly Setpoint[]): boolean {
    const { outset, links } = this;
    const batteries = links.batteries.map((g) => outset.inverters[g]);
    const powers = schedule.map(({ pKw }) => ({ p: Float64Array.from(links.batteries, (g) => pKw[g] / BASE_KVA) }));
    return keepsMoveLimits(outset, schedule) && keepsStores({ ...outset, inverters: batteries }, powers);
  }
}

function excessOf(evaluator: Evaluator): number {
  if (evaluator.meetsLimits()) return 0;
  const { voltages, lowLimits, highLimits, loadings } = evaluator;
  let excess = loadings.reduce((worst, loading) => Math.max(worst, PU_PER_RATING * (loading - 1)), 0);
  for (let i = 0; i < voltages.length; i++) {
    excess = Math.max(excess, lowLimits[i] - voltages[i], voltages[i] - highLimits[i]);
  }
  return excess;
}
