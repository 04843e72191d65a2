// Readers of LP and MPS files, written from the formats' descriptions. They share nothing with the writers.

/** Each key is a variable, two variables with a space between them, or '' for a constant. */
export type Polynomial = Map<string, number>;

export interface Program {
  objective: Polynomial;
  rows: Map<string, { terms: Polynomial; sense: string; value: number }>;
  bounds: Map<string, [number, number]>;
  integers: Set<string>;
}

const empty = (): Program => ({ objective: new Map(), rows: new Map(), bounds: new Map(), integers: new Set() });

function add(terms: Polynomial, names: string[], coefficient: number) {
  const key = names.toSorted().join(' ');
  if (coefficient !== 0) terms.set(key, (terms.get(key) ?? 0) + coefficient);
}

function polynomial(text: string): Polynomial {
  const terms: Polynomial = new Map();
  for (const term of ` ${text.replace(/(\+ )?\[/, '+').replace(']', '')}`.split(/\s(?=[+-]\s)/)) {
    let coefficient = 1;
    const names: string[] = [];
    for (const token of term.split(/\s+/).filter((each) => !['', '+', '*'].includes(each))) {
      if (token === '-') coefficient = -1;
      else if (token === '^2') names.push(names[0]);
      else if (/^\d/.test(token)) coefficient *= Number(token);
      else names.push(token);
    }
    if (/\w/.test(term)) add(terms, names, coefficient);
  }
  return terms;
}

export function readLp(text: string): Program {
  const program = empty();
  const [before, objective, rows, bounds, integers] = text
    .replace(/\\.*/g, '')
    .split(/^(?:Minimize|Subject To|Bounds|Generals|End)$/m);
  if (before.trim()) throw new Error(`Text outside a comment: ${before}`);
  program.objective = polynomial(objective.split(':')[1]);
  for (const [, name, terms, sense, value] of rows.matchAll(/(\S+):([^<=>]*)([<>]?=) (\S+)/g)) {
    if (program.rows.has(name)) throw new Error(`${name} stands twice`);
    program.rows.set(name, { terms: polynomial(terms), sense, value: Number(value) });
  }
  for (const line of bounds.trim().split('\n')) {
    const words = line.trim().replace('inf <', 'Infinity <').split(' ');
    const [name, value] = [words.length === 5 ? words[2] : words[0], Number(words.at(-1))];
    if (program.bounds.has(name)) throw new Error(`${name} stands twice`);
    const ranges = { free: [-Infinity, Infinity], '=': [value, value], '>=': [value, Infinity] };
    program.bounds.set(name, words.length === 5 ? [Number(words[0]), value] : ranges[words[1]]);
  }
  program.integers = new Set(integers.match(/\S+/g));
  return program;
}

export function readMps(text: string): Program {
  const program = empty();
  let [section, isInteger] = [[''], false];
  const termsOf = (row: string) => (row === 'objective' ? program.objective : program.rows.get(row).terms);
  for (const line of text.split('\n').filter((each) => each && each[0] !== '*')) {
    const [a, b, c, d] = line.trim().split(/ +/);
    if (line[0] !== ' ') section = [a, b];
    else if (section[0] === 'ROWS') {
      if (a !== 'N') program.rows.set(b, { terms: new Map(), sense: { L: '<=', E: '=', G: '>=' }[a], value: 0 });
    } else if (b === "'MARKER'") isInteger = c === "'INTORG'";
    else if (section[0] === 'COLUMNS') {
      add(termsOf(b), [a], Number(c));
      program.bounds.set(a, [0, Infinity]);
      if (isInteger) program.integers.add(a);
    } else if (section[0] === 'RHS') {
      if (b === 'objective') add(program.objective, [], -Number(c));
      else program.rows.get(b).value = Number(c);
    } else if (section[0] === 'BOUNDS') {
      const range = program.bounds.get(c);
      if (a !== 'UP') range[0] = a === 'FR' || a === 'MI' ? -Infinity : Number(d);
      if (a === 'UP' || a === 'FX') range[1] = Number(d);
    } else if (section[0] === 'QCMATRIX') add(termsOf(section[1]), [a, b], Number(c));
    else throw new Error(`Not MPS: ${line}`);
  }
  return program;
}

export const factorsOf = (key: string) => (key ? key.split(' ') : []);

export function valueOf(terms: Polynomial, point: Map<string, number>): number {
  let sum = 0;
  for (const [key, k] of terms) sum += factorsOf(key).reduce((product, name) => product * point.get(name), k);
  return sum;
}

/** The rows and bounds that the point breaks. */
export function brokenBy({ rows, bounds, integers }: Program, point: Map<string, number>): string[] {
  const broken = [...integers].filter((name) => !Number.isInteger(point.get(name)));
  for (const [name, { terms, sense, value }] of rows) {
    const excess = valueOf(terms, point) - value;
    if (!((sense === '>=' || excess < 1e-7) && (sense === '<=' || excess > -1e-7))) broken.push(name);
  }
  for (const [name, [low, high]] of bounds) {
    if (!(point.get(name) > low - 1e-8 && point.get(name) < high + 1e-8)) broken.push(name);
  }
  return broken;
}

/** Newton's method for the variables that are not `known`, on the equations and on the cones that AC makes tight. */
export function complete({ rows, bounds }: Program, known: Map<string, number>): Map<string, number> {
  const unknown = [...bounds.keys()].filter((name) => !known.has(name));
  const columnOf = new Map(unknown.map((name, column) => [name, column]));
  const point = new Map([...known, ...unknown.map((name) => [name, /^[PQl]_/.test(name) ? 0 : 1] as const)]);
  const equations = [...rows].filter(
    ([name, { sense }]) => sense === '=' || /^(current|deviation|input|output)_(?!envelope)/.test(name),
  );
  for (let step = 0; step < 8; step++) {
    const matrix = equations.map(([, { terms, value }]) => {
      const row = new Float64Array(unknown.length + 1);
      for (const [key, k] of terms) {
        factorsOf(key).forEach((name, i, names) => {
          if (columnOf.has(name)) row[columnOf.get(name)] += k * (names.length > 1 ? point.get(names[1 - i]) : 1);
        });
      }
      row[unknown.length] = value - valueOf(terms, point);
      return row;
    });
    eliminate(matrix, unknown.length).forEach((change, i) => point.set(unknown[i], point.get(unknown[i]) + change));
  }
  return point;
}

/** Gauss and Jordan. Rows beyond the `count` that are needed are left out. */
function eliminate(matrix: Float64Array[], count: number): number[] {
  for (let c = 0; c < count; c++) {
    for (let r = c + 1; r < matrix.length; r++) {
      if (Math.abs(matrix[r][c]) > Math.abs(matrix[c][c])) [matrix[r], matrix[c]] = [matrix[c], matrix[r]];
    }
    for (const row of matrix) {
      const k = row === matrix[c] ? 0 : row[c] / matrix[c][c];
      if (k !== 0) for (let i = c; i <= count; i++) row[i] -= k * matrix[c][i];
    }
  }
  return matrix.slice(0, count).map((row, c) => row[count] / row[c]);
}
