// A mixed-integer second-order cone program as plain data. HiGHS solves the same object that the exporters write.

/** What a variable, row or cone is, and whose. The names are the user's, and not yet safe for any format. */
export interface Label {
  symbol: string;
  /** The bus, branch or device that it belongs to. */
  owner: string;
  phase?: string;
  /** Tells apart several of a kind with one owner: a tap position, a branch's inner node, an envelope's side. */
  part?: number;
  /** Counted from 0. Absent for what spans the horizon. */
  period?: number;
}

export interface Variable {
  label: Label;
  low: number;
  high: number;
  cost: number;
  integer: boolean;
}

/** The sum of coefficients[i] × variables[i], and a constant. No variable stands twice. */
export interface Affine {
  variables: number[];
  coefficients: number[];
  constant: number;
}

/** low ≤ terms ≤ high. The terms' constant is 0. */
export interface Row {
  label: Label;
  /** The paper's number for it, such as "2b", where it has one. */
  equation?: string;
  terms: Affine;
  low: number;
  high: number;
}

export type Product = [coefficient: number, first: number, second: number];

/** low ≤ terms + products ≤ high. It need not be convex, so only other solvers take it. */
export interface QuadraticRow extends Row {
  products: Product[];
}

/** The sum of the squares ≤ left × right, where both factors are never negative. */
export interface Cone {
  label: Label;
  equation?: string;
  squares: Affine[];
  left: Affine;
  right: Affine;
}

export interface Model {
  variables: Variable[];
  rows: Row[];
  cones: Cone[];
  quadratics?: QuadraticRow[];
  /** The objective is this and the variables' costs. It is minimised. */
  constant: number;
}

export type Term = [coefficient: number, variable: number];

export function emptyModel(): Model {
  return { variables: [], rows: [], cones: [], constant: 0 };
}

export function addVariable(model: Model, label: Label, low: number, high: number, integer = false): number {
  return model.variables.push({ label, low, high, cost: 0, integer }) - 1;
}

export function addRow(
  model: Model,
  label: Label,
  equation: string | undefined,
  terms: Term[],
  low: number,
  high: number,
): void {
  model.rows.push({ label, equation, terms: affine(terms), low, high });
}

export function affine(terms: readonly Term[], constant = 0): Affine {
  const variables: number[] = [];
  const coefficients: number[] = [];
  for (const [coefficient, variable] of terms) {
    if (coefficient === 0) continue;
    variables.push(variable);
    coefficients.push(coefficient);
  }
  return { variables, coefficients, constant };
}

export function only(variable: number): Affine {
  return { variables: [variable], coefficients: [1], constant: 0 };
}

export function constant(value: number): Affine {
  return { variables: [], coefficients: [], constant: value };
}

export function valueOf({ variables, coefficients, constant }: Affine, values: ArrayLike<number>): number {
  let sum = constant;
  for (let i = 0; i < variables.length; i++) sum += coefficients[i] * values[variables[i]];
  return sum;
}
