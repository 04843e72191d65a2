// The current of a load's or an inverter's leg: equations (6) to (9) of docs/theory/enclosure.md.
import type { PowerLeg } from '../flow/circuit.js';
import { feed, type Probe } from './channels.js';
import { norm } from './dense.js';
import type { LawRanges } from './law-ranges.js';
import type { LegPower } from './setting-layout.js';
import type { Extent, Linearization, Term } from './term.js';

/** A leg's range is a sector: the least and the most magnitude, the middle angle, and half the angle's range. */
export const [LEAST, MOST, ANGLE, SPREAD] = [0, 1, 2, 3];

export class LegTerm implements Term {
  readonly output: Probe;
  readonly settings: number[];
  readonly remainder = { re: 1, im: 0, along: 0, across: 0 };
  radius = 0;
  /** What multiplies a load's rated power in the period. */
  scale = 1;
  /** Of one law, per unit of the rated: the slopes a and b, the constant c, and the remainder's sides and radius. */
  private readonly fit = { a: 0, b: 0, c: 0, along: 0, across: 0, radius: 0 };

  constructor(
    readonly leg: PowerLeg,
    readonly input: Probe,
    readonly laws: { p: LawRanges; q: LawRanges },
    readonly chosen: { p?: LegPower; q?: LegPower },
  ) {
    this.output = input;
    this.settings = [chosen.p, chosen.q].flatMap((power) => power?.setting ?? []);
  }

  /** What it draws at its rated voltage, at these settings. */
  ratedPower(part: 'p' | 'q', settings: Float64Array): number {
    const chosen = part === 'p' ? this.chosen.p : this.chosen.q;
    if (chosen) return chosen.weight * settings[chosen.setting];
    return this.scale * (part === 'p' ? this.leg.p : this.leg.q);
  }

  linearize(into: Linearization, at: number): void {
    const { leg, laws, fit, remainder, settings } = this;
    const { ranges, coordinates } = into;
    const { rated } = leg;
    const isChosen = settings.some((s) => coordinates.half[s] > 0);
    const p = this.ratedPower('p', coordinates.middle) / rated;
    const q = this.ratedPower('q', coordinates.middle) / rated;
    const first = ranges[at + LEAST] / rated;
    const last = ranges[at + MOST] / rated;
    const spread = ranges[at + SPREAD];
    const cos = Math.cos(spread);
    const sin = spread < Math.PI / 2 ? Math.sin(spread) : 1;
    const re = (remainder.re = Math.cos(ranges[at + ANGLE]));
    const im = (remainder.im = Math.sin(ranges[at + ANGLE]));
    remainder.along = remainder.across = this.radius = 0;

    if (laws.p === laws.q && (p !== 0 || q !== 0)) {
      const size = norm(p, q);
      this.fitLaw(laws.p, first, last, cos, sin);
      this.addFit(into, p, -q, re, im);
      this.radius = size * fit.radius;
      if (!isChosen) {
        remainder.re = (re * p + im * q) / size;
        remainder.im = (im * p - re * q) / size;
        remainder.along = size * fit.along;
        remainder.across = size * fit.across;
        return;
      }
      this.widen(Math.abs(p), Math.abs(q));
    } else {
      for (let part = 0; part < 2; part++) {
        const power = part === 0 ? p : q;
        if (power === 0) continue;
        this.fitLaw(part === 0 ? laws.p : laws.q, first, last, cos, sin);
        this.addFit(into, part === 0 ? p : 0, part === 0 ? 0 : -q, re, im);
        this.widen(part === 0 ? Math.abs(p) : 0, part === 0 ? 0 : Math.abs(q));
        this.radius += Math.abs(power) * fit.radius;
      }
    }
    for (let part = 0; isChosen && part < 2; part++) this.addChoice(into, part === 0, first, last, cos, sin);
    this.radius = Math.min(this.radius, norm(remainder.along, remainder.across));
  }

