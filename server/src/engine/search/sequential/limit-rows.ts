// The limits of one period as rows of a step's MILP. Of the thousands, only those that a solution breaks are added.
import { puPerUnitOf } from '../../core/limits.js';
import type { NetworkFlow } from '../../core/network-flow.js';
import { clamp } from '../../core/numbers.js';
import { addRow, type Model, type Term } from '../../lp/model.js';
import { zoneOf, type Linearization } from './linearize.js';

const BROKEN = 1e-8;

/** How far inside the limits a step aims, in pu. */
export interface Margin {
  pu: number;
  /** A reading that is nearer its limit than that at the center need only come no nearer. */
  isLenient: boolean;
}

export class LimitRows {
  /**
   * `columns` are the model's variables for those of the linearization. `watched` holds the readings that have needed
   * a row, and outlives the step. With `slack`, that variable pays for the worst breach.
   */
  constructor(
    private readonly model: Model,
    private readonly columns: readonly number[],
    private readonly linear: Linearization,
    private readonly flow: NetworkFlow,
    private readonly watched: Set<number>,
    private readonly margin: Margin,
    private readonly slack?: number,
  ) {
    for (const reading of watched) this.add(reading);
    for (const reading of this.worstOfEachZone(linear.readings, -Infinity)) this.add(reading);
  }

  /** `readings` are those that the linear model expects at the solution `values`. */
  addBroken(readings: Float64Array, values: Float64Array): void {
    const allowed = (this.slack === undefined ? 0 : values[this.slack]) - this.margin.pu + BROKEN;
    for (const reading of this.worstOfEachZone(readings, allowed)) this.add(reading);
  }

  private add(reading: number): void {
    const { model, columns, linear, margin, slack } = this;
    const scale = puPerUnitOf(this.flow, reading);
    const terms = linear.variables.map(({ effects }, n): Term => [scale * effects[reading], columns[n]]);
    // A margin would make the MILP infeasible where a reading stands on its limit and nothing can move it.
    const span = terms.reduce(
      (sum, [slope, v]) => sum + Math.abs(slope) * (model.variables[v].high - model.variables[v].low),
      0,
    );
    for (const [side, sign] of [['low', 1] as const, ['high', -1] as const]) {
      const room = sign * scale * (linear.readings[reading] - linear.limits[side][reading]);
      if (room === Infinity) continue;
      const inside = margin.isLenient || span < margin.pu ? clamp(room, 0, margin.pu) : margin.pu;
      const signed = terms.map(([slope, variable]): Term => [sign * slope, variable]);
      if (slack !== undefined) signed.push([1, slack]);
      addRow(model, { symbol: 'limit', owner: '' }, undefined, signed, inside - room, Infinity);
    }
    this.watched.add(reading);
  }

  /** Readings that the same tap changers regulate rise and fall together, so a row for the worst serves for most. */
  private worstOfEachZone(readings: Float64Array, allowed: number): number[] {
    const { linear, watched } = this;
    const worst = new Map<number, [excess: number, reading: number]>();
    for (const [side, sign] of [['low', -1] as const, ['high', 1] as const]) {
      const limits = linear.limits[side];
      for (let i = 0; i < readings.length; i++) {
        const scale = puPerUnitOf(this.flow, i);
        const excess = sign * scale * (readings[i] - limits[i]);
        if (!(excess > allowed) || (allowed > -Infinity && watched.has(i))) continue;
        const zone = zoneOf(linear, i, side, scale);
        if (excess > (worst.get(zone)?.[0] ?? -Infinity)) worst.set(zone, [excess, i]);
      }
    }
    return [...new Set([...worst.values()].map(([, i]) => i))].filter((i) => !watched.has(i));
  }
}
