// Free-format MPS, with each quadratic constraint in a QCMATRIX section.
import type { HorizonModel } from '../engine/lp/horizon-model.js';
import type { Variable } from '../engine/lp/model.js';
import { commented, preamble } from './preamble.js';
import { QuadraticProgram } from './quadratic.js';

const OBJECTIVE = 'objective';
const SENSES = { '<=': 'L', '=': 'E', '>=': 'G' };

/** Fields this wide never fall in the columns of fixed-format MPS, which a reader might otherwise take them for. */
const field = (name: string): string => name.padEnd(16);
const entry = (first: string, second: string, value: number | string): string =>
  `    ${field(first)} ${field(second)} ${value}`;

export function* mpsLines(horizon: HorizonModel): Generator<string> {
  const program = new QuadraticProgram(horizon);
  const { identifiers, variables, names, constraints } = program;
  yield* commented('*', preamble(horizon, identifiers));
  yield 'NAME          feeder';

  yield 'ROWS';
  yield ` N  ${OBJECTIVE}`;
  for (const { name, sense } of constraints) yield ` ${SENSES[sense]}  ${name}`;

  yield 'COLUMNS';
  yield* columnLines(program);

  yield 'RHS';
  for (const { name, value } of constraints) if (value !== 0) yield entry('RHS', name, value);

  yield 'BOUNDS';
  for (const [i, variable] of variables.entries()) yield* boundLines(variable, names[i]);

  for (const { name, products } of constraints) {
    if (!products) continue;
    yield `QCMATRIX   ${name}`;
    for (const [k, x, y] of products) {
      // The matrix is symmetric, and both halves are listed.
      yield entry(names[x], names[y], x === y ? k : k / 2);
      if (x !== y) yield entry(names[y], names[x], k / 2);
    }
  }
  yield 'ENDATA';
}

function* columnLines(program: QuadraticProgram): Generator<string> {
  const { variables, names, constraints } = program;
  const { starts, rows, values } = byColumn(program);
  let isInteger = false;
  const marker = (): string => entry('MARKER', "'MARKER'", isInteger ? "'INTEND'" : "'INTORG'");
  for (const [i, { cost, integer }] of variables.entries()) {
    if (integer !== isInteger) yield marker();
    isInteger = integer;
    // A column exists only if it has an entry.
    if (cost !== 0 || starts[i] === starts[i + 1]) yield entry(names[i], OBJECTIVE, cost);
    for (let n = starts[i]; n < starts[i + 1]; n++) yield entry(names[i], constraints[rows[n]].name, values[n]);
  }
  if (isInteger) yield marker();
}

/** Column i's entries are those from starts[i] up to starts[i + 1]. */
function byColumn({ variables, constraints }: QuadraticProgram): {
  starts: Int32Array;
  rows: Int32Array;
  values: Float64Array;
} {
  const starts = new Int32Array(variables.length + 1);
  for (const { terms } of constraints) for (const variable of terms.variables) starts[variable + 1]++;
  for (let i = 0; i < variables.length; i++) starts[i + 1] += starts[i];
  const next = starts.slice();
  const [rows, values] = [new Int32Array(starts[variables.length]), new Float64Array(starts[variables.length])];
  constraints.forEach(({ terms }, row) =>
    terms.variables.forEach((variable, n) => {
      rows[next[variable]] = row;
      values[next[variable]++] = terms.coefficients[n];
    }),
  );
  return { starts, rows, values };
}

/** The lower bound comes first: after a lone negative upper bound, readers differ on what it is. */
function boundLines({ low, high }: Variable, name: string): string[] {
  const line = (type: string, value?: number): string =>
    ` ${type} ${field('BOUND')} ${value === undefined ? name : `${field(name)} ${value}`}`;
  if (low === high) return [line('FX', low)];
  if (high === Infinity) return [low === -Infinity ? line('FR') : line('LO', low)];
  return [low === -Infinity ? line('MI') : line('LO', low), line('UP', high)];
}
