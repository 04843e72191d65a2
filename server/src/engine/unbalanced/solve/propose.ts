// Solves one step's MILP. Of the thousands of limits, it adds as rows only those that a solution breaks.
import { addRow, addVariable, type Model, type Term } from '../../lp/model.js';
import type { Setpoint } from '../flow/circuit.js';
import type { LinearProgram } from '../../lp/highs.js';
import { costOfMoves } from '../../balanced/solve/plan.js';
import { limitsOf, type Linearization } from './linearize.js';
import { stepModel, type TrustRegion } from './step-model.js';
import { copyOf, type Stretch, type Trial } from './stretch.js';

const MOST_ROUNDS = 12;
/** With inverters there are many more steps, each of which can mend the one before. */
const NODES = { whole: 300, mixed: 10 };
/** The MILP is solved to this share of the objective. */
const GAP = 2e-6;
/** Or to this share of the gain that is expected of the step, if that is more. */
const SHARE_OF_GAIN = 0.2;
/** Inverters would end exactly on a limit, and so half the time a hair outside it. In pu. */
const MARGIN = 2e-7;
const BROKEN = 1e-8;
/** A tap changer that moves a figure by this many pu a step is one that regulates it. */
const REGULATES = 2e-3;

export interface Proposal {
  schedule: Setpoint[];
  /** What the linear model expects: the cost, and by period each lever's units and each figure. */
  cost: number;
  units: number[][];
  figures: Float64Array[];
}

export class Proposer {
  private readonly limits: [Float64Array, Float64Array];
  /** By period of the stretch, the figures that have needed a row. */
  private readonly watched: Set<number>[] = [];

  constructor(
    private readonly program: LinearProgram,
    evaluator: Stretch['evaluator'],
  ) {
    this.limits = limitsOf(evaluator);
  }

  /** The cheapest step that the linear model keeps within the limits, or else the one that it brings nearest. */
  propose(
    stretch: Stretch,
    center: Trial,
    around: readonly Linearization[],
    region: TrustRegion,
  ): Proposal | undefined {
    const proposal = this.solve(stretch, center, around, region, false);
    if (!proposal && region.backoff) return this.propose(stretch, center, around, { ...region, backoff: 0 });
    if (!proposal) return this.solve(stretch, center, around, region, true);
    const gap = gapOf(center, region);
    const isDoubtful = center.excess === 0 && center.cost - proposal.cost < gap && gap > GAP * Math.abs(center.cost);
    return isDoubtful ? this.propose(stretch, center, around, { ...region, expectedGain: 0 }) : proposal;
  }

  private solve(
    stretch: Stretch,
    center: Trial,
    around: readonly Linearization[],
    region: TrustRegion,
    isElastic: boolean,
  ): Proposal | undefined {
    const { model, variables } = stepModel(stretch, center.schedule, around, region);
    const bends = isElastic ? [] : region.bundle.bend({ model, variables }, center.schedule, around);
    const slacks = isElastic ? elastic(model, around.length) : undefined;
    const margin = stretch.hasContinuousControls || !region.isWhole ? MARGIN + (region.backoff ?? 0) : 0;
    const addLimit = (t: number, i: number): void => {
      const { figures, levers } = around[t];
      const terms = levers.map(({ effects }, n): Term => [effects[i], variables[t][n]]);
      const [low, high] = this.limits.map((limits) => limits[i] - figures[i]);
      const row = (slack: number, least: number, most: number): void =>
        addRow(
          model,
          { symbol: 'limit', owner: '' },
          undefined,
          slacks ? [...terms, [slack, slacks[t]]] : terms,
          least,
          most,
        );
      if (low > -Infinity) row(1, low + margin, Infinity);
      if (high < Infinity) row(-1, -Infinity, high - margin);
      this.watched[t].add(i);
    };
    around.forEach(({ figures }, t) => {
      for (const i of (this.watched[t] ??= new Set())) addLimit(t, i);
      for (const i of this.worstOfEachZone(around[t], figures, t, -Infinity)) addLimit(t, i);
    });

    const nodes = stretch.hasContinuousControls ? NODES.mixed : NODES.whole;
    let proposal: Proposal | undefined;
    for (let round = 0; round < MOST_ROUNDS && !stretch.effort.isInterrupted(); round++) {
      const gap = isElastic ? 1e-7 : gapOf(center, region);
      const values = this.program.findMixed(model, { gap, nodes, seconds: stretch.effort.secondsLeft });
      if (!values) return undefined;
      const units = variables.map((ofPeriod) =>
        ofPeriod.map((variable) =>
          model.variables[variable].integer ? Math.round(values[variable]) : values[variable],
        ),
      );
      const { figures } = (proposal = proposalOf(stretch, center, around, units));
      for (const bend of bends) proposal.cost += model.variables[bend].cost * values[bend];
      const rows = model.rows.length;
      around.forEach((linear, t) => {
        const allowed = (slacks ? values[slacks[t]] : 0) - margin + BROKEN;
        for (const i of this.worstOfEachZone(linear, figures[t], t, allowed)) addLimit(t, i);
      });
      if (model.rows.length === rows) break;
    }
    return proposal;
  }

