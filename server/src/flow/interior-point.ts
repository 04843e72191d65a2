// A small dense primal-dual interior-point method, for a few smooth variables under many inequalities.

export interface SmoothProblem {
  measures: number;
  /** Computes every measure at a point; the first is the cost. False where they are not defined. */
  measure: (values: Float64Array, into: Float64Array) => boolean;
  inequalities: Inequality[];
  /** The cost's Hessian is taken as the sum of curvature[m] × ∇m ∇mᵀ over the measures. */
  curvature: Float64Array;
  /** Costs closer than this count as equal. */
  resolution: number;
}

/** sign × (measure − limit) ≤ 0. */
export interface Inequality {
  measure: number;
  sign: 1 | -1;
  limit: number;
  /** Its Hessian, in the manner of the cost's. */
  curves?: { measures: number[]; by: number };
  /** The size of its gradient, where that at the start would mislead. */
  scale?: number;
}

interface Barrier extends Inequality {
  /** The sign over the scale, so that every slack is a distance in the variables. */
  factor: number;
  slack: number;
  dual: number;
  slackStep: number;
  dualStep: number;
}

const MAX_STEPS = 60;
const DIFFERENCE = 1e-6;
const TO_BOUNDARY = 0.995;
const START = { slack: 0.02, complementarity: 0.003 };
const DONE = { violation: 1e-11, share: 1e-8 };

/** Returns the last point reached, which the caller must check. */
export function minimizeLocally(problem: SmoothProblem, start: Float64Array, shouldStop: () => boolean): Float64Array {
  const values = start.slice();
  const slopes = new Slopes(problem, values.length);
  if (!slopes.update(values)) return values;
  const costScale = Math.max(slopes.norm(0), problem.resolution) || 1;
  const barriers = startBarriers(problem, slopes);
  let centering = 0.3;
  let stalls = 0;
  for (let steps = 0; steps < MAX_STEPS && stalls < 4 && !shouldStop(); steps++) {
    const target = (centering * sumOf(barriers, (b) => b.slack * b.dual)) / barriers.length;
    const step = newtonStep(problem, slopes, barriers, costScale, target);
    if (!step) break;
    let [primal, dual] = [1, 1];
    for (const b of barriers) {
      b.slackStep = -(excess(b, slopes) + b.slack) - b.factor * slopes.along(b.measure, step);
      b.dualStep = target / b.slack - b.dual - (b.dual / b.slack) * b.slackStep;
      if (b.slackStep < 0) primal = Math.min(primal, (-TO_BOUNDARY * b.slack) / b.slackStep);
      if (b.dualStep < 0) dual = Math.min(dual, (-TO_BOUNDARY * b.dual) / b.dualStep);
    }
    const before = values.slice();
    const costBefore = slopes.at[0];
    for (let k = 0; k < values.length; k++) values[k] += primal * step[k];
    if (!slopes.update(values)) return before;
    let violation = 0;
    for (const b of barriers) {
      b.slack += primal * b.slackStep;
      b.dual += dual * b.dualStep;
      violation = Math.max(violation, b.sign * (slopes.at[b.measure] - b.limit));
    }
    const enough = Math.max(DONE.share * Math.abs(slopes.at[0]), problem.resolution / 10) || DONE.share;
    const remaining = costScale * sumOf(barriers, (b) => b.slack * b.dual) + Math.abs(slopes.at[0] - costBefore);
    if (violation <= DONE.violation && remaining <= enough) break;
    centering = Math.min(0.8, Math.max(0.02, (1 - Math.min(primal, dual)) ** 2));
    stalls = primal < 1e-3 ? stalls + 1 : 0;
  }
  return values;
}

function startBarriers({ inequalities }: SmoothProblem, slopes: Slopes): Barrier[] {
  return inequalities.flatMap(({ measure, sign, limit, curves, scale = slopes.norm(measure) }) => {
    // No variable acts on this one.
    if (scale < 1e-8) return [];
    const factor = sign / scale;
    const slack = Math.max(START.slack, factor * (limit - slopes.at[measure]));
    return [
      { measure, sign, limit, curves, factor, slack, dual: START.complementarity / slack, slackStep: 0, dualStep: 0 },
    ];
  });
}