  narrow(ranges: Float64Array, at: number, { re, im, size, along, across, error }: Extent): boolean {
    const nearest = size - along - error;
    const least = (ranges[at + LEAST] = Math.max(ranges[at + LEAST], nearest));
    const most = (ranges[at + MOST] = Math.min(ranges[at + MOST], norm(size + along, across) + error));
    if (least > most) return false;
    if (!(nearest > 0 && across + error < least)) return true;
    const angle = Math.atan2(im, re);
    const spread = Math.asin((across + error) / least);
    const known = ranges[at + SPREAD];
    let from = -spread;
    let to = spread;
    if (known < Math.PI / 2) {
      const turn = ranges[at + ANGLE] - angle;
      const offset = turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI));
      from = Math.max(from, offset - known);
      to = Math.min(to, offset + known);
    }
    ranges[at + ANGLE] = angle + (from + to) / 2;
    ranges[at + SPREAD] = (to - from) / 2;
    return from <= to;
  }

  /** The better of the chord (7), and the admittance (8), which holds at any angle. */
  private fitLaw(law: LawRanges, first: number, last: number, cos: number, sin: number): void {
    const { fit } = this;
    fit.b = (law.currentAt(first) + law.currentAt(last)) / (first + last);
    law.ofCurrent(first, last, fit.b);
    const turning = Math.max(-law.low, law.high);
    fit.across = sin * turning;
    fit.a = law.chordOfCurrent(first, last);
    law.ofCurrent(first, last, fit.a);
    this.fitTurned(law, cos);
    fit.radius = norm(fit.along, fit.across);
    if (fit.radius < turning) return;
    fit.a = fit.b;
    fit.c = 0;
    fit.along = fit.radius = turning;
  }

  /** For a rated current of x + j y, turned to the sector's direction re + j im. */
  private addFit({ system, fed, coordinates }: Linearization, x: number, y: number, re: number, im: number): void {
    const { a, b, c } = this.fit;
    const turnedRe = x * re - y * im;
    const turnedIm = x * im + y * re;
    const direct = (a + b) / 2 / this.leg.rated;
    const conjugate = (a - b) / 2 / this.leg.rated;
    const betaRe = conjugate * (turnedRe * re - turnedIm * im);
    const betaIm = conjugate * (turnedRe * im + turnedIm * re);
    system.addSlope(this.leg, direct * x + betaRe, betaIm - direct * y, direct * y + betaIm, direct * x - betaRe);
    feed(this.output, c * turnedRe, c * turnedIm, fed, coordinates.width);
  }

  /** Adds the fit's rectangle for so much active and reactive current. */
  private widen(active: number, reactive: number): void {
    const { along, across } = this.fit;
    this.remainder.along += active * along + reactive * across;
    this.remainder.across += active * across + reactive * along;
  }

  /** The departure of P or of Q from the middle of its range, (9). */
  private addChoice(
    into: Linearization,
    isActive: boolean,
    first: number,
    last: number,
    cos: number,
    sin: number,
  ): void {
    const { fit, remainder } = this;
    const { half, columnOf, width } = into.coordinates;
    const [chosen, law] = isActive ? [this.chosen.p, this.laws.p] : [this.chosen.q, this.laws.q];
    if (!chosen || half[chosen.setting] === 0) return;
    const current = (chosen.weight * half[chosen.setting]) / this.leg.rated;
    law.ofCurrent(first, last, 0);
    this.fitTurned(law, cos);
    fit.across = sin * Math.max(-law.low, law.high);
    const [re, im] = isActive ? [remainder.re, remainder.im] : [remainder.im, -remainder.re];
    feed(this.output, fit.c * current * re, fit.c * current * im, into.fed, width, columnOf[chosen.setting]);
    this.widen(isActive ? Math.abs(current) : 0, isActive ? 0 : Math.abs(current));
    this.radius += Math.abs(current) * norm(fit.along, fit.across);
  }

  /** The middle and half the range of the law's latest range, times a cosine from this one to 1. */
  private fitTurned(law: LawRanges, cos: number): void {
    const low = Math.min(law.low, cos * law.low, cos * law.high);
    const high = Math.max(law.high, cos * law.low, cos * law.high);
    this.fit.c = (low + high) / 2;
    this.fit.along = (high - low) / 2;
  }
}
