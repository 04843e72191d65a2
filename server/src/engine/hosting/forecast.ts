// What lies between trials, without a power flow. At fixed taps every gauge and every meter is a parabola in the size,
// through three trials. The slopes carry it to other taps, and the controls' own rules say which taps each size gets.
// A forecast decides only where the next trial goes.
import type { Course } from './course.js';
import type { Rest, Round, Trial } from './rig.js';
import { grainAt, stepAt } from './sizes.js';

/** A gauge may be off by these shares: of its parabola's bulge, and of what the slopes add to it. */
const DOUBT = { bulge: 0.5, slopes: 0.1 };
/** The controls are run at least at every rung, or at so many sizes up to the end of the stretch. */
const SAMPLES = 200;
/** Sizes that take the controls by one path may have another between them, so a stretch has at least so many parts. */
const LEAST_PARTS = 4;

export interface Outlook {
  /** The first size that is expected to fail. */
  failsAt?: number;
  /** Without one: the size that comes nearest to failing, if the forecast's own error could decide that. */
  doubtAt?: number;
}

interface Sample extends Rest {
  kw: number;
}

/** In the share u of the way from the first trial to the second: value + rise × u + bend × u (u − 1). */
function parabolaAt(value: number, rise: number, bend: number, u: number): number {
  return value + u * (rise + bend * (u - 1));
}

function peakOf(rise: number, bend: number, from: number, to: number): number {
  if (bend < 0) return Math.min(to, Math.max(from, (bend - rise) / (2 * bend)));
  return parabolaAt(0, rise, bend, to) > parabolaAt(0, rise, bend, from) ? to : from;
}

/** Where it rises through 0, given that it does. */
function rootOf(value: number, rise: number, bend: number): number {
  const slope = rise - bend;
  const root = Math.sqrt(Math.max(0, slope * slope - 4 * bend * value));
  return slope > 0 ? (-2 * value) / (slope + root) : (root - slope) / (2 * bend);
}

export class Forecast {
  /** The gauges' parabolas at the first trial's positions. */
  private readonly rise: Float64Array;
  private readonly bend: Float64Array;
  /** What other positions add to each gauge, and by how much that may be off at the first trial and at the second. */
  private readonly shift: Float64Array;
  private readonly spreads: [Float64Array, Float64Array];
  /** For each control, the multiples of its slopes that those three hold. From one size to the next, few of them change. */
  private readonly factors: Float64Array;
  private readonly shown: Float64Array;
  private readonly offsets: Float64Array;
  private readonly weights = [0, 0, 0];
  private isCautious = false;
  private outlook: Outlook = {};
  private mostDoubt = 0;

  /** Two trials give straight lines. A third may lie on either side of them. */
  constructor(
    private readonly course: Course,
    private readonly trials: readonly Trial[],
  ) {
    const [first, second, third] = trials;
    const count = first.gauges.length;
    this.rise = this.changeTo(second);
    this.bend = third ? this.changeTo(third) : new Float64Array(count);
    const u = third && this.shareOf(third.kw);
    for (let g = 0; third && g < count; g++) this.bend[g] = (this.bend[g] - u * this.rise[g]) / (u * (u - 1));
    this.shift = new Float64Array(count);
    this.spreads = [new Float64Array(count), new Float64Array(count)];
    this.factors = new Float64Array(3 * first.setpoint.positions.length);
    this.shown = new Float64Array(first.rounds[0].shown.length);
    this.offsets = new Float64Array(first.setpoint.positions.length);
  }

  /** It may also look beyond its trials. */
  firstFailure(fromKw: number, toKw: number): number | undefined {
    return this.survey(fromKw, toKw, false).failsAt;
  }

  /** Between its first two trials. Empty if all is clear. */
  warning(): Outlook {
    return this.survey(this.trials[0].kw, this.trials[1].kw, true);
  }

  private survey(fromKw: number, toKw: number, isCautious: boolean): Outlook {
    [this.outlook, this.mostDoubt, this.isCautious] = [{}, 0, isCautious];
    const parts = this.course.controls && toKw > fromKw ? LEAST_PARTS : 1;
    let left = this.sampleAt(fromKw);
    for (let part = 1; part <= parts && this.outlook.failsAt === undefined; part++) {
      const right = this.sampleAt(fromKw + (part / parts) * (toKw - fromKw));
      this.scan(left, right, Math.max(stepAt(right.kw), toKw / SAMPLES));
      left = right;
    }
    return this.outlook;
  }

