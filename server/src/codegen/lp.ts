// The LP format, in the part of it that CPLEX, Gurobi and SCIP share.
import type { HorizonModel } from '../engine/lp/horizon-model.js';
import type { Variable } from '../engine/lp/model.js';
import { signed, summandsOf, wrapped, type Summand } from './layout.js';
import { commented, preamble } from './preamble.js';
import { QuadraticProgram, type Constraint } from './quadratic.js';

export function* lpLines(horizon: HorizonModel): Generator<string> {
  const { identifiers, variables, names, constraints } = new QuadraticProgram(horizon);
  yield* commented('\\', preamble(horizon, identifiers));

  const costs = variables.flatMap(({ cost }, i): Summand[] => (cost === 0 ? [] : [[cost, names[i]]]));
  if (costs.length === 0) costs.push([0, names[0]]);
  yield 'Minimize';
  yield* statement(['objective:', ...signed(costs)]);

  yield 'Subject To';
  for (const constraint of constraints) yield* statement(piecesOf(constraint, names));

  yield 'Bounds';
  for (const [i, variable] of variables.entries()) yield ` ${boundsOf(variable, names[i])}`;

  const integers = names.filter((_, i) => variables[i].integer);
  if (integers.length > 0) yield 'Generals';
  yield* wrapped(integers, ' ', ' ');
  yield 'End';
}

const statement = (pieces: string[]): Iterable<string> => wrapped(pieces, ' ', '   ');

function piecesOf({ name, terms, products, sense, value }: Constraint, names: readonly string[]): string[] {
  const pieces = [`${name}:`, ...signed(summandsOf(terms, names))];
  if (products) {
    const summands = products.map(([k, x, y]): Summand => [
      k,
      x === y ? `${names[x]} ^2` : `${names[x]} * ${names[y]}`,
    ]);
    pieces.push(pieces.length > 1 ? '+ [' : '[', ...signed(summands), ']');
  }
  pieces.push(`${sense} ${value}`);
  return pieces;
}

/** Both ends are always stated, since the format's own lower bound is 0. */
function boundsOf({ low, high }: Variable, name: string): string {
  if (low === high) return `${name} = ${low}`;
  if (high === Infinity) return low === -Infinity ? `${name} free` : `${name} >= ${low}`;
  return `${low === -Infinity ? '-inf' : low} <= ${name} <= ${high}`;
}