  /** Figures that the same tap changers regulate rise and fall together, so a row for the worst serves for most. */
  private worstOfEachZone({ levers }: Linearization, figures: Float64Array, t: number, allowed: number): number[] {
    const taps = levers.filter(({ kind }) => kind === 'tap');
    const worst = new Map<number, [excess: number, figure: number]>();
    for (let i = 0; i < figures.length; i++) {
      for (let side = 0; side < 2; side++) {
        const excess = (side ? 1 : -1) * (figures[i] - this.limits[side][i]);
        if (!(excess > allowed) || (allowed > -Infinity && this.watched[t].has(i))) continue;
        let zone = side;
        for (const { effects } of taps) zone = (3 * zone + Number(Math.abs(effects[i]) > REGULATES)) % 2 ** 30;
        if (excess > (worst.get(zone)?.[0] ?? -Infinity)) worst.set(zone, [excess, i]);
      }
    }
    return [...new Set([...worst.values()].map(([, i]) => i))].filter((i) => !this.watched[t].has(i));
  }
}

function gapOf(center: Trial, { expectedGain = 0 }: TrustRegion): number {
  return Math.max(GAP * Math.abs(center.cost), SHARE_OF_GAIN * expectedGain);
}

/** Makes the objective each period's worst breach. What was the objective only breaks ties. */
function elastic(model: Model, periods: number): number[] {
  const largest = model.variables.reduce((most, { cost }) => Math.max(most, Math.abs(cost)), Number.MIN_VALUE);
  for (const variable of model.variables) variable.cost = 1e-7 * (variable.cost / largest);
  return Array.from({ length: periods }, () => {
    const slack = addVariable(model, { symbol: 'breach', owner: '' }, 0, Infinity);
    model.variables[slack].cost = 1;
    return slack;
  });
}

function proposalOf(stretch: Stretch, center: Trial, around: readonly Linearization[], units: number[][]): Proposal {
  const proposal: Proposal = { schedule: [], cost: center.cost, units, figures: [] };
  around.forEach(({ levers, figures: before }, t) => {
    const [setpoint, figures] = [copyOf(center.schedule[t]), before.slice()];
    levers.forEach(({ field, index, unit, cost, effects }, n) => {
      const moved = units[t][n];
      if (moved === 0) return;
      setpoint[field][index] += unit * moved;
      proposal.cost += cost * moved;
      for (let i = 0; i < figures.length; i++) figures[i] += effects[i] * moved;
    });
    proposal.schedule.push(stretch.within(t, setpoint));
    proposal.figures.push(figures);
  });
  proposal.cost += costOfMoves(stretch.outset, proposal.schedule) - costOfMoves(stretch.outset, center.schedule);
  return proposal;
}