  /** Halves a range of sizes until the controls take one path in it, or all positions between its ends are safe. */
  private scan(left: Sample, right: Sample, narrow: number): void {
    if (this.outlook.failsAt !== undefined) return;
    if (left.path === right.path) return this.inspect(left, left.kw, right.kw);
    const width = right.kw - left.kw;
    if (width <= narrow && this.isSafeBetween(left, right)) return;
    if (width <= grainAt(left.kw)) {
      for (const end of [left, right]) this.inspect(end, end.kw, end.kw);
      return;
    }
    const middle = this.sampleAt(left.kw + width / 2);
    this.scan(left, middle, narrow);
    this.scan(middle, right, narrow);
  }

  private isSafeBetween(left: Sample, right: Sample): boolean {
    if (left.hunts || right.hunts) return false;
    this.moveTo(left.positions, right.positions);
    const [from, to] = [this.shareOf(left.kw), this.shareOf(right.kw)];
    return this.nextAtRisk(0, from, to) < 0;
  }

  private inspect({ positions, hunts }: Sample, fromKw: number, toKw: number): void {
    const { outlook, shift, trials } = this;
    if (hunts) outlook.failsAt ??= fromKw;
    if (outlook.failsAt !== undefined) return;
    this.moveTo(positions, positions);
    const { low, high } = this.course.ranges;
    const [from, to] = [this.shareOf(fromKw), this.shareOf(toKw)];
    for (let side = this.nextAtRisk(0, from, to); side >= 0; side = this.nextAtRisk(side + 1, from, to)) {
      const [g, sign] = [side >> 1, side & 1 ? -1 : 1];
      const value = sign * (trials[0].gauges[g] + shift[g] - (sign > 0 ? high[g] : low[g]));
      const [rise, bend] = [sign * this.rise[g], sign * this.bend[g]];
      if (parabolaAt(value, rise, bend, peakOf(rise, bend, from, to)) > 0) {
        const u = parabolaAt(value, rise, bend, from) > 0 ? from : rootOf(value, rise, bend);
        outlook.failsAt = Math.min(outlook.failsAt ?? toKw, Math.max(fromKw, this.sizeAt(u)));
      } else this.noteDoubt(g, value, rise, bend, from, to);
    }
  }

  private noteDoubt(g: number, value: number, rise: number, bend: number, from: number, to: number): void {
    const [near, far] = this.spreads;
    const [mostRise, mostBend] = [rise + far[g] - near[g], bend - DOUBT.bulge * Math.abs(bend)];
    const u = peakOf(mostRise, mostBend, from, to);
    const [kw, doubt] = [this.sizeAt(u), parabolaAt(value + near[g], mostRise, mostBend, u)];
    const isTried = this.trials.some((trial) => Math.abs(trial.kw - kw) <= grainAt(kw));
    if (doubt > this.mostDoubt && !isTried) [this.mostDoubt, this.outlook.doubtAt] = [doubt, kw];
  }

  /** The next side of a gauge that may be passed between two shares, or -1. Side 2g is the top of gauge g, and 2g + 1 its foot. */
  private nextAtRisk(firstSide: number, from: number, to: number): number {
    const { shift, rise, bend } = this;
    const [near, far] = this.spreads;
    const { low, high } = this.course.ranges;
    const { gauges } = this.trials[0];
    const middle = Math.min(to, Math.max(from, 0.5));
    // A parabola leaves the chord between two of its points by at most this times its bend.
    const bulge = (to - from) ** 2 / 4 + (this.isCautious ? DOUBT.bulge * middle * (1 - middle) : 0);
    for (let g = firstSide >> 1; g < gauges.length; g++) {
      const atFrom = parabolaAt(gauges[g] + shift[g], rise[g], bend[g], from);
      const atTo = parabolaAt(gauges[g] + shift[g], rise[g], bend[g], to);
      const growth = far[g] - near[g];
      const room = near[g] + growth * (growth > 0 ? to : from) + bulge * Math.abs(bend[g]);
      if ((atFrom > atTo ? atFrom : atTo) + room > high[g] && 2 * g >= firstSide) return 2 * g;
      if ((atFrom < atTo ? atFrom : atTo) - room < low[g]) return 2 * g + 1;
    }
    return -1;
  }

