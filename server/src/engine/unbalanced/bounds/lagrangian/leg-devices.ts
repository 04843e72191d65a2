// The parts of loads and inverters in the Lagrangian: (27) and (28) of docs/theory/enclosure.md.
import { reactiveRoom } from '../../../core/inverters.js';
import { ENCLOSURE_PADDING } from '../../../core/tolerances.js';
import { complex, over, plus, scaled, type Complex } from '../../flow/complex.js';
import type { Box } from '../box.js';
import { scaledProbe } from '../channels.js';
import type { LegTerm } from '../leg-term.js';
import { conjugate, squaredSize, valueOf, type Device, type Form, type OperatingPoint } from './form.js';

/** A load's range of voltage is bounded in so many pieces. */
const PIECES = 8;

/** A leg at the operating point. */
export class Leg {
  readonly voltage: Complex;
  readonly power: Complex;
  readonly current: Complex;
  stiffness = 0;

  /** The size of its voltage is from `least` to `most`. */
  constructor(
    readonly term: LegTerm,
    { unknowns, settings }: OperatingPoint,
    readonly least: number,
    readonly most: number,
  ) {
    this.voltage = valueOf(term.input, unknowns);
    const v = Math.sqrt(squaredSize(this.voltage)) / term.leg.rated;
    const [p, q] = (['p', 'q'] as const).map((part) => {
      const rated = term.ratedPower(part, settings);
      return rated === 0 ? 0 : rated * v * term.laws[part].currentAt(v);
    });
    this.power = complex(p, q);
    this.current = conjugate(over(this.power, this.voltage));
  }

  /** Adds its current at the price that makes it stationary. That gives 2 Re(price × power), and it returns 2 price. */
  addFeed(form: Form, gains: Float64Array): Complex {
    const { term, stiffness, current: value } = this;
    const price = over(plus(scaled(valueOf(term.output, gains), -1 / 2), scaled(value, -stiffness)), this.voltage);
    form.feeds.push({ output: term.output, stiffness, price: scaledProbe(term.input, price.re, price.im), value });
    return scaled(price, 2);
  }
}

/** For one power of a load on one piece of its range: at each end, the least and the most that a line through it may be. */
interface Sample {
  squared: number;
  p: [number, number];
  q: [number, number];
  /** The most of the squared current. */
  current: number;
}

export class LoadDevice implements Device {
  /** Two for each piece. Between them, each power is within the lines that join them, and the current below its line. */
  private readonly samples: Sample[] = [];
  /** How far the square of the voltage is below its chord on a piece. */
  private readonly sag: number;

  /** `cost` is that of each unit of power drawn. */
  constructor(
    private readonly leg: Leg,
    settings: Float64Array,
    private readonly cost: number,
  ) {
    const { term, least, most } = leg;
    const { rated } = term.leg;
    const step = (most - least) / PIECES;
    this.sag = (step * step) / 4;
    for (let n = 0; n < PIECES; n++) {
      const ends = [(least + n * step) / rated, (least + (n + 1) * step) / rated];
      const [p, q] = (['p', 'q'] as const).map((part) => {
        const [law, size] = [term.laws[part], term.ratedPower(part, settings)];
        if (size === 0) return ends.map(() => ({ power: [0, 0] as [number, number], current: 0 }));
        const ofPower = law.chordOfPower(ends[0], ends[1]);
        law.ofPower(ends[0], ends[1], ofPower);
        const { low, high } = law;
        const ofCurrent = law.chordOfCurrent(ends[0], ends[1]);
        law.ofCurrent(ends[0], ends[1], ofCurrent);
        return ends.map((v) => ({
          power: [size * (ofPower * v + low), size * (ofPower * v + high)] as [number, number],
          current: (size / rated) * Math.max(Math.abs(ofCurrent * v + law.low), Math.abs(ofCurrent * v + law.high)),
        }));
      });
      ends.forEach((v, end) => {
        const current = p[end].current ** 2 + q[end].current ** 2;
        this.samples.push({ squared: (v * rated) ** 2, p: p[end].power, q: q[end].power, current });
      });
    }
  }

