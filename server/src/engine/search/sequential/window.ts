// Some periods that are optimised together, and how good a schedule for them is.
import type { Devices } from '../../core/controls.js';
import { Effort } from '../../core/effort.js';
import { Evaluator } from '../../core/evaluator.js';
import { hasContinuousControls, inverterRanges, type InverterRange } from '../../core/inverters.js';
import { workOf } from '../../core/network-flow.js';
import { costOfMoves, costOfPeak, keepsLinks, linksOf, priceOfPeak, type Links } from '../../core/schedule.js';
import { nearestWithin, settingRanges, type Setpoint } from '../../core/setpoint.js';
import { TIE } from '../../core/tolerances.js';

/** A schedule under AC power flow. */
export interface Trial {
  schedule: Setpoint[];
  /** The sum over the periods of the worst breach of a limit, in pu: 0 if all hold, Infinity without a power flow. */
  breach: number;
  cost: number;
}

/** Less breach comes first, and then less cost. Differences that are only rounding do not count. */
export function isBetter(trial: Trial, than: Trial): boolean {
  const isAsNear = trial.breach > 0 && than.breach > 0 && Math.abs(trial.breach - than.breach) < 1e-9;
  if (trial.breach !== than.breach && !isAsNear) return trial.breach < than.breach;
  return trial.cost < than.cost - TIE * Math.abs(than.cost);
}

export function bestOf(first: Trial, ...others: Trial[]): Trial {
  return others.reduce((best, trial) => (isBetter(trial, best) ? trial : best), first);
}

export class PeriodWindow {
  readonly links: Links;
  /** By period of the window. */
  readonly ranges: InverterRange[][];

  /** `devices` are as they stand when the window begins, and their feeder's horizon is the window's. */
  constructor(
    readonly evaluator: Evaluator,
    readonly effort: Effort,
    readonly first: number,
    readonly devices: Devices,
  ) {
    this.links = linksOf(devices);
    this.ranges = Array.from({ length: devices.feeder.horizon.periods }, (_, t) => inverterRanges(devices, first + t));
  }

  get hasContinuousControls(): boolean {
    return hasContinuousControls(this.devices);
  }

  get minimizesExcess(): boolean {
    return this.evaluator.problem.minimizesExcess ?? false;
  }

  /** A window pays the whole horizon's price for its own peak. */
  get priceOfPeak(): number {
    return priceOfPeak(this.evaluator.devices);
  }

  costOfPeak(demands: readonly number[]): number {
    return costOfPeak(this.evaluator.devices, demands);
  }

  /** Whether the objective has its least inside the ranges, so that one tangent is a poor model of it. */
  get isCurved(): boolean {
    const { deviation = 0 } = this.devices.feeder.objective.weights;
    return !this.minimizesExcess && (this.hasContinuousControls || deviation > 0);
  }

  /** Whether no schedule can be better than this one. */
  isUnbeatable({ breach, cost }: Trial): boolean {
    return this.minimizesExcess && breach === 0 && cost === 0;
  }

  /** These positions throughout, with the PV at its present setting and the batteries at rest. */
  holding(positions: ArrayLike<number>): Setpoint[] {
    return this.ranges.map((ranges, t) =>
      this.within(t, {
        positions: Float64Array.from(positions),
        p: Float64Array.from(ranges, ({ presentP }, g) => (this.links.batteries.includes(g) ? 0 : presentP)),
        q: Float64Array.from(ranges, ({ presentQ }) => presentQ),
        voltages: Float64Array.from(this.devices.adjustableSources, ({ element }) => element.voltagePu),
      }),
    );
  }

  /** The nearest settings that the devices have. */
  within(t: number, wanted: Setpoint): Setpoint {
    return nearestWithin(this.devices, settingRanges(this.devices, this.ranges[t]), wanted);
  }

  /** Leaves the period's solution in the evaluator. */
  evaluate(t: number, setpoint: Setpoint, from: 'no-load' | 'latest' = 'latest'): boolean {
    this.effort.work += workOf(this.evaluator.flow);
    return this.evaluator.evaluate(this.first + t, setpoint, from);
  }

  /** From no load, so that the verdict on a schedule does not depend on what was tried before. */
  judge(schedule: Setpoint[]): Trial {
    const failed = { schedule, breach: Infinity, cost: Infinity };
    if (!keepsLinks(this.devices, schedule)) return failed;
    const trial = { schedule, breach: 0, cost: costOfMoves(this.devices, schedule) };
    const demands: number[] = [];
    for (const [t, setpoint] of schedule.entries()) {
      if (!this.evaluate(t, setpoint, 'no-load')) return failed;
      trial.breach += this.evaluator.breach;
      trial.cost += this.evaluator.cost;
      demands.push(this.evaluator.flow.demand);
    }
    return { ...trial, cost: trial.cost + this.costOfPeak(demands) };
  }
}
