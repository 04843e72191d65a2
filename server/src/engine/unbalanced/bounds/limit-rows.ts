// Linear rows that every solution within the limits meets: equations (17) and (18) of docs/theory/enclosure.md.
import { ratioAt } from '../../../network/feeder.js';
import type { Limits } from '../../core/limits.js';
import { LIMIT_TOLERANCE } from '../../core/tolerances.js';
import type { Probe } from './channels.js';
import { norm } from './dense.js';
import type { Enclosure } from './enclosure.js';
import type { Gauge, Gauges, PowerGauge } from './gauges.js';

/** Re(conj(re + j im) × probe) */
export interface Projection {
  probe: Probe;
  re: number;
  im: number;
}

/** The sum of the projections and of the weighted settings is at most `side`. */
export interface LimitRow {
  projections: Projection[];
  settings?: { setting: number; weight: number }[];
  side: number;
  /** A solution that meets the row by this much more meets the limit. Absent where the row is no limit on a reading. */
  margin?: number;
}

/** A current that may point anywhere gets rows in so many directions. */
const DIRECTIONS = 8;

/** Only the rows that some point of the box might break. */
export function limitRowsOf(
  enclosure: Enclosure,
  { voltages, loadings, exchanges }: Gauges,
  limits: Limits,
): LimitRow[] {
  const rows: LimitRow[] = [];
  for (const gauges of [voltages, loadings]) {
    for (const gauge of gauges) {
      const low = limits.low[gauge.reading] * (1 - LIMIT_TOLERANCE);
      const high = limits.high[gauge.reading] * (1 + LIMIT_TOLERANCE);
      if (gauge.factor) addPowerRow(rows, enclosure, gauge, gauge.factor, high);
      else if (gauge.tap) addTappedRows(rows, enclosure, gauge, gauge.tap, high);
      else if (low > 0 || high < Infinity) addSizeRows(rows, enclosure, gauge, low, high);
    }
  }
  for (const gauge of exchanges)
    addExchangeRow(rows, enclosure, gauge, limits.high[gauge.reading] * (1 + LIMIT_TOLERANCE));
  return rows;
}

function addSizeRows(rows: LimitRow[], enclosure: Enclosure, { probe }: Gauge, low: number, high: number): void {
  const { re, im, size, along, across, error } = enclosure.measure(probe);
  const aside = across + error;
  const nearest = size - along - error;
  if (low > aside) {
    const least = Math.sqrt(low * low - aside * aside);
    if (nearest > -least && nearest < low) {
      rows.push({ projections: [{ probe, re: -re, im: -im }], side: -least, margin: low - least });
    }
  }
  if (norm(size + along, across) + error <= high) return;
  rows.push({ projections: [{ probe, re, im }], side: high, margin: high - legOf(high, aside) });
  for (let n = 1; along + across > size / 2 && error < high && n < DIRECTIONS; n++) {
    const [cos, sin] = [Math.cos((2 * Math.PI * n) / DIRECTIONS), Math.sin((2 * Math.PI * n) / DIRECTIONS)];
    rows.push({ projections: [{ probe, re: re * cos - im * sin, im: re * sin + im * cos }], side: high, margin: 0 });
  }
}

/** The current is under the chord of high / voltage. */
function addPowerRow(rows: LimitRow[], enclosure: Enclosure, { probe }: Gauge, factor: Probe, high: number): void {
  const voltage = enclosure.measure(factor);
  const least = voltage.size - voltage.along - voltage.error;
  const most = voltage.size + voltage.along + voltage.error;
  const largest = norm(most, voltage.across + voltage.error);
  const steepness = high / (least * most);
  const ofVoltage = { probe: factor, re: steepness * voltage.re, im: steepness * voltage.im };
  const { re, im, size, along, across, error } = enclosure.measure(probe);
  if (!(least > 0) || largest * (norm(size + along, across) + error) <= high) return;
  const underChord = high * (1 / Math.sqrt(least) - 1 / Math.sqrt(most)) ** 2;
  const margin = underChord + high / most - legOf(high / largest, across + error);
  rows.push({ projections: [{ probe, re, im }, ofVoltage], side: steepness * (least + most), margin });
}

/** The current behind a tap is under the chord of high / the ratio's power. */
function addTappedRows(
  rows: LimitRow[],
  enclosure: Enclosure,
  { probe }: Gauge,
  tap: NonNullable<Gauge['tap']>,
  high: number,
): void {
  const setting = tap.control;
  const control = enclosure.circuit.controls[setting];
  const [middle, half] = [enclosure.coordinates.middle[setting], enclosure.coordinates.half[setting]];
  if (control.kind !== 'tap') return;
  const allowedAt = (position: number): number => high / ratioAt(control.changer, position) ** tap.exponent;
  const [first, last] = [allowedAt(middle - half), allowedAt(middle + half)];
  const { re, im, size, along, across, error } = enclosure.measure(probe);
  const least = Math.min(first, last);
  if (norm(size + along, across) + error <= least) return;
  const weight = half > 0 ? (first - last) / (2 * half) : 0;
  const margin = (first - last) ** 2 / (4 * least) + least - legOf(least, across + error);
  rows.push({
    projections: [{ probe, re, im }],
    settings: [{ setting, weight }],
    side: (first + last) / 2 + weight * middle,
    margin,
  });
}

/** Each product is its tangent, but for the product of the two changes. */
function addExchangeRow(
  rows: LimitRow[],
  enclosure: Enclosure,
  { constant, products }: PowerGauge,
  high: number,
): void {
  if (high === Infinity) return;
  const projections: Projection[] = [];
  let side = high - constant;
  let offTangent = 0;
  for (const product of products) {
    const [voltage, current] = [product.voltage, product.current].map((probe) => {
      const { re, im, size, along, across, error } = enclosure.measure(probe);
      return { re: size * re, im: size * im, reach: norm(along, across) + error };
    });
    projections.push({ probe: product.voltage, re: current.re, im: current.im });
    projections.push({ probe: product.current, re: voltage.re, im: voltage.im });
    side += voltage.re * current.re + voltage.im * current.im;
    offTangent += voltage.reach * current.reach;
  }
  rows.push({ projections, side: side + offTangent, margin: 2 * offTangent });
}

function legOf(hypotenuse: number, otherLeg: number): number {
  return Math.sqrt(Math.max(0, hypotenuse * hypotenuse - otherLeg * otherLeg));
}
