// Settings in; the objective and the state of the limits out. Every method and every verdict judges settings here.
import type { Feeder } from '../../network/feeder.js';
import { todayOn } from '../controls/run.js';
import type { Devices } from './controls.js';
import { inverterRanges, type InverterRange } from './inverters.js';
import {
  droppedLimits,
  limitsAllowing,
  meetsLimits,
  totalExcess,
  worstExcess,
  writtenLimits,
  type Limits,
} from './limits.js';
import type { NetworkFlow } from './network-flow.js';
import { costsOf, objectiveOf, type Costs } from './objective.js';
import { keepsRanges, presentSetpoint, withVoltagesHeld, type Setpoint } from './setpoint.js';

/** So many periods keep their terms at hand: more than are ever optimised together. */
const REMEMBERED_PERIODS = 64;

/** A study as it is written, or a variation of it. It survives structured cloning. */
export interface Problem {
  /** Only its objective may differ from that of the feeder whose power flow is used. */
  feeder: Feeder;
  /** The limits give way to the violations of today, of this schedule, or altogether. By default as the study says. */
  tolerates?: 'today' | readonly Setpoint[] | 'everything';
  /** The cost is the total excess over the written limits, and not the objective. */
  minimizesExcess?: boolean;
  /** By period, in place of all others. */
  limits?: readonly Limits[];
}

interface PeriodTerms {
  ranges: InverterRange[];
  costs: Costs;
  limits?: Limits;
}

/** The fields hold the latest evaluation, and mean nothing after one that failed. */
export class Evaluator<Flow extends NetworkFlow = NetworkFlow> {
  readonly devices: Devices;
  readonly written: Limits;
  /** The period's share of the objective. Tap moves are not in it. */
  objective = 0;
  /** Those of the latest period. */
  limits: Limits;
  private keepsRanges = true;
  private readonly terms = new Map<number, PeriodTerms>();

  constructor(
    readonly flow: Flow,
    readonly problem: Problem = { feeder: flow.devices.feeder },
  ) {
    this.devices = { ...flow.devices, feeder: problem.feeder };
    this.limits = this.written = writtenLimits(flow);
  }

  /** The same power flow, judged by another variation of the study. */
  under(problem: Problem): Evaluator<Flow> {
    return new Evaluator(this.flow, problem);
  }

  /**
   * How the feeder runs without us: where its controls rest, or else at present. Periods count from 0. Controls know
   * nothing of the study, so they may move a fixed device. It may solve power flows, which replace the latest evaluation.
   */
  today(period: number): Setpoint {
    return todayOn(this.flow)?.at(period) ?? this.present(period);
  }

  /** As the file states it. */
  present(period: number): Setpoint {
    return presentSetpoint(this.devices, this.rangesAt(period));
  }

  rangesAt(period: number): InverterRange[] {
    return this.termsAt(period).ranges;
  }

  costsAt(period: number): Costs {
    return this.termsAt(period).costs;
  }

  /** It may solve a power flow, which replaces the latest evaluation. */
  limitsAt(period: number): Limits {
    return (this.termsAt(period).limits ??= this.findLimits(period));
  }

  /** False if the power flow finds no solution. */
  evaluate(period: number, setpoint: Setpoint, from: 'no-load' | 'latest' = 'no-load'): boolean {
    const { flow } = this;
    this.limits = this.limitsAt(period);
    if (!(from === 'latest' ? flow.solveNearby(period, setpoint) : flow.solve(period, setpoint))) return false;
    this.keepsRanges = keepsRanges(this.devices, this.rangesAt(period), setpoint);
    this.objective = objectiveOf(this.costsAt(period), flow, setpoint);
    return Number.isFinite(this.objective);
  }

  /** What the problem minimises. */
  get cost(): number {
    return this.problem.minimizesExcess ? this.excess : this.objective;
  }

  get excess(): number {
    return totalExcess(this.flow, this.written, this.flow.readings);
  }

  get meetsLimits(): boolean {
    return this.keepsRanges && meetsLimits(this.limits, this.flow.readings);
  }

  /** The most by which any limit is broken, in pu. */
  get breach(): number {
    return worstExcess(this.flow, this.limits, this.flow.readings);
  }

  private termsAt(period: number): PeriodTerms {
    const known = this.terms.get(period);
    if (known) return known;
    if (this.terms.size >= REMEMBERED_PERIODS) this.terms.clear();
    const ranges = this.findRanges(period);
    const terms = { ranges, costs: costsOf(this.devices, ranges, this.flow.busCount) };
    this.terms.set(period, terms);
    return terms;
  }

  /** The present vars of an adjustable generator are those that hold its present voltage. */
  private findRanges(period: number): InverterRange[] {
    const { devices, flow } = this;
    const ranges = inverterRanges(devices, period);
    if (!devices.inverters.some(({ holds }) => holds?.isAdjustable)) return ranges;
    if (!flow.solve(period, withVoltagesHeld(devices, presentSetpoint(devices, ranges)))) return ranges;
    return ranges.map((range, g) => ({ ...range, presentQ: flow.vars[g] }));
  }

  private findLimits(period: number): Limits {
    const { flow, written, problem } = this;
    if (problem.limits) return problem.limits[period];
    const { tolerates = problem.feeder.allowExistingViolations && 'today' } = problem;
    if (!tolerates) return written;
    if (tolerates === 'everything') return droppedLimits(flow, written);
    const hasSolution = flow.solve(period, tolerates === 'today' ? this.today(period) : tolerates[period]);
    return hasSolution ? limitsAllowing(flow, written, flow.readings) : written;
  }
}
