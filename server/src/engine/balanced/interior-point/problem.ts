// One period with its taps and capacitors free to stand between their positions: a smooth problem, and its inequalities.
import type { Inverter } from '../../core/inverters.js';
import type { Costs } from '../../core/objective.js';
import type { SettingRanges } from '../../core/setpoint.js';
import { LIMIT_TOLERANCE } from '../../core/tolerances.js';
import { limitsInRegimes } from '../bounds/regimes.js';
import type { Snapshot } from '../snapshot.js';
import { valueAt, type TreeLimits } from '../tree.js';
import { Barriers } from './barriers.js';
import type { PrimalDual } from './primal-dual.js';
import { RatingTangents } from './rating-tangents.js';

/** An inverter's range narrower than this share of its size is a fixed value. */
export const HAIR = 1e-6;
/** An inverter's barriers, in order. Their excesses are shares of its size. */
export const [P_LOW, P_HIGH, Q_LOW, Q_HIGH, CIRCLE, GIVING, TAKING, PER_INVERTER] = [0, 1, 2, 3, 4, 5, 6, 7];
/** A limit that can only just be met leaves this much inside to move in. */
const LEEWAY = LIMIT_TOLERANCE / 4;

/** Its least power factor asks that cos × q − sin × p, at `GIVING`, and −cos × q − sin × p, at `TAKING`, be at most 0. */
export function powerFactorOf({ varsPerWatt }: Inverter): [cos: number, sin: number] {
  const angle = Math.atan(varsPerWatt);
  return [Math.cos(angle), Math.sin(angle)];
}

export interface Ranges extends SettingRanges {
  /** The squared voltages' ranges, if the multipliers are to give a bound within them. They limit nothing. */
  v?: Float64Array;
}

export class SmoothProblem {
  /** Two for each node's voltage, the lower first. The others start at the indices below. */
  readonly barriers: Barriers;
  readonly controlsAt: number;
  readonly invertersAt: number;
  readonly ratingsAt: number;
  readonly ratings: RatingTangents;
  /** A typical multiplier. The method is tuned for multipliers near 1. */
  readonly unit: number;
  /** Added to every setting's Hessian, as a share of the typical multiplier. It keeps the step finite where nothing else acts. */
  damping = 1e-8;
  /** The least and the most of each of a point's `values`, and its cost per unit. */
  readonly values: Float64Array;
  readonly valueCosts: Float64Array;
  /** The index in those of each edge's ratio, or -1 where that is no setting. */
  readonly ratioAt: Int32Array;
  private readonly limits: TreeLimits;

  constructor(
    readonly snapshot: Snapshot,
    readonly ranges: Ranges,
  ) {
    const { size, controls, inverters, adjustableSources, tapAt } = snapshot.tree;
    const valueCount = controls.length + adjustableSources.length;
    this.limits = limitsInRegimes(snapshot.tree, ranges.power, snapshot.limits);
    this.ratioAt = adjustableSources.reduce((at, { node }, s) => at.with(node, controls.length + s), tapAt);
    this.ratings = new RatingTangents(snapshot);
    this.controlsAt = 2 * size;
    this.invertersAt = this.controlsAt + 2 * valueCount;
    this.ratingsAt = this.invertersAt + PER_INVERTER * inverters.length;
    this.barriers = new Barriers(this.ratingsAt + this.ratings.first[size]);
    this.unit = typicalMultiplier(snapshot.costs, size);
    this.values = new Float64Array(2 * valueCount);
    this.valueCosts = new Float64Array(valueCount);
    this.limitControls(ranges.positions);
    this.limitSources(ranges.voltages);
    this.limitInverters();
    // Few of the many limits on the network bind, so together they get as much weight as the settings.
    const { weight } = this.barriers;
    const share = Math.min(1, weight.reduce((sum, each) => sum + each, 1) / size);
    weight.fill(share, 0, this.controlsAt).fill(share, this.ratingsAt);
  }

  /** Sets the barriers' excesses. */
  measure(point: PrimalDual): void {
    const { barriers, controlsAt, invertersAt, ratingsAt, ratings, values } = this;
    const { power } = this.ranges;
    const { excess } = barriers;
    const { size, inverters } = this.snapshot.tree;
    const { vLow, vHigh } = this.limits;
    const { v, p, q, l, pGiven, qGiven } = point;
    ratings.layAt(point);
    for (let j = 0; j < size; j++) {
      excess[2 * j] = vLow[j] * (1 - LEEWAY) - v[j];
      excess[2 * j + 1] = v[j] - vHigh[j] * (1 + LEEWAY);
      for (let n = ratings.first[j]; n < ratings.first[j + 1]; n++) {
        excess[ratingsAt + n] = ratings.slopeAlong(n, p[j], q[j], l[j], v[j]) + ratings.level[n];
      }
    }
    for (let c = 0; c < this.valueCosts.length; c++) {
      excess[controlsAt + 2 * c] = values[2 * c] - point.values[c];
      excess[controlsAt + 2 * c + 1] = point.values[c] - values[2 * c + 1];
    }
    for (let g = 0, at = invertersAt; g < inverters.length; g++, at += PER_INVERTER) {
      const circle = inverters[g].size;
      excess[at + P_LOW] = (power[4 * g] - pGiven[g]) / circle;
      excess[at + P_HIGH] = (pGiven[g] - power[4 * g + 1]) / circle;
      excess[at + Q_LOW] = (power[4 * g + 2] - qGiven[g]) / circle;
      excess[at + Q_HIGH] = (qGiven[g] - power[4 * g + 3]) / circle;
      excess[at + CIRCLE] = ((pGiven[g] ** 2 + qGiven[g] ** 2) / circle ** 2 - 1) / 2;
      this.measurePowerFactor(excess, g, point);
    }
  }

