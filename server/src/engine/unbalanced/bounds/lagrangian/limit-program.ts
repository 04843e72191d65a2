// Where the multipliers of the limits come from: a linear program in the settings, by finite differences.
import { alwaysHeld } from '../../../core/inverters.js';
import { DenseProgram } from '../../../lp/dense-program.js';
import { Coordinates, type Box } from '../box.js';
import type { Gauge } from '../gauges.js';
import type { Question, Relaxation } from '../relaxation.js';
import { squaredSize, valueOf, type OperatingPoint } from './form.js';
import type { LimitMultiplier } from './lagrangian.js';

/** The share of a setting's range by which it is moved to find its effects. */
const NUDGE = 1e-3;
const CIRCLE_SIDES = 32;

export class LimitProgram {
  private readonly program = new DenseProgram();

  /** `effects` has, for each gauge, the slopes of its square by coordinate. */
  private constructor(
    private readonly relaxation: Relaxation,
    private readonly question: Question,
    private readonly coordinates: Coordinates,
    private readonly gauges: readonly Gauge[],
    private readonly effects: readonly Float64Array[],
    readonly slopesOfCost: Float64Array,
  ) {}

  static around(
    relaxation: Relaxation,
    question: Question,
    box: Box,
    point: OperatingPoint,
    solve: (settings: Float64Array) => OperatingPoint | undefined,
  ): LimitProgram | undefined {
    const { voltages, loadings } = relaxation.gauges;
    const { low, high } = question.limits;
    const gauges = [...voltages, ...loadings].filter(
      ({ reading, factor, tap }) => !factor && !tap && (low[reading] > 0 || high[reading] < Infinity),
    );
    const coordinates = new Coordinates(box);
    const effects = gauges.map(() => new Float64Array(coordinates.free.length));
    const slopesOfCost = new Float64Array(box.low.length);
    for (const [k, s] of coordinates.free.entries()) {
      const moved = solve(point.settings.with(s, point.settings[s] + NUDGE * coordinates.half[s]));
      if (!moved) return undefined;
      slopesOfCost[s] = (moved.cost - point.cost) / (NUDGE * coordinates.half[s]);
      gauges.forEach(({ probe }, i) => {
        effects[i][k] =
          (squaredSize(valueOf(probe, moved.unknowns)) - squaredSize(valueOf(probe, point.unknowns))) / NUDGE;
      });
    }
    return new LimitProgram(relaxation, question, coordinates, gauges, effects, slopesOfCost);
  }

  /** Where the latest solve ended. */
  get settings(): Float64Array {
    return this.coordinates.settingsAt(this.program.point);
  }

  /** The slopes of a Lagrangian, less the part that these multipliers have in them. */
  withoutLimits(slopes: Float64Array, limits: readonly LimitMultiplier[]): Float64Array {
    const { free, half } = this.coordinates;
    const rest = slopes.slice();
    for (const { gauge, multiplier } of limits) {
      this.effects[this.gauges.indexOf(gauge)].forEach(
        (effect, k) => (rest[free[k]] -= (multiplier * effect) / half[free[k]]),
      );
    }
    return rest;
  }

  solve({ settings, unknowns }: OperatingPoint, slopes: Float64Array): LimitMultiplier[] {
    const { program, coordinates, effects } = this;
    const { free, half } = coordinates;
    const { low, high } = this.question.limits;
    const here = new Float64Array(free.length);
    coordinates.of(settings, here);
    program.reset(free.length);
    const limits: LimitMultiplier[] = [];
    this.gauges.forEach((gauge, i) => {
      const atMiddle = effects[i].reduce(
        (sum, effect, k) => sum - effect * here[k],
        squaredSize(valueOf(gauge.probe, unknowns)),
      );
      for (const sign of [1, -1]) {
        const limit = (sign > 0 ? high : low)[gauge.reading];
        if (!(limit > 0 && limit < Infinity)) continue;
        program.addRow(
          effects[i].map((effect) => sign * effect),
          sign * (limit * limit - atMiddle),
        );
        limits.push({ gauge, multiplier: sign });
      }
    });
    this.addCircles();
    const costs = Float64Array.from(free, (s) => slopes[s] * half[s]);
    if (
      program.minimize(
        costs,
        here.map(() => -1),
        here.map(() => 1),
      ) === Infinity
    )
      return [];
    return program.binding.flatMap(({ row, multiplier }) =>
      row < limits.length ? { gauge: limits[row].gauge, multiplier: limits[row].multiplier * multiplier } : [],
    );
  }

  private addCircles(): void {
    const { flow, layout } = this.relaxation;
    const { free, middle, half, columnOf } = this.coordinates;
    flow.devices.inverters.forEach((inverter, g) => {
      const first = layout.firstPower + 2 * g;
      for (let n = 0; n < CIRCLE_SIDES && !alwaysHeld(inverter) && columnOf[first] + columnOf[first + 1] > 0; n++) {
        const row = new Float64Array(free.length);
        let side = inverter.size;
        [Math.cos, Math.sin].forEach((part, i) => {
          const weight = part((2 * Math.PI * n) / CIRCLE_SIDES);
          side -= weight * middle[first + i];
          if (columnOf[first + i] > 0) row[columnOf[first + i] - 1] = weight * half[first + i];
        });
        this.program.addRow(row, side);
      }
    });
  }
}
