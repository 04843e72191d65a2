// Real and complex expressions in a model's variables, of at most the second degree.
import { affine, type Label, type Model, type Product, type Term } from './model.js';

type Monomial = [coefficient: number, ...variables: number[]];

export type Polynomial = readonly Monomial[];

export interface ComplexPolynomial {
  re: Polynomial;
  im: Polynomial;
}

export const fixed = (value: number): Polynomial => [[value]];
export const ofVariable = (variable: number): Polynomial => [[1, variable]];

export function sum(...parts: Polynomial[]): Polynomial {
  return parts.flat();
}

export function multiple(factor: number, polynomial: Polynomial): Polynomial {
  return factor === 0 ? [] : polynomial.map(([k, ...variables]) => [factor * k, ...variables]);
}

export function product(a: Polynomial, b: Polynomial): Polynomial {
  return a.flatMap(([k, ...ofA]) => b.map(([l, ...ofB]): Monomial => [k * l, ...ofA, ...ofB]));
}

export function complexSum(...parts: ComplexPolynomial[]): ComplexPolynomial {
  return { re: parts.flatMap(({ re }) => re), im: parts.flatMap(({ im }) => im) };
}

export function complexMultiple(factor: { re: number; im: number }, { re, im }: ComplexPolynomial): ComplexPolynomial {
  return {
    re: sum(multiple(factor.re, re), multiple(-factor.im, im)),
    im: sum(multiple(factor.re, im), multiple(factor.im, re)),
  };
}

export function realMultiple(factor: number | Polynomial, { re, im }: ComplexPolynomial): ComplexPolynomial {
  const by = typeof factor === 'number' ? fixed(factor) : factor;
  return { re: product(by, re), im: product(by, im) };
}

/** The first times the conjugate of the second: a power, from a voltage and a current. */
export function timesConjugate(a: ComplexPolynomial, b: ComplexPolynomial): ComplexPolynomial {
  return {
    re: sum(product(a.re, b.re), product(a.im, b.im)),
    im: sum(product(a.im, b.re), multiple(-1, product(a.re, b.im))),
  };
}

export function squaredSize(value: ComplexPolynomial): Polynomial {
  return timesConjugate(value, value).re;
}

/** Adds low ≤ polynomial ≤ high, as a linear row if it is one. */
export function constrain(model: Model, label: Label, polynomial: Polynomial, low: number, high = low): void {
  const merged = new Map<string, Monomial>();
  for (const [k, ...variables] of polynomial) {
    const key = variables.sort((a, b) => a - b).join();
    merged.set(key, [(merged.get(key)?.[0] ?? 0) + k, ...variables]);
  }
  const monomials = [...merged.values()].filter(([k]) => k !== 0);
  if (monomials.some(({ length }) => length > 3)) throw new Error(`${label.symbol} is not quadratic.`);
  const offset = merged.get('')?.[0] ?? 0;
  const terms = affine(monomials.filter(({ length }) => length === 2).map(([k, x]): Term => [k, x]));
  const products = monomials.filter(({ length }) => length === 3).map(([k, x, y]): Product => [k, x, y]);
  const row = { label, terms, low: low - offset, high: high - offset };
  if (products.length > 0) (model.quadratics ??= []).push({ ...row, products });
  else if (terms.variables.length > 0 || row.low > 0 || row.high < 0) model.rows.push(row);
}