  addTo(form: Form, gains: Float64Array): void {
    const { leg, samples } = this;
    const price = leg.addFeed(form, gains);
    const [ofP, ofQ] = [price.re - this.cost, -price.im];
    const values = samples.map(
      ({ p, q, current }) =>
        leg.stiffness * current + Math.max(ofP * p[0], ofP * p[1]) + Math.max(ofQ * q[0], ofQ * q[1]),
    );
    const weight = -this.slopeOfHull(values);
    let most = -Infinity;
    for (let i = 0; i < samples.length; i++) most = Math.max(most, values[i] + weight * samples[i].squared);
    form.squares.push({ weight, probe: leg.term.input });
    form.constant -= most + Math.max(0, -weight) * this.sag;
  }

  /** Of the least concave function over the values, at the operating point. Any slope is valid, and this loses least. */
  private slopeOfHull(values: readonly number[]): number {
    const { samples } = this;
    const own = squaredSize(this.leg.voltage);
    const last = samples.length - 1;
    for (let from = 0; ;) {
      let [to, steepest] = [last, -Infinity];
      for (let i = from + 1; i <= last; i++) {
        const run = samples[i].squared - samples[from].squared;
        const slope = (values[i] - values[from]) / run;
        if (!(run > 1e-9 && slope >= steepest)) continue;
        to = i;
        steepest = slope;
      }
      if (to === last || samples[to].squared >= own) return steepest > -Infinity ? steepest : 0;
      from = to;
    }
  }
}

/** Its legs draw constant power, in shares of its P and Q. */
export class InverterDevice implements Device {
  /** The corners of its ranges, and where they meet its circle. */
  private readonly corners: [p: number, q: number][] = [];

  /** `first` is the setting of its P, and `cost` that of each unit of it. */
  constructor(
    private readonly legs: readonly Leg[],
    private readonly first: number,
    private readonly radius: number,
    private readonly box: Box,
    private readonly cost: number,
  ) {
    for (const ends of [box.low, box.high]) {
      for (const others of [box.low, box.high]) this.corners.push([ends[first], others[first + 1]]);
      for (const sign of radius < Infinity ? [1, -1] : []) {
        this.corners.push([ends[first], sign * reactiveRoom(radius, ends[first])]);
        this.corners.push([sign * reactiveRoom(radius, ends[first + 1]), ends[first + 1]]);
      }
    }
    const within = this.corners.filter((corner) => this.holds(corner));
    if (within.length > 0) this.corners = within;
  }

  addTo(form: Form, gains: Float64Array, slopes: Float64Array): void {
    const { first, radius, corners } = this;
    let [ofP, ofQ, ofSquare] = [-this.cost, 0, 0];
    for (const leg of this.legs) {
      const price = leg.addFeed(form, gains);
      const [p, q] = [leg.term.chosen.p?.weight ?? NaN, leg.term.chosen.q?.weight ?? NaN];
      ofP += price.re * p;
      ofQ -= price.im * q;
      ofSquare += (leg.stiffness * Math.max(p * p, q * q)) / leg.least ** 2;
    }
    const size = Math.hypot(ofP, ofQ);
    const onCircle: [number, number] = size > 0 ? [(radius * ofP) / size, (radius * ofQ) / size] : [radius, 0];
    const extremes = this.holds(onCircle) ? [...corners, onCircle] : corners;
    form.constant -= Math.max(...extremes.map(([p, q]) => ofP * p + ofQ * q + ofSquare * (p * p + q * q)));
    slopes[first] -= ofP;
    slopes[first + 1] -= ofQ;
  }

  private holds(point: readonly number[]): boolean {
    const { box, first } = this;
    const room = ENCLOSURE_PADDING;
    const isInBox = point.every(
      (value, i) => value >= box.low[first + i] - room && value <= box.high[first + i] + room,
    );
    return isInBox && Math.hypot(point[0], point[1]) <= this.radius + room;
  }
}
