// The model as LP and MPS files hold it: named columns, and constraints with one sense and perhaps a quadratic part.
import type { HorizonModel } from '../engine/lp/horizon-model.js';
import {
  affine,
  type Affine,
  type Cone,
  type Label,
  type Model,
  type Product,
  type Row,
  type Term,
  type Variable,
} from '../engine/lp/model.js';
import { Identifiers } from './names.js';
import { weightOf } from './scaling.js';

export interface Constraint {
  name: string;
  terms: Affine;
  products?: Product[];
  sense: '<=' | '=' | '>=';
  value: number;
}

export class QuadraticProgram {
  readonly identifiers: Identifiers;
  /** The model's variables, then those that the constant and the cones need. */
  readonly variables: Variable[];
  readonly names: string[];
  readonly constraints: Constraint[] = [];
  private readonly model: Model;

  constructor(horizon: HorizonModel) {
    const { model } = horizon;
    this.model = model;
    this.identifiers = new Identifiers(horizon);
    this.variables = model.variables.slice();
    // Gurobi loses a bare constant in an LP file's objective, so it is the cost of a variable that is fixed at 1.
    const one = { label: { symbol: 'one', owner: 'objective' }, low: 1, high: 1, cost: model.constant, integer: false };
    if (model.constant !== 0) this.variables.push(one);
    this.names = this.variables.map(({ label }) => this.identifiers.take(label));
    for (const row of model.rows) this.addRow(row);
    for (const row of model.quadratics ?? []) this.addRow(row, row.products);
    for (const cone of model.cones) this.addCone(cone);
  }

  private addRow({ label, terms, low, high }: Row, products?: Product[]): void {
    if (low === high) return this.add(label, terms, '=', low, products);
    if (low > -Infinity) this.add(label, terms, '>=', low, products);
    if (high < Infinity) this.add(label, terms, '<=', high, products);
  }

  private add(label: Label, terms: Affine, sense: Constraint['sense'], value: number, products?: Product[]): void {
    this.constraints.push({ name: this.identifiers.take(label), terms, products, sense, value });
  }

  /**
   * Solvers know a constraint to be convex only in two shapes: squares of variables below a linear term, and squares
   * of variables below the product of two variables that are not negative, with nothing else beside them.
   */
  private addCone(cone: Cone): void {
    const { label, squares, left, right } = cone;
    const weight = weightOf(this.model, cone);
    const products = squares.map((square, i): Product => {
      const [k, variable] = this.asTerm(square, label, `x${i + 1}`, -Infinity);
      return [weight * k * k, variable, variable];
    });
    const [fixed, other] = left.variables.length === 0 ? [left, right] : [right, left];
    if (fixed.variables.length === 0) {
      const k = weight * fixed.constant;
      const terms = affine(other.variables.map((variable, i) => [-k * other.coefficients[i], variable]));
      return this.add(label, terms, '<=', k * other.constant, products);
    }
    const [[a, y], [b, z]] = [this.asTerm(left, label, 'y', 0), this.asTerm(right, label, 'z', 0)];
    this.add(label, affine([]), '<=', 0, [...products, [-weight * a * b, y, z]]);
  }

  /** A multiple of one variable, which is a new one if the expression is anything more. */
  private asTerm(expression: Affine, cone: Label, role: string, low: number): Term {
    const { variables, coefficients, constant } = expression;
    if (variables.length === 1 && constant === 0) return [coefficients[0], variables[0]];
    const label = { ...cone, symbol: `${cone.symbol}_${role}` };
    const range = variables.length === 0 ? { low: constant, high: constant } : { low, high: Infinity };
    const variable = this.variables.push({ label, ...range, cost: 0, integer: false }) - 1;
    this.names.push(this.identifiers.take(label));
    if (variables.length > 0) {
      const terms = affine([[1, variable], ...variables.map((each, i): Term => [-coefficients[i], each])]);
      this.add({ ...label, symbol: `define_${label.symbol}` }, terms, '=', constant);
    }
    return [1, variable];
  }
}
