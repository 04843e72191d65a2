import type { Affine, Cone, Model } from '../engine/lp/model.js';

/**
 * The size to which a cone's two sides are brought, and the most that they are magnified for it. Much more asks for
 * digits that a solver's linear programs do not have, and SCIP then branches for ever over the last of them.
 */
const TARGET = 10;
const LARGEST_WEIGHT = 1e3;

/** The most that a cone's factor can be, or 1 where its bounds do not tell. */
export function sizeOf({ variables }: Model, factor: Affine): number {
  const most = factor.variables.reduce(
    (sum, variable, i) => sum + factor.coefficients[i] * variables[variable].high,
    factor.constant,
  );
  return most > 0 && most < Infinity ? most : 1;
}

/**
 * A power of ten to multiply a cone by. Solvers let a constraint be broken by about 1e-6, which is all of the squared
 * current in a lightly loaded branch.
 */
export function weightOf(model: Model, { left, right }: Cone): number {
  const size = sizeOf(model, left) * sizeOf(model, right);
  return Math.min(LARGEST_WEIGHT, 10 ** Math.max(0, Math.round(Math.log10(TARGET / size))));
}