function excess({ factor, measure, limit }: Barrier, slopes: Slopes): number {
  return factor * (slopes.at[measure] - limit);
}

function sumOf(barriers: readonly Barrier[], term: (barrier: Barrier) => number): number {
  return barriers.reduce((sum, barrier) => sum + term(barrier), 0);
}

function newtonStep(
  problem: SmoothProblem,
  slopes: Slopes,
  barriers: readonly Barrier[],
  costScale: number,
  target: number,
): Float64Array | undefined {
  const weights = problem.curvature.map((value) => value / costScale);
  const pulls = new Float64Array(problem.measures);
  pulls[0] = 1 / costScale;
  for (const b of barriers) {
    weights[b.measure] += (b.factor * b.factor * b.dual) / b.slack;
    pulls[b.measure] += (b.factor * (target + b.dual * (excess(b, slopes) + b.slack))) / b.slack;
    if (b.curves) for (const measure of b.curves.measures) weights[measure] += b.factor * b.dual * b.curves.by;
  }
  const { count, rows } = slopes;
  const matrix = new Float64Array(count * count);
  const step = new Float64Array(count);
  for (let m = 0; m < problem.measures; m++) {
    if (weights[m] === 0 && pulls[m] === 0) continue;
    const row = m * count;
    for (let a = 0; a < count; a++) {
      step[a] -= pulls[m] * rows[row + a];
      const weighted = weights[m] * rows[row + a];
      if (weighted !== 0) for (let b = 0; b <= a; b++) matrix[a * count + b] += weighted * rows[row + b];
    }
  }
  return solveSymmetric(matrix, step) ? step : undefined;
}

/** Cholesky's method on the lower triangle, in place. A direction that nothing acts on gets no step. */
function solveSymmetric(matrix: Float64Array, vector: Float64Array): boolean {
  const n = vector.length;
  for (let a = 0; a < n; a++) {
    const diagonal = matrix[a * n + a];
    for (let b = 0; b <= a; b++) {
      let sum = matrix[a * n + b];
      for (let k = 0; k < b; k++) sum -= matrix[a * n + k] * matrix[b * n + k];
      matrix[a * n + b] = a > b ? sum / matrix[b * n + b] : sum > 1e-15 * diagonal ? Math.sqrt(sum) : 1e100;
    }
    for (let k = 0; k < a; k++) vector[a] -= matrix[a * n + k] * vector[k];
    vector[a] /= matrix[a * n + a];
  }
  for (let a = n - 1; a >= 0; a--) {
    for (let k = a + 1; k < n; k++) vector[a] -= matrix[k * n + a] * vector[k];
    vector[a] /= matrix[a * n + a];
  }
  return vector.every(Number.isFinite);
}

/** The measures at a point and their gradients, by finite differences. */
class Slopes {
  readonly at: Float64Array;
  readonly rows: Float64Array;
  private readonly moved: Float64Array;

  constructor(
    private readonly problem: SmoothProblem,
    readonly count: number,
  ) {
    this.at = new Float64Array(problem.measures);
    this.moved = new Float64Array(problem.measures);
    this.rows = new Float64Array(problem.measures * count);
  }

  update(values: Float64Array): boolean {
    const { at, moved, rows, count, problem } = this;
    if (!problem.measure(values, at)) return false;
    for (let k = 0; k < count; k++) {
      if (!problem.measure(values.with(k, values[k] + DIFFERENCE), moved)) return false;
      for (let m = 0; m < at.length; m++) rows[m * count + k] = (moved[m] - at[m]) / DIFFERENCE;
    }
    return true;
  }

  along(measure: number, direction: Float64Array): number {
    let sum = 0;
    for (let k = 0; k < this.count; k++) sum += this.rows[measure * this.count + k] * direction[k];
    return sum;
  }

  norm(measure: number): number {
    return Math.sqrt(this.along(measure, this.rows.subarray(measure * this.count)));
  }
}
