// A Python script: the model as tables, and the few lines that hand them to CVXPY.
import type { HorizonModel } from '../engine/lp/horizon-model.js';
import type { Affine, Cone, Model } from '../engine/lp/model.js';
import { CVXPY_HEAD, CVXPY_MAIN } from './cvxpy-script.js';
import { Identifiers, quoted } from './names.js';
import { commented, preamble } from './preamble.js';
import { sizeOf, weightOf } from './scaling.js';

const number = (value: number): string => String(value).replace('Infinity', 'inf');

export function* cvxpyLines(horizon: HorizonModel): Generator<string> {
  const { devices, model } = horizon;
  const identifiers = new Identifiers(horizon);
  const names = model.variables.map(({ label }) => `"${identifiers.take(label)}"`);
  const sum = ({ variables, coefficients, constant }: Affine): string => {
    const entries = variables.map((variable, i) => `${names[variable]}: ${coefficients[i]}`);
    return `{${(constant === 0 ? entries : [...entries, `ONE: ${constant}`]).join(', ')}}`;
  };
  const entry = (fields: string[], equation?: string): string =>
    `    (${fields.join(', ')}),${equation ? `  # (${equation})` : ''}`;

  yield* commented('#', preamble(horizon, identifiers));
  yield* CVXPY_HEAD.split('\n');
  yield `BASE_KVA = ${devices.baseKva}`;
  yield `OBJECTIVE_CONSTANT = ${model.constant}`;

  yield* ['', '# name, low, high, cost, is integer', 'VARIABLES = ['];
  for (const [i, { low, high, cost, integer }] of model.variables.entries()) {
    yield entry([names[i], number(low), number(high), number(cost), integer ? 'True' : 'False']);
  }

  yield* [']', '', '# name, low, sum, high', 'ROWS = ['];
  for (const { label, equation, terms, low, high } of model.rows) {
    yield entry([`"${identifiers.take(label)}"`, number(low), sum(terms), number(high)], equation);
  }

  yield* [']', '', '# name, squares, left, right, weight, balance: the sum of the squares is at most left * right.'];
  yield* ["# The weight and the balance change only how the solver's tolerances apply.", 'CONES = ['];
  for (const cone of model.cones) {
    const { label, equation, squares, left, right } = cone;
    const fields = [`[${squares.map(sum).join(', ')}]`, sum(left), sum(right), ...scalingOf(model, cone).map(number)];
    yield entry([`"${identifiers.take(label)}"`, ...fields], equation);
  }

  yield* [']', '', '# For each period: kind, the name in the feeder, and the variables that hold its setting.'];
  yield 'SETTINGS = [';
  for (const { position, pGiven, qGiven, source } of horizon.periods) {
    yield '    [';
    for (const c of devices.controlsAsWritten) {
      const { kind, name } = devices.controls[c];
      yield `    ${entry([`"${kind}"`, quoted(name), `[${names[position[c]]}]`])}`;
    }
    for (const [g, { kind, name }] of devices.inverters.entries()) {
      yield `    ${entry([`"${kind}"`, quoted(name), `[${names[pGiven[g]]}, ${names[qGiven[g]]}]`])}`;
    }
    for (const [s, { element }] of devices.adjustableSources.entries()) {
      yield `    ${entry(['"source"', quoted(element.bus), `[${names[source[s]]}]`])}`;
    }
    yield '    ],';
  }
  yield ']';
  yield* CVXPY_MAIN.split('\n');
}

/** The weight and the balance. In the shape that CVXPY gives a product of variables, SCIP stalls if it is magnified. */
function scalingOf(model: Model, cone: Cone): number[] {
  const { left, right } = cone;
  if (left.variables.length > 0 && right.variables.length > 0) return [1, 1];
  const balance = Math.sqrt(sizeOf(model, right) / sizeOf(model, left));
  return [weightOf(model, cone), Math.min(1e3, Number(`1e${Math.round(Math.log10(balance))}`))];
}
