// One period of an unbalanced feeder, ready to be modelled box by box.
import type { Evaluator } from '../../core/evaluator.js';
import { isDispatchable, type InverterRange } from '../../core/inverters.js';
import type { Limits } from '../../core/limits.js';
import type { Costs } from '../../core/objective.js';
import { settingRanges, type SettingRanges } from '../../core/setpoint.js';
import { ENCLOSED, LIMIT_TOLERANCE } from '../../core/tolerances.js';
import { DenseProgram } from '../../lp/dense-program.js';
import type { LoadLaw } from '../flow/load-law.js';
import type { UnbalancedFlow } from '../flow/network-flow.js';
import { BoxProgram } from './box-program.js';
import type { Box } from './box.js';
import { Channels } from './channels.js';
import { controlTermsOf } from './control-terms.js';
import { CostModel } from './cost-model.js';
import { Enclosure } from './enclosure.js';
import { gaugesOf, type Gauge, type Gauges } from './gauges.js';
import { LawRanges } from './law-ranges.js';
import { LegTerm } from './leg-term.js';
import { deviceRowsOf } from './device-rows.js';
import { SettingLayout } from './setting-layout.js';
import { limitRowsOf } from './limit-rows.js';
import { RANGE } from './term.js';

/** So many multiplications are a unit of `Effort`'s work. */
export const PER_WORK = 300;
/** What a term or a gauge costs for each box besides its columns, in multiplications. */
const OVERHEAD = 150;
/** What any box costs, however small the feeder. */
const MODEL_OVERHEAD = 3e4;
/** The curved part of the cost is followed to this share of what the remainders take off. */
const PRECISION = 0.1;

/** A box is modelled again, and not split, once it or its remainders have shrunk to this share. */
export const WORTH_ANOTHER_MODEL = 0.7;

/** What is sought in one period. */
export interface Question {
  period: number;
  settings: SettingRanges;
  /** Those of the inverters that an answer must keep. `settings` may be a part of them. */
  inverters: readonly InverterRange[];
  limits: Limits;
  costs: Costs;
  /** Of the terms' inputs, if narrower ones than the first are known. */
  ranges?: Float64Array;
}

export function questionOf(evaluator: Evaluator, period: number): Question {
  const inverters = evaluator.rangesAt(period);
  const settings = settingRanges(evaluator.devices, inverters);
  return { period, settings, inverters, limits: evaluator.limitsAt(period), costs: evaluator.costsAt(period) };
}

export class Relaxation {
  readonly layout: SettingLayout;
  readonly enclosure: Enclosure;
  readonly gauges: Gauges;
  /** The first of the enclosure's terms. */
  readonly legs: LegTerm[];
  /** For each term: how much of the latest box's bound its remainder has cost. */
  readonly shares: Float64Array;
  private readonly program = new DenseProgram();
  /** By channel: the point whose voltage is a multiple of it. */
  private readonly pointOn = new Map<number, Gauge>();
  private modelWork = 0;

  constructor(readonly flow: UnbalancedFlow) {
    const circuit = flow.devices;
    const layout = (this.layout = new SettingLayout(circuit));
    const channels = new Channels(circuit);
    const known = new Map<string, LawRanges>();
    const rangesOf = (curve: LoadLaw['p']): LawRanges => {
      const key = JSON.stringify(curve);
      return known.get(key) ?? known.set(key, new LawRanges(curve)).get(key)!;
    };
    this.legs = circuit.legs.map(
      (leg, l) =>
        new LegTerm(leg, channels.between(leg), { p: rangesOf(leg.law.p), q: rangesOf(leg.law.q) }, layout.powersOf(l)),
    );
    this.gauges = gaugesOf(circuit, channels);
    for (const gauge of this.gauges.voltages)
      if (gauge.probe.length === 1) this.pointOn.set(gauge.probe[0].channel, gauge);
    const terms = [...this.legs, ...controlTermsOf(circuit, channels)];
    this.enclosure = new Enclosure(circuit, channels, terms, layout);
    this.shares = new Float64Array(terms.length);
  }