  /** Sets what a step would add to the barriers' excesses. */
  measureStep({ pGiven, qGiven }: PrimalDual, step: PrimalDual): void {
    const { barriers, controlsAt, invertersAt, ratingsAt, ratings } = this;
    const { change } = barriers;
    const { size, inverters } = this.snapshot.tree;
    const onBothEnds = (at: number, rise: number): void => {
      change[at] = -rise;
      change[at + 1] = rise;
    };
    for (let j = 0; j < size; j++) {
      onBothEnds(2 * j, step.v[j]);
      for (let n = ratings.first[j]; n < ratings.first[j + 1]; n++) {
        change[ratingsAt + n] = ratings.slopeAlong(n, step.p[j], step.q[j], step.l[j], step.v[j]);
      }
    }
    for (let c = 0; c < this.valueCosts.length; c++) onBothEnds(controlsAt + 2 * c, step.values[c]);
    for (let g = 0, at = invertersAt; g < inverters.length; g++, at += PER_INVERTER) {
      const circle = inverters[g].size;
      onBothEnds(at + P_LOW, step.pGiven[g] / circle);
      onBothEnds(at + Q_LOW, step.qGiven[g] / circle);
      change[at + CIRCLE] = (pGiven[g] * step.pGiven[g] + qGiven[g] * step.qGiven[g]) / circle ** 2;
      this.measurePowerFactor(change, g, step);
    }
  }

  isFree(barrier: number): boolean {
    return this.barriers.weight[barrier] > 0;
  }

  private measurePowerFactor(into: Float64Array, g: number, { pGiven, qGiven }: PrimalDual): void {
    const inverter = this.snapshot.tree.inverters[g];
    if (inverter.varsPerWatt === Infinity) return;
    const [[cos, sin], at] = [powerFactorOf(inverter), this.invertersAt + PER_INVERTER * g];
    into[at + GIVING] = (cos * qGiven[g] - sin * pGiven[g]) / inverter.size;
    into[at + TAKING] = (-cos * qGiven[g] - sin * pGiven[g]) / inverter.size;
  }

  private limitSources(voltages: Float64Array): void {
    const first = this.values.length - voltages.length;
    voltages.forEach((pu, end) => {
      this.values[first + end] = pu * pu;
      this.barriers.weight[this.controlsAt + first + end] = Number(Math.abs(pu - voltages[end ^ 1]) > HAIR);
    });
  }

  private limitControls(positions: Int32Array): void {
    const { tree, costs } = this.snapshot;
    tree.controls.forEach((control, c) => {
      const [low, high] = [positions[2 * c], positions[2 * c + 1]];
      const [first, last] = [valueAt(control, low), valueAt(control, high)];
      this.values[2 * c] = Math.min(first, last);
      this.values[2 * c + 1] = Math.max(first, last);
      if (first === last) return;
      this.valueCosts[c] = (costs.position[c] * (high - low)) / (last - first);
      this.barriers.weight.fill(1, this.controlsAt + 2 * c, this.controlsAt + 2 * c + 2);
    });
  }

  private limitInverters(): void {
    const { weight } = this.barriers;
    this.snapshot.tree.inverters.forEach(({ size, varsPerWatt }, g) => {
      const at = this.invertersAt + PER_INVERTER * g;
      const [pLow, pHigh, qLow, qHigh] = this.ranges.power.subarray(4 * g);
      const movesP = pHigh - pLow > HAIR * size;
      const hasRoom = movesP || size * size - pLow * pLow > (HAIR * size) ** 2;
      const movesQ = hasRoom && qHigh - qLow > HAIR * size;
      weight.fill(Number(movesP), at + P_LOW, at + P_HIGH + 1).fill(Number(movesQ), at + Q_LOW, at + Q_HIGH + 1);
      weight[at + CIRCLE] = Number(movesP || movesQ);
      // With its vars at 0, the power factor asks no more than the range of P does.
      const mayBind = varsPerWatt < Infinity && (movesQ || (movesP && qLow !== 0));
      weight.fill(Number(mayBind), at + GIVING, at + TAKING + 1);
    });
  }
}

function typicalMultiplier({ losses, demand, deviation, position, power }: Costs, nodes: number): number {
  // The losses are some hundredths of the power, and a position moves a squared voltage by about a hundredth.
  const sizes = [0.05 * losses, 0.2 * demand, 0.02 * deviation * nodes, ...power, ...position.map((cost) => 10 * cost)];
  return sizes.reduce((most, dual) => Math.max(most, Math.abs(dual)), 0) || 1;
}
