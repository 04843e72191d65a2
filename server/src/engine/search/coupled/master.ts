// The master problem: mix each period's known answers so that the moves and the stores work out.
// Its duals are prices on the linked settings, at which the periods can be solved apart.
import { couplePeriods } from '../../lp/coupling.js';
import type { LinearProgram } from '../../lp/highs.js';
import { addRow, addVariable, emptyModel, type Model, type Term } from '../../lp/model.js';
import type { Box } from './box.js';
import type { Solution } from '../outcome.js';
import type { CoupledHorizon } from './coupled-horizon.js';

/** For each period, a value for each linked setting, in the order of `CoupledHorizon.linkedSettings`. */
export type Linked = number[][];

export interface Mixture {
  cost: number;
  /** Each period's end with one more: the price of its demand, which is its share of the peak's. */
  prices: Linked;
  settings: Linked;
  /** The highest of the mixed demands. */
  peak: number;
  /** Each period's answers that have a share, the largest first. */
  shares: { answer: Solution; share: number }[][];
  /** How far the mixed answers are from the settings, where the penalty was worth paying. */
  shortfall: number;
}

export interface Terms {
  /** 1, or 0 to ask only whether the links can be kept. */
  weight: number;
  /** The price of a mismatch in each linked setting, which caps its price. */
  penalties: number[];
}

export function mix(
  program: LinearProgram,
  coupled: CoupledHorizon,
  boxes: readonly Box[],
  { weight, penalties }: Terms,
): Mixture | undefined {
  const { model, variables } = linksAlone(coupled, boxes, weight);
  const slacks: number[] = [];
  const peakPrice = weight * coupled.peak.price;
  const abovePeak = priced(model, addVariable(model, { symbol: 'peak', owner: '' }, 0, Infinity), peakPrice);
  let constant = peakPrice * coupled.peak.least;
  const periods = boxes.map((box, period) => {
    const label = { symbol: 'mix', owner: '', period };
    const answers = coupled.answersIn(period, box);
    const cheapest = answers.reduce((least, { cost }) => Math.min(least, cost), Infinity);
    constant += weight * cheapest;
    const shares = answers.map(({ cost }) =>
      priced(model, addVariable(model, label, 0, 2), weight * (cost - cheapest)),
    );
    addRow(
      model,
      label,
      undefined,
      shares.map((share): Term => [1, share]),
      1,
      1,
    );
    const settings = answers.map(({ setpoint }) => coupled.linkedSettings(setpoint));
    const firstRow = model.rows.length;
    variables[period].forEach((variable, k) => {
      const [over, under] = [0, 1].map(() => priced(model, addVariable(model, label, 0, Infinity), penalties[k]));
      slacks.push(over, under);
      const terms = shares.map((share, i): Term => [-settings[i][k], share]);
      addRow(model, label, undefined, [[1, variable], [1, over], [-1, under], ...terms], 0, 0);
    });
    if (peakPrice > 0) {
      const demands = shares.map((share, i): Term => [coupled.peak.least - answers[i].demand, share]);
      addRow(model, label, undefined, [[1, abovePeak], ...demands], 0, Infinity);
    }
    return { answers, shares, firstRow };
  });
  const { values, duals } = solve(program, coupled, model);
  if (!values || !duals) return undefined;
  // The bound needs prices of demand that are not negative, and that add up to no more than the peak's.
  const ofDemand = periods.map(({ firstRow }, t) =>
    peakPrice > 0 ? Math.max(0, duals[firstRow + variables[t].length]) : 0,
  );
  const over = Math.max(1, ofDemand.reduce((sum, price) => sum + price, 0) / peakPrice || 1);
  return {
    cost: model.variables.reduce((sum, { cost }, i) => sum + cost * values[i], constant),
    prices: periods.map(({ firstRow }, t) => [...variables[t].map((_, k) => duals[firstRow + k]), ofDemand[t] / over]),
    peak: coupled.peak.least + values[abovePeak],
    settings: variables.map((linked) => linked.map((variable) => values[variable])),
    shares: periods.map(({ answers, shares }) =>
      answers
        .map((answer, i) => ({ answer, share: values[shares[i]] }))
        .filter(({ share }) => share > 1e-9)
        .sort((a, b) => b.share - a.share),
    ),
    shortfall: slacks.reduce((sum, slack) => sum + values[slack], 0),
  };
}

/**
 * The links' own share of the Lagrangian bound: the least that the moves cost, less what the settings earn. The part of
 * the peak's price that no period pays is charged on the least that the peak can be.
 */
export function linkBound(
  program: LinearProgram,
  coupled: CoupledHorizon,
  boxes: readonly Box[],
  weight: number,
  prices?: Linked,
): number {
  const { model, variables } = linksAlone(coupled, boxes, weight);
  prices?.forEach((linked, t) => variables[t].forEach((variable, k) => priced(model, variable, -linked[k])));
  const unpaid = (prices ?? []).reduce((rest, linked) => rest - linked[linked.length - 1], weight * coupled.peak.price);
  return (model.variables.length > 0 ? solve(program, coupled, model).bound : 0) + unpaid * coupled.peak.least;
}

function linksAlone(
  { devices, links }: CoupledHorizon,
  boxes: readonly Box[],
  weight: number,
): { model: Model; variables: Linked } {
  const model = emptyModel();
  const periods = boxes.map(({ positions, power }, period) => {
    const label = { symbol: 'linked', owner: '', period };
    const at = { position: new Int32Array(devices.controls.length), pGiven: new Int32Array(devices.inverters.length) };
    for (const c of links.controls) at.position[c] = addVariable(model, label, positions[2 * c], positions[2 * c + 1]);
    for (const g of links.batteries) at.pGiven[g] = addVariable(model, label, power[4 * g], power[4 * g + 1]);
    return at;
  });
  couplePeriods(model, devices, periods, { oneWay: false });
  for (const variable of model.variables) variable.cost *= weight;
  const variables = periods.map((at) => [
    ...links.controls.map((c) => at.position[c]),
    ...links.batteries.map((g) => at.pGiven[g]),
  ]);
  return { model, variables };
}

function priced(model: Model, variable: number, cost: number): number {
  model.variables[variable].cost = cost;
  return variable;
}

function solve(
  program: LinearProgram,
  { job: { effort } }: CoupledHorizon,
  model: Model,
): ReturnType<LinearProgram['solve']> {
  effort.spendOnSolve(5 * model.rows.length);
  program.load(model.variables, model.rows);
  return program.solve(effort.secondsLeft);
}
