// The master problem: mix each period's known answers so that the moves and the stores work out.
// Its duals are prices on the linked settings, at which the periods can be solved apart.
import { couplePeriods } from '../../lp/coupling.js';
import type { LinearProgram } from '../../lp/highs.js';
import { addRow, addVariable, emptyModel, type Model, type Term } from '../../lp/model.js';
import type { Box } from '../bounds/box.js';
import type { Solution } from '../flow/evaluate.js';
import type { CoupledHorizon } from './coupled-horizon.js';

/** For each period, a value for each linked setting, in the order of `CoupledHorizon.linkedSettings`. */
export type Linked = number[][];

export interface Mixture {
  cost: number;
  prices: Linked;
  settings: Linked;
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
  let constant = 0;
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
    return { answers, shares, firstRow };
  });
  const { values, duals } = solve(program, coupled, model);
  if (!values || !duals) return undefined;
  return {
    cost: model.variables.reduce((sum, { cost }, i) => sum + cost * values[i], constant),
    prices: periods.map(({ firstRow }, t) => variables[t].map((_, k) => duals[firstRow + k])),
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

/** The links' own share of the Lagrangian bound: the least that the moves cost, less what the settings earn. */
export function linkBound(
  program: LinearProgram,
  coupled: CoupledHorizon,
  boxes: readonly Box[],
  weight: number,
  prices?: Linked,
): number {
  const { model, variables } = linksAlone(coupled, boxes, weight);
  prices?.forEach((linked, t) => linked.forEach((price, k) => priced(model, variables[t][k], -price)));
  return solve(program, coupled, model).bound;
}

function linksAlone(
  { engine: { tree }, links }: CoupledHorizon,
  boxes: readonly Box[],
  weight: number,
): { model: Model; variables: Linked } {
  const model = emptyModel();
  const periods = boxes.map(({ positions, power }, period) => {
    const label = { symbol: 'linked', owner: '', period };
    const at = { position: new Int32Array(tree.controls.length), pGiven: new Int32Array(tree.inverters.length) };
    for (const c of links.taps) at.position[c] = addVariable(model, label, positions[2 * c], positions[2 * c + 1]);
    for (const g of links.batteries) at.pGiven[g] = addVariable(model, label, power[4 * g], power[4 * g + 1]);
    return at;
  });
  couplePeriods(model, tree, periods, { oneWay: false });
  for (const variable of model.variables) variable.cost *= weight;
  const variables = periods.map((at) => [
    ...links.taps.map((c) => at.position[c]),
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
  { engine: { effort } }: CoupledHorizon,
  model: Model,
): ReturnType<LinearProgram['solve']> {
  effort.spendOnSolve(5 * model.rows.length);
  program.load(model.variables, model.rows);
  return program.solve(effort.secondsLeft);
}