  /** Sets the shift and the spreads for all positions between two. */
  private moveTo(one: Float64Array, other: Float64Array): void {
    const { shift, trials } = this;
    const [near, far] = this.spreads;
    const slopes = this.course.controls?.slopes.gauges;
    if (!slopes) return;
    const doubt = this.isCautious ? DOUBT.slopes : 0;
    for (let c = 0; c < slopes.length; c++) {
      const centre = (one[c] + other[c]) / 2;
      const radius = Math.abs(one[c] - centre);
      const steps = centre - trials[0].setpoint.positions[c];
      const moreSteps = this.setFactor(3 * c, steps);
      const moreNear = this.setFactor(3 * c + 1, radius + doubt * Math.abs(steps));
      const moreFar = this.setFactor(3 * c + 2, radius + doubt * Math.abs(centre - trials[1].setpoint.positions[c]));
      if (moreSteps === 0 && moreNear === 0 && moreFar === 0) continue;
      const slope = slopes[c];
      for (let g = 0; g < slope.length; g++) {
        const size = Math.abs(slope[g]);
        shift[g] += moreSteps * slope[g];
        near[g] += moreNear * size;
        far[g] += moreFar * size;
      }
    }
  }

  /** Returns the change. */
  private setFactor(at: number, factor: number): number {
    const change = factor - this.factors[at];
    this.factors[at] = factor;
    return change;
  }

  private sampleAt(kw: number): Sample {
    const { trials, weights } = this;
    const { controls } = this.course;
    if (!controls) return { kw, positions: trials[0].setpoint.positions, path: 0, hunts: false };
    for (let k = 0; k < trials.length; k++) {
      weights[k] = 1;
      for (let j = 0; j < trials.length; j++) {
        if (j !== k) weights[k] *= (kw - trials[j].kw) / (trials[k].kw - trials[j].kw);
      }
    }
    const { positions, path, hunts } = controls.restOn((at) => this.metersAt(at, controls.slopes.shown));
    return { kw, positions, path, hunts };
  }

  /** From each trial's round that was nearest to these positions. */
  private metersAt(positions: Float64Array, slopes: readonly Float64Array[]): Float64Array {
    const { trials, weights, shown, offsets } = this;
    shown.fill(0);
    offsets.fill(0);
    for (let k = 0; k < trials.length; k++) {
      const round = nearestRound(trials[k].rounds, positions);
      addTo(shown, weights[k], round.shown);
      for (let c = 0; c < offsets.length; c++) offsets[c] += weights[k] * (positions[c] - round.positions[c]);
    }
    for (let c = 0; c < offsets.length; c++) addTo(shown, offsets[c], slopes[c]);
    return shown;
  }

  /** What the gauges gain from the first trial to another, were that at the first one's positions. */
  private changeTo({ gauges, setpoint }: Trial): Float64Array {
    const [first] = this.trials;
    const change = gauges.slice();
    addTo(change, -1, first.gauges);
    this.course.controls?.slopes.gauges.forEach((slope, c) =>
      addTo(change, first.setpoint.positions[c] - setpoint.positions[c], slope),
    );
    return change;
  }

  private shareOf(kw: number): number {
    return (kw - this.trials[0].kw) / (this.trials[1].kw - this.trials[0].kw);
  }

  private sizeAt(u: number): number {
    return this.trials[0].kw + u * (this.trials[1].kw - this.trials[0].kw);
  }
}

export function addTo(sum: Float64Array, factor: number, values: Float64Array): void {
  if (factor !== 0) for (let i = 0; i < sum.length; i++) sum[i] += factor * values[i];
}

function nearestRound(rounds: readonly Round[], positions: Float64Array): Round {
  let nearest = rounds[0];
  for (let r = 0, least = Infinity; r < rounds.length && least > 0; r++) {
    const other = rounds[r].positions;
    let distance = 0;
    for (let c = 0; c < other.length; c++) distance += Math.abs(other[c] - positions[c]);
    if (distance >= least) continue;
    least = distance;
    nearest = rounds[r];
  }
  return nearest;
}