  get multiplications(): number {
    return this.modelWork + this.program.work;
  }

  /** In the units of `Effort`. */
  get workOfWholeBox(): number {
    return (
      this.multiplicationsFor(
        1 + this.flow.devices.controls.length + 2 * this.flow.devices.inverters.filter(isDispatchable).length,
      ) / PER_WORK
    );
  }

  /** Counts other work, in the units of `Effort`. */
  spend(work: number): void {
    this.modelWork += PER_WORK * work;
  }

  /** The ranges (3), which hold every solution that a proof speaks of. It also sets the loads to the period's. */
  begin({ period, settings, limits }: Question): Float64Array {
    const box = this.layout.boxOf(settings);
    const ranges = new Float64Array(RANGE * this.enclosure.terms.length);
    this.legs.forEach((term, j) => {
      const { leg, laws, input } = term;
      term.scale = leg.profile?.[period] ?? 1;
      const mayDraw = (part: 'p' | 'q'): boolean =>
        [box.low, box.high].some((ends) => term.ratedPower(part, ends) !== 0);
      const isUnbounded = (laws.p.isUnbounded && mayDraw('p')) || (laws.q.isUnbounded && mayDraw('q'));
      const point = input.length === 1 ? this.pointOn.get(input[0].channel) : undefined;
      const scale = point ? Math.abs(point.probe[0].re) : 1;
      const low = point ? (limits.low[point.reading] * (1 - LIMIT_TOLERANCE)) / scale : 0;
      const high = point ? (limits.high[point.reading] * (1 + LIMIT_TOLERANCE)) / scale : Infinity;
      const least = low > 0 ? low : isUnbounded ? Math.min(ENCLOSED.least * leg.rated, high) : 0;
      ranges.set([least, high < Infinity ? high : Math.max(least, ENCLOSED.most), 0, Math.PI], RANGE * j);
    });
    for (let at = RANGE * this.legs.length; at < ranges.length; at += RANGE) {
      ranges.set([0, 0, ENCLOSED.atControls, ENCLOSED.atControls], at);
    }
    return ranges;
  }

  /** Narrows the first ranges for as long as the whole box allows, whatever the costs. */
  settle(question: Question): Float64Array {
    const { enclosure } = this;
    const box = this.layout.boxOf(question.settings);
    let ranges = this.begin(question);
    for (let last = Infinity; this.linearize(box, ranges) && enclosure.looseness < WORTH_ANOTHER_MODEL * last;) {
      last = enclosure.looseness;
      const narrowed = ranges.slice();
      if (!enclosure.narrow(box, narrowed)) break;
      ranges = narrowed;
    }
    return ranges;
  }

  /** Undefined if the box has no model. The program serves until the next call. */
  model({ limits, costs }: Question, box: Box, ranges: Float64Array, precision: number): BoxProgram | undefined {
    const { enclosure, gauges, shares } = this;
    if (!this.linearize(box, ranges)) return undefined;
    const cost = new CostModel(enclosure, gauges, this.legs, ranges, costs, shares.fill(0));
    if (!Number.isFinite(cost.constant + cost.blur)) return undefined;
    const rows = [...limitRowsOf(enclosure, gauges, limits), ...deviceRowsOf(enclosure, this.legs, box, ranges)];
    return new BoxProgram(this.program, enclosure, cost, rows, Math.max(precision, PRECISION * cost.slack));
  }

  private linearize(box: Box, ranges: Float64Array): boolean {
    const isModelled = this.enclosure.linearize(box, ranges);
    this.modelWork += this.multiplicationsFor(this.enclosure.coordinates.width);
    return isModelled;
  }

  private multiplicationsFor(width: number): number {
    const { enclosure, gauges } = this;
    const probes = 4 * enclosure.terms.length + gauges.losses.length + gauges.loadings.length;
    return (
      MODEL_OVERHEAD +
      enclosure.system.workFor(width) +
      probes * (OVERHEAD + 10 * width) +
      gauges.losses.length * width * width
    );
  }
}
