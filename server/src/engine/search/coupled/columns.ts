// Column generation: mix the known answers, solve each period at the mixture's prices, and repeat.
// At any prices, the periods' bounds and the links' add up to a bound on the whole horizon.
import { priceOfStep } from '../../core/schedule.js';
import type { LinearProgram } from '../../lp/highs.js';
import type { Box } from './box.js';
import type { Solution } from '../outcome.js';
import type { CoupledHorizon } from './coupled-horizon.js';
import { linkBound, mix, type Linked, type Mixture } from './master.js';
import { dispatchPriced, noPrices, pricedCost, solvePriced } from './pricing.js';

/** Prices are drawn this far toward those of the best bound, which damps their swings (Wentges). */
const DAMPING = 0.6;
/** A mismatch of a tap step, or of a thousandth of a battery's size, costs this many mean periods. */
const PENALTY = { first: 0.05, growth: 10, last: 1e4 };
const MATCHED = 1e-7;

export class Columns {
  bound: number;
  mixture?: Mixture;
  private centre: Linked;
  private centreBound = -Infinity;
  private penalty = PENALTY.first;
  private damping = 0;

  /** With a weight of 0 the bound is on how far the links are from being kept, and any positive bound disproves them. */
  constructor(
    private readonly coupled: CoupledHorizon,
    private readonly program: LinearProgram,
    readonly boxes: readonly Box[],
    private readonly weight: 0 | 1,
    known: { bound: number; prices?: Linked },
  ) {
    this.bound = known.bound;
    this.centre = known.prices ?? boxes.map(() => noPrices(coupled));
  }

  get prices(): Linked {
    return this.centre;
  }

  get isMatched(): boolean {
    return this.mixture !== undefined && this.mixture.shortfall <= MATCHED;
  }

  /** Makes sure that each period has an answer in its box. False if one has none, or none was found. */
  begin(): boolean {
    const { coupled, boxes, weight } = this;
    if (linkBound(this.program, coupled, boxes, weight) === Infinity) this.bound = Infinity;
    for (let t = 0; t < boxes.length && this.bound < Infinity; t++) {
      if (coupled.answersIn(t, boxes[t]).length > 0) continue;
      const { incumbent, bound } = solvePriced(coupled, t, boxes[t], {
        weight,
        prices: this.centre[t],
        absoluteGap: Infinity,
      });
      if (bound === Infinity) this.bound = Infinity;
      if (!incumbent) return false;
      coupled.remember(t, incumbent);
    }
    return this.bound < Infinity;
  }

  /** One round. `precision` is how close to the best mixture's cost the bound need come. False once it has converged. */
  step(precision: number): boolean {
    const { coupled, boxes, weight } = this;
    const mixture = mix(this.program, coupled, boxes, { weight, penalties: this.penalties() });
    if (!mixture) return false;
    this.mixture = mixture;
    const open = mixture.cost - this.bound;
    if (open <= precision) return this.raisePenalty();

    if (this.improvesLocally(mixture) > precision / 2) return true;

    const prices = mixture.prices.map((linked, t) =>
      linked.map((price, k) => price + this.damping * (this.centre[t][k] - price)),
    );
    const absoluteGap = Math.max(precision / 2, Math.min(open / 8, 2e-3 * Math.abs(mixture.cost))) / boxes.length;
    let bound = linkBound(this.program, coupled, boxes, weight, prices);
    let hasNews = false;
    for (const [t, box] of boxes.entries()) {
      const outcome = solvePriced(coupled, t, box, { weight, prices: prices[t], absoluteGap });
      bound += outcome.bound;
      if (outcome.incumbent && coupled.remember(t, outcome.incumbent)) hasNews = true;
    }
    if (bound > this.centreBound) [this.centre, this.centreBound] = [prices, bound];
    const hasRisen = bound > this.bound + precision / 10;
    if (bound > this.bound) this.bound = bound;
    const wasDamped = this.damping > 0;
    this.damping = hasNews && coupled.links.controls.length > 0 ? DAMPING : 0;
    return hasNews || wasDamped || hasRisen || this.raisePenalty();
  }

  /** Moves only the inverters at the mixture's prices, which is far cheaper than a proof. Returns what that gained. */
  private improvesLocally({ prices, shares }: Mixture): number {
    const { coupled, boxes, weight } = this;
    if (coupled.links.batteries.length === 0 && coupled.peak.price === 0) return 0;
    return boxes.reduce((gain, box, t) => {
      const pricing = { weight, prices: prices[t] };
      const { answer } = shares[t][0];
      const better = dispatchPriced(coupled, t, box, pricing, answer.setpoint);
      return better && coupled.remember(t, better)
        ? gain + pricedCost(coupled, answer, pricing) - pricedCost(coupled, better, pricing)
        : gain;
    }, 0);
  }

  private raisePenalty(): boolean {
    if (this.isMatched || this.weight === 0 || this.penalty >= PENALTY.last) return false;
    this.penalty *= PENALTY.growth;
    return true;
  }

  private penalties(): number[] {
    const { links, devices, boxes, peak } = this.coupled;
    const { feeder, controls, inverters } = devices;
    const sizeOf = ({ cost, demand }: Solution): number => Math.abs(cost) + peak.price * Math.abs(demand);
    const typical = boxes.reduce((sum, box, t) => sum + sizeOf(this.coupled.answersIn(t, box)[0]), 0) / boxes.length;
    const dearestStep = controls.reduce((most, control) => Math.max(most, priceOfStep(feeder, control)), 0);
    const unit = this.weight === 0 ? 1 : this.penalty * (typical + 50 * dearestStep || 1);
    return [...links.controls.map(() => unit), ...links.batteries.map((g) => (1000 * unit) / (inverters[g].size || 1))];
  }
}
