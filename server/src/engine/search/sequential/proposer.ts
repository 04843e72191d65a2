// Solves one step's MILP, adding the limits and the cuts that each solution breaks.
import { totalExcess, worstExcess } from '../../core/limits.js';
import { costOfMoves } from '../../core/schedule.js';
import { copySetpoint, type Setpoint } from '../../core/setpoint.js';
import { LinearProgram } from '../../lp/highs.js';
import { addVariable, type Model } from '../../lp/model.js';
import { ExcessCuts } from './excess-cuts.js';
import { LimitRows, type Margin } from './limit-rows.js';
import type { Linearization } from './linearize.js';
import { stepModel, type TrustRegion } from './step-model.js';
import { PeriodWindow, type Trial } from './window.js';

/** The excess needs many cuts, so most of them are found on the MILP's linear relaxation, which is far quicker. */
const MOST_ROUNDS = { mixed: 12, relaxed: 30 };
/** With inverters there are many more steps, each of which can mend the one before. */
const NODES = { whole: 300, excess: 50, mixed: 10 };
/** The MILP is solved to this share of the objective. */
const GAP = 2e-6;
/** Or to this share of the gain that is expected of the step, if that is more. */
const SHARE_OF_GAIN = 0.2;
/** Inverters would end exactly on a limit, and so half the time a hair outside it. In pu. */
const MARGIN = 2e-7;
/** Beside a breach or an excess in pu, the objective's steepest variable costs this much: it only breaks ties. */
const TIE_BREAK = 1e-7;

export interface Proposal {
  schedule: Setpoint[];
  /** What the linear model expects: the cost and the breach, and by period each variable's units and each reading. */
  cost: number;
  breach: number;
  units: number[][];
  readings: Float64Array[];
}

/** Where a step starts, and how far it may go. */
export interface Step {
  window: PeriodWindow;
  center: Trial;
  around: readonly Linearization[];
  region: TrustRegion;
}

export class Proposer {
  /** By period of the window, the readings that have needed a row. */
  private readonly watched: Set<number>[] = [];

  constructor(private readonly program: LinearProgram) {}

  /** The cheapest step that the linear model keeps within the limits, or else the one that it brings nearest. */
  propose(step: Step): Proposal | undefined {
    const { window, center, region } = step;
    const pu = window.hasContinuousControls || !region.isWhole ? MARGIN + (region.backoff ?? 0) : 0;
    let proposal = this.solve(step, { pu, isLenient: false }, 'hard');
    if (!proposal && region.backoff) return this.propose({ ...step, region: { ...region, backoff: 0 } });
    if (!proposal && pu > 0) proposal = this.solve(step, { pu, isLenient: true }, 'hard');
    if (!proposal) return this.solve(step, { pu, isLenient: false }, 'elastic');
    const gap = gapOf(step);
    const isDoubtful = center.breach === 0 && center.cost - proposal.cost < gap && gap > GAP * Math.abs(center.cost);
    return isDoubtful ? this.propose({ ...step, region: { ...region, expectedGain: 0 } }) : proposal;
  }

