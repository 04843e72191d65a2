// A convex function of a box's coordinates that lies under the cost: equations (19) to (22) of docs/theory/enclosure.md.
import type { Costs } from '../../core/objective.js';
import { feed, type Probe } from './channels.js';
import { norm } from './dense.js';
import type { Enclosure } from './enclosure.js';
import type { Gauges } from './gauges.js';
import { ANGLE, LEAST, MOST, SPREAD, type LegTerm } from './leg-term.js';
import { RANGE, type Extent } from './term.js';

/** Past this half angle, a load's power is bounded by its range alone. */
const WIDE_SECTOR = 0.5;

/** cost ≥ constant + slopes · x + max(0, √(xᵀ curvature x) − blur)² */
export class CostModel {
  constant = 0;
  readonly slopes: Float64Array;
  /** By rows. */
  readonly curvature: Float64Array;
  readonly blur: number;
  /** What the remainders have taken off the constant. */
  readonly slack: number;
  private readonly size: number;
  private squaredBlur = 0;

  /** The enclosure's first terms are `legs`. Each term's part in the slack is added to `shares`. */
  constructor(
    private readonly enclosure: Enclosure,
    { losses, consumed, voltages }: Gauges,
    legs: readonly LegTerm[],
    ranges: Float64Array,
    costs: Costs,
    shares: Float64Array,
  ) {
    const size = (this.size = enclosure.coordinates.free.length);
    this.slopes = new Float64Array(size);
    this.curvature = new Float64Array(size * size);
    this.constant = costs.constant;
    costs.position.forEach((cost, c) => this.addSetting(c, cost));
    costs.power.forEach((cost, g) => this.addSetting(enclosure.layout.firstPower + 2 * g, cost));
    // The demand is the losses and what the devices draw.
    const perLoss = costs.losses + costs.demand;
    if (perLoss !== 0) for (const { weight, probe } of losses) this.addSquare(perLoss * weight, probe);
    if (costs.demand !== 0) {
      for (const { weight, probe } of consumed) this.addSquare(costs.demand * weight, probe);
      legs.forEach((leg, j) => (shares[j] += this.addDrawn(costs.demand, leg, ranges, RANGE * j)));
    }
    if (costs.deviation !== 0)
      for (const { share, probe } of voltages) this.addDeviation(costs.deviation * share, probe);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < i; j++) this.curvature[j * size + i] = this.curvature[i * size + j];
    this.blur = Math.sqrt(this.squaredBlur);
    this.slack = enclosure.slackOf(shares, 1);
    this.constant -= this.slack;
  }

  /** The curved part at a point. It writes that part's slopes there. */
  curvedAt(point: Float64Array, slopes: Float64Array): number {
    const { size, curvature, blur } = this;
    let squared = 0;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += curvature[i * size + j] * point[j];
      slopes[i] = sum;
      squared += sum * point[i];
    }
    const length = Math.sqrt(Math.max(0, squared));
    const clear = Math.max(0, length - blur);
    for (let i = 0; i < size; i++) slopes[i] *= clear > 0 ? (2 * clear) / length : 0;
    return clear * clear;
  }

  private addSetting(setting: number, cost: number): void {
    const { middle, half, columnOf } = this.enclosure.coordinates;
    this.constant += cost * middle[setting];
    if (columnOf[setting] > 0) this.slopes[columnOf[setting] - 1] += cost * half[setting];
  }

  /** Re(conj(re + j im) × the change of the probe that was last read). */
  private addChange(probe: Probe, re: number, im: number): void {
    const { values, functional } = this.enclosure;
    const { size, slopes } = this;
    for (let k = 0; k < size; k++) slopes[k] += re * values[k + 1] + im * values[size + k + 2];
    feed(probe, re, im, functional);
  }

  /** weight × |the change of the probe that was last measured|². */
  private addSquaredChange(weight: number, { along, across, error }: Extent): void {
    if (weight < 0) return void (this.constant += weight * (norm(along, across) + error) ** 2);
    const { values } = this.enclosure;
    const { size, curvature } = this;
    for (let i = 0; i < size; i++) {
      const re = weight * values[i + 1];
      const im = weight * values[size + i + 2];
      for (let j = 0; j <= i; j++) curvature[i * size + j] += re * values[j + 1] + im * values[size + j + 2];
    }
    this.squaredBlur += weight * error * error;
  }

  private addSquare(weight: number, probe: Probe): void {
    const extent = this.enclosure.measure(probe);
    const { size, re, im } = extent;
    this.constant += weight * size * size;
    this.addChange(probe, 2 * weight * size * re, 2 * weight * size * im);
    this.addSquaredChange(weight, extent);
  }

  private addDeviation(weight: number, probe: Probe): void {
    const { values } = this.enclosure;
    const extent = this.enclosure.measure(probe);
    const { size, re, im, along, across, error } = extent;
    const off = size * size - 1;
    this.constant += weight * off * off;
    this.addChange(probe, 4 * weight * off * size * re, 4 * weight * off * size * im);
    this.addSquaredChange(2 * weight * off, extent);
    // From here on the values are those of the squared magnitude.
    for (let k = 1, width = this.size + 1; k < width; k++) {
      values[k] = 2 * size * (re * values[k] + im * values[width + k]);
      values[width + k] = 0;
    }
    extent.error = 2 * size * error + (norm(along, across) + error) ** 2;
    this.addSquaredChange(weight, extent);
  }

  /** The power that a leg draws. Returns how far the linear function may be below it. */
  private addDrawn(cost: number, term: LegTerm, ranges: Float64Array, at: number): number {
    const { leg, input, laws, chosen } = term;
    if (chosen.p) {
      this.addSetting(chosen.p.setting, cost * chosen.p.weight);
      return 0;
    }
    const weight = cost * leg.p * term.scale;
    if (weight === 0) return 0;
    const first = ranges[at + LEAST] / leg.rated;
    const last = ranges[at + MOST] / leg.rated;
    const spread = ranges[at + SPREAD];
    const slope = spread < WIDE_SECTOR ? laws.p.chordOfPower(first, last) : 0;
    laws.p.ofPower(first, last, slope);
    const turned = Math.min(0, weight * slope * last * (1 - Math.cos(spread)));
    this.constant += Math.min(weight * laws.p.low, weight * laws.p.high) + turned;
    const re = (weight * slope * Math.cos(ranges[at + ANGLE])) / leg.rated;
    const im = (weight * slope * Math.sin(ranges[at + ANGLE])) / leg.rated;
    const { values } = this.enclosure;
    this.enclosure.read(input);
    this.constant += re * values[0] + im * values[this.size + 1];
    this.addChange(input, re, im);
    return Math.abs(weight) * (laws.p.high - laws.p.low) - turned;
  }
}
