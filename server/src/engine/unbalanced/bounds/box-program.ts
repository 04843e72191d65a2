// The linear program (23) of docs/theory/enclosure.md, which bounds a box and any part of it.
import { alwaysHeld } from '../../core/inverters.js';
import { POSITION_ROUNDING } from '../../core/tolerances.js';
import { DenseProgram } from '../../lp/dense-program.js';
import type { Box, Coordinates } from './box.js';
import { errorOf, feed } from './channels.js';
import type { CostModel } from './cost-model.js';
import { norm } from './dense.js';
import type { Enclosure } from './enclosure.js';
import type { LimitRow } from './limit-rows.js';

/** The first row holds the cost under the cutoff. The limits' rows follow. */
const CUTOFF_ROW = 0;
/** The rows that bind get their exact slack, and the program is solved again, at most so many times. */
const SHARPENINGS = 3;
/** With more free settings than this, tightening takes long enough to ask on the way whether to stop. */
const MANY_SETTINGS = 30;
const CUTS_PER_VARIABLE = 20;
/** An inverter is cut back to its circle when it is outside by this share of its ranges. */
const OUTSIDE_CIRCLE = 1e-3;

interface LoadedRow {
  limit: LimitRow;
  /** Its side, less its value at the middle of the box. */
  room: number;
  slack: number;
  isSharp: boolean;
}

/** Its variables are the box's coordinates, and last the curved part of the cost, as a share of the most that can be. */
export class BoxProgram {
  private readonly coordinates: Coordinates;
  private readonly size: number;
  private readonly rows: LoadedRow[];
  private readonly costs: Float64Array;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly row: Float64Array;
  private readonly mostRows: number;

  /** The curved part of the cost is followed to within `precision`. */
  constructor(
    private readonly program: DenseProgram,
    private readonly enclosure: Enclosure,
    readonly cost: CostModel,
    limits: readonly LimitRow[],
    private readonly precision: number,
  ) {
    this.coordinates = enclosure.coordinates;
    const size = (this.size = this.coordinates.free.length);
    [this.costs, this.low, this.high, this.row] = [0, 1, 2, 3].map(() => new Float64Array(size + 1));
    this.costs.set(cost.slopes);
    this.costs[size] = cost.curvature.reduce((sum, entry) => sum + Math.abs(entry), 0);
    this.high[size] = 1;
    program.reset(size + 1);
    program.addRow(this.costs, Infinity);
    this.rows = limits.map((limit) => this.load(limit));
    this.mostRows = program.rowCount + CUTS_PER_VARIABLE * (size + 1);
  }

  /** The settings at which the latest solve ended. */
  get settings(): Float64Array {
    return this.coordinates.settingsAt(this.program.point);
  }

  /** No solution in this part of the box costs less. */
  bound(part: Box): number {
    this.focusOn(part);
    this.program.setSide(CUTOFF_ROW, Infinity);
    return this.cost.constant + this.program.minimize(this.costs, this.low, this.high, this.separate);
  }

  /** The same after the binding rows have got their slack (16). Each term's part in the bound's loss is added to `shares`. */
  sharpBound(part: Box, cutoff: number, shares: Float64Array): number {
    let bound = this.bound(part);
    for (let round = 0; round < SHARPENINGS && bound < cutoff; round++) {
      const blunt = this.program.binding.filter(({ row }) => this.rows[row - 1]?.isSharp === false);
      if (blunt.length === 0) break;
      for (const { row, multiplier } of blunt) this.sharpen(row, shares, multiplier);
      bound = this.bound(part);
    }
    return bound;
  }

