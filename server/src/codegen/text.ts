// The model as equations to read beside the paper.
import type { HorizonModel } from '../engine/lp/horizon-model.js';
import type { Affine, Cone, Label, QuadraticRow, Row, Variable } from '../engine/lp/model.js';
import { sectionOf, SECTIONS } from './glossary.js';
import { rounded, signed, summandsOf, wrapped, type Summand } from './layout.js';
import { quoted } from './names.js';
import { preamble } from './preamble.js';

const BOUND_EQUATIONS = new Map([
  ['v', '6c'],
  ['t', '6b, 6i'],
]);
const MARGIN = 11;

interface Part {
  sections: (Row | Cone)[][];
  variables: number[];
}

export function* textLines(horizon: HorizonModel): Generator<string> {
  const { model, periods } = horizon;
  const names = namesOf(horizon);
  yield* preamble(horizon);
  yield '';
  const followsPaper = horizon.kind !== 'circuit';
  yield `${followsPaper ? "Numbers in parentheses are the paper's equations. " : ''}Coefficients are rounded to six digits.`;

  const costs = model.variables.flatMap(({ cost }, i): Summand[] => (cost === 0 ? [] : [[cost, names[i]]]));
  yield* heading('Minimize', '=');
  yield* equation(followsPaper ? '6a' : undefined, sum(costs, model.constant));

  for (const [index, { sections, variables }] of partsOf(horizon).entries()) {
    if (variables.length === 0 && sections.every((section) => section.length === 0)) continue;
    const period = index < periods.length ? `Period ${index + 1}` : 'All periods together';
    yield* heading(periods.length > 1 ? period : 'Subject to', '=');
    for (const [s, constraints] of sections.entries()) {
      if (constraints.length > 0) yield* heading(SECTIONS[s], '-');
      for (const each of constraints) {
        yield* equation(each.equation, 'terms' in each ? rowPieces(each, names) : conePieces(each, names));
      }
    }
    if (variables.length > 0) yield* heading('Bounds', '-');
    for (const i of variables) {
      const variable = model.variables[i];
      yield* equation(followsPaper ? BOUND_EQUATIONS.get(variable.label.symbol) : undefined, [
        boundsOf(variable, names[i]),
      ]);
    }
  }
}

/** One part for each period, and a last for what spans them. */
function partsOf({ model, periods }: HorizonModel): Part[] {
  const newPart = (): Part => ({ sections: SECTIONS.map(() => []), variables: [] });
  const parts = Array.from({ length: periods.length + 1 }, newPart);
  const partOf = ({ period }: Label): Part => parts[period ?? periods.length];
  model.variables.forEach(({ label }, i) => partOf(label).variables.push(i));
  for (const each of [...model.rows, ...(model.quadratics ?? []), ...model.cones])
    partOf(each.label).sections[sectionOf(each.label.symbol)].push(each);
  return parts;
}

/** Such as v[4], z[T1,-3] and P["Main St"]@12. Where a source and a branch share a name, the later gets a prime. */
function namesOf({ model, periods }: HorizonModel): string[] {
  const taken = new Set<string>();
  return model.variables.map(({ label: { symbol, owner, phase, part, period } }) => {
    const element = /^[\p{L}\p{N}_.-]+$/u.test(owner) ? owner : quoted(owner);
    const when = period === undefined || periods.length === 1 ? '' : `@${period + 1}`;
    const subscript = `[${[element, phase, part].filter((each) => each !== undefined).join()}]${when}`;
    while (taken.has(symbol + subscript)) symbol += "'";
    taken.add(symbol + subscript);
    return symbol + subscript;
  });
}

function heading(title: string, rule: string): string[] {
  return ['', title, rule.repeat(title.length)];
}

function equation(number: string | undefined, pieces: string[]): Iterable<string> {
  return wrapped(pieces, (number ? `  (${number})` : '').padEnd(MARGIN), ' '.repeat(MARGIN + 2));
}

function sum(summands: Summand[], constant: number): string[] {
  return signed(constant !== 0 || summands.length === 0 ? [...summands, [constant, '']] : summands, rounded);
}

function rowPieces(
  { terms, low, high, products = [] }: Row & Partial<QuadraticRow>,
  names: readonly string[],
): string[] {
  const quadratic = products.map(([k, x, y]): Summand => [k, x === y ? `${names[x]}²` : `${names[x]} · ${names[y]}`]);
  const pieces = sum([...summandsOf(terms, names), ...quadratic], 0);
  if (low === high) return [...pieces, `= ${rounded(low)}`];
  if (high === Infinity) return [...pieces, `≥ ${rounded(low)}`];
  return [...(low > -Infinity ? [`${rounded(low)} ≤`] : []), ...pieces, `≤ ${rounded(high)}`];
}

function conePieces({ squares, left, right }: Cone, names: readonly string[]): string[] {
  const factor = (expression: Affine): string => {
    const text = sum(summandsOf(expression, names), expression.constant).join(' ');
    return names[expression.variables[0]] === text || expression.variables.length === 0 ? text : `(${text})`;
  };
  const factors = [left, right].map(factor).filter((text) => text !== '1');
  return [...squares.map((square, i) => `${i > 0 ? '+ ' : ''}${factor(square)}²`), `≤ ${factors.join(' · ') || 1}`];
}

function boundsOf({ low, high, integer }: Variable, name: string): string {
  if (low === high) return `${name} = ${rounded(low)}`;
  if (integer) return `${name} ∈ {${low}, ${high > low + 1 ? '…, ' : ''}${high}}`;
  if (high === Infinity) return low === -Infinity ? `${name} is free` : `${name} ≥ ${rounded(low)}`;
  return `${low > -Infinity ? `${rounded(low)} ≤ ` : ''}${name} ≤ ${rounded(high)}`;
}