  /** With elastic limits, the objective is each period's worst breach. */
  private solve(step: Step, margin: Margin, limits: 'hard' | 'elastic'): Proposal | undefined {
    const { window, center, around, region } = step;
    const { evaluator, effort } = window;
    const isElastic = limits === 'elastic';
    const cutsExcess = window.minimizesExcess && !isElastic;
    const { model, columns } = stepModel(window, center.schedule, around, region);
    const bends = isElastic ? [] : region.bundle.bend({ model, columns }, center.schedule, around);
    if (isElastic || cutsExcess) demoteToTieBreak(model);
    const rows = around.map((linear, t) => {
      const watched = (this.watched[t] ??= new Set());
      const slack = isElastic ? addBreach(model) : undefined;
      return new LimitRows(model, columns[t], linear, evaluator.flow, watched, margin, slack);
    });
    const cuts = cutsExcess ? around.map((linear, t) => new ExcessCuts(model, columns[t], linear, evaluator)) : [];

    const nodes = window.hasContinuousControls ? NODES.mixed : cutsExcess ? NODES.excess : NODES.whole;
    const gap = isElastic ? TIE_BREAK : gapOf(step);
    let proposal: Proposal | undefined;
    /** False if the solution needs no further row. */
    const addRowsAt = (values: Float64Array, isWhole: boolean): boolean => {
      const unitsOf = (column: number): number =>
        isWhole && model.variables[column].integer ? Math.round(values[column]) : values[column];
      const { readings } = (proposal = proposalOf(
        step,
        columns.map((ofPeriod) => ofPeriod.map(unitsOf)),
      ));
      for (const bend of bends) proposal.cost += model.variables[bend].cost * values[bend];
      const rowsBefore = model.rows.length;
      rows.forEach((each, t) => each.addBroken(readings[t], values));
      cuts.forEach((each, t) => each.cutAt(readings[t], values, gap / cuts.length));
      return model.rows.length > rowsBefore;
    };
    for (let round = 0; cutsExcess && round < MOST_ROUNDS.relaxed && !effort.isInterrupted(); round++) {
      this.program.load(model.variables, model.rows);
      const { values } = this.program.solve(effort.secondsLeft);
      if (!values || !addRowsAt(values, false)) break;
    }
    proposal = undefined;
    for (let round = 0; round < MOST_ROUNDS.mixed && !effort.isInterrupted(); round++) {
      const values = this.program.findMixed(model, { gap, nodes, seconds: effort.secondsLeft });
      if (!values) return undefined;
      if (!addRowsAt(values, true)) break;
    }
    return proposal;
  }
}

function gapOf({ center, region: { expectedGain = 0 } }: Step): number {
  return Math.max(GAP * Math.abs(center.cost), SHARE_OF_GAIN * expectedGain);
}

function demoteToTieBreak({ variables }: Model): void {
  const largest = variables.reduce((most, { cost }) => Math.max(most, Math.abs(cost)), Number.MIN_VALUE);
  for (const variable of variables) variable.cost = TIE_BREAK * (variable.cost / largest);
}

function addBreach(model: Model): number {
  const breach = addVariable(model, { symbol: 'breach', owner: '' }, 0, Infinity);
  model.variables[breach].cost = 1;
  return breach;
}

function proposalOf({ window, center, around }: Step, units: number[][]): Proposal {
  const proposal: Proposal = { schedule: [], cost: center.cost, breach: 0, units, readings: [] };
  around.forEach(({ variables, limits, readings: before }, t) => {
    const [setpoint, readings] = [copySetpoint(center.schedule[t]), before.slice()];
    variables.forEach(({ field, index, unit, cost, effects }, n) => {
      const moved = units[t][n];
      if (moved === 0) return;
      setpoint[field][index] += unit * moved;
      proposal.cost += cost * moved;
      for (let i = 0; i < readings.length; i++) readings[i] += effects[i] * moved;
    });
    proposal.schedule.push(window.within(t, setpoint));
    proposal.readings.push(readings);
    proposal.breach += worstExcess(window.evaluator.flow, limits, readings);
  });
  const demands = around.map(({ variables, demand }, t) =>
    variables.reduce((sum, each, n) => sum + each.demand * units[t][n], demand),
  );
  proposal.cost += window.costOfPeak(demands) - window.costOfPeak(around.map(({ demand }) => demand));
  const { devices, evaluator } = window;
  if (window.minimizesExcess) {
    proposal.cost = proposal.readings.reduce(
      (sum, each) => sum + totalExcess(evaluator.flow, evaluator.written, each),
      0,
    );
  } else proposal.cost += costOfMoves(devices, proposal.schedule) - costOfMoves(devices, center.schedule);
  return proposal;
}