  /** Cuts a part to the settings at which a solution may cost less than the cutoff. False if there are none. */
  tighten(part: Box, cutoff: number, shouldStop?: () => boolean): boolean {
    const { program, size, low, high } = this;
    const { free, middle, half } = this.coordinates;
    const direction = new Float64Array(size + 1);
    // The ends that some solve has reached cannot be moved.
    const isReached = new Uint8Array(2 * size);
    program.setSide(CUTOFF_ROW, cutoff - this.cost.constant);
    this.focusOn(part);
    for (let end = 0; end < 2 * size; end++) {
      const k = end >> 1;
      const s = free[k];
      if (isReached[end] || part.low[s] === part.high[s]) continue;
      if (size > MANY_SETTINGS && shouldStop?.()) break;
      const sign = (direction[k] = end & 1 ? -1 : 1);
      const least = program.minimize(direction, low, high, this.separate);
      direction[k] = 0;
      if (least === Infinity) return false;
      const proven = sign * middle[s] + half[s] * least;
      const rounded = sign * (s < this.enclosure.layout.wholeCount ? Math.ceil(proven - POSITION_ROUNDING) : proven);
      if (sign > 0) part.low[s] = Math.max(part.low[s], rounded);
      else part.high[s] = Math.min(part.high[s], rounded);
      if (part.low[s] > part.high[s]) return false;
      this.focusOn(part);
      for (let i = k + 1; i < size; i++) {
        if (program.point[i] <= low[i]) isReached[2 * i] = 1;
        if (program.point[i] >= high[i]) isReached[2 * i + 1] = 1;
      }
    }
    return true;
  }

  /** The best settings in a part that are sure to meet the limits, if the program knows of any. */
  safeSettings(part: Box): Float64Array | undefined {
    const { program, rows } = this;
    rows.forEach(
      ({ room, slack, limit: { margin } }, i) => margin !== undefined && program.setSide(i + 1, room - slack - margin),
    );
    const isMet = this.bound(part) < Infinity;
    rows.forEach(({ room, slack }, i) => program.setSide(i + 1, room + slack));
    return isMet ? this.settings : undefined;
  }

  private load(limit: LimitRow): LoadedRow {
    const { enclosure, size, row } = this;
    const { values, errors } = enclosure;
    let room = limit.side;
    let slack = 0;
    row.fill(0);
    for (const { probe, re, im } of limit.projections) {
      enclosure.read(probe);
      room -= re * values[0] + im * values[size + 1];
      slack += norm(re, im) * errorOf(probe, errors);
      for (let k = 0; k < size; k++) row[k] += re * values[k + 1] + im * values[size + k + 2];
    }
    const { middle, half, columnOf } = this.coordinates;
    for (const { setting, weight } of limit.settings ?? []) {
      room -= weight * middle[setting];
      if (columnOf[setting] > 0) row[columnOf[setting] - 1] += weight * half[setting];
    }
    this.program.addRow(row, room + slack);
    return { limit, room, slack, isSharp: slack === 0 };
  }

  private sharpen(index: number, shares: Float64Array, weight: number): void {
    const row = this.rows[index - 1];
    for (const { probe, re, im } of row.limit.projections) feed(probe, re, im, this.enclosure.functional);
    row.slack = Math.min(row.slack, this.enclosure.slackOf(shares, weight));
    row.isSharp = true;
    this.program.setSide(index, row.room + row.slack);
  }

  private focusOn(part: Box): void {
    this.coordinates.of(part.low, this.low);
    this.coordinates.of(part.high, this.high);
  }

  /** Adds tangents of the inverters' circles, and of the curved part of the cost. */
  private readonly separate = (point: Float64Array): void => {
    const { program, size, row, costs } = this;
    const { circuit, layout } = this.enclosure;
    if (program.rowCount >= this.mostRows) return;
    circuit.inverters.forEach((inverter, g) => {
      if (!alwaysHeld(inverter)) this.cutToCircle(point, layout.firstPower + 2 * g, inverter.size);
    });
    const curved = this.cost.curvedAt(point, row);
    if (curved - costs[size] * point[size] <= this.precision) return;
    let side = -curved;
    for (let k = 0; k < size; k++) side += row[k] * point[k];
    row[size] = -costs[size];
    program.addRow(row, side);
  };

  private cutToCircle(point: Float64Array, first: number, radius: number): void {
    const { middle, half, columnOf } = this.coordinates;
    const settings = [first, first + 1];
    const power = settings.map((s) => middle[s] + (columnOf[s] > 0 ? half[s] * point[columnOf[s] - 1] : 0));
    const size = norm(power[0], power[1]);
    const reach = half[first] + half[first + 1];
    if (reach === 0 || size - radius <= OUTSIDE_CIRCLE * reach) return;
    let side = radius;
    this.row.fill(0);
    settings.forEach((s, i) => {
      side -= (power[i] / size) * middle[s];
      if (columnOf[s] > 0) this.row[columnOf[s] - 1] = (power[i] / size) * half[s];
    });
    this.program.addRow(this.row, side);
  }
}
