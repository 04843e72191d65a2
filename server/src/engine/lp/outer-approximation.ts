// HiGHS has no cones, so each is replaced by tangent cuts, added where a solution leaves it.
// The cuts lie outside the cones: the linear program's bound is a bound of the cone model.
import type { Effort } from '../core/effort.js';
import { CONE_RESOLUTION } from '../core/tolerances.js';
import type { Basis, LinearProgram, LinearRow, LinearSolution } from './highs.js';
import { affine, emptyModel, valueOf, type Affine, type Cone, type Model } from './model.js';

/** left ≥ Σ 2 gᵢ sᵢ − (Σ gᵢ²) right, which touches the cone where sᵢ / right = gᵢ. */
interface Cut {
  cone: number;
  slopes: number[];
  /** How many loads in a row have found it slack. */
  idle: number;
}

const MAX_IDLE = 6;
const NETWORK_SYMBOLS = new Set(['v', 'P', 'Q', 'l']);
const NETWORK_EQUATIONS = new Set<string | undefined>(['2b', '2c', '2d']);

export class OuterApproximation {
  model: Model = emptyModel();
  private cuts: Cut[] = [];
  /** The optimal basis, while the program is borrowed for other objectives. */
  private keptBasis?: Basis;

  constructor(
    private readonly program: LinearProgram,
    private readonly effort: Effort,
  ) {}

  /** Starts afresh, with a cut on each cone at `point`, from the basis of a power flow. */
  start(model: Model, point: Float64Array): void {
    this.model = model;
    this.keptBasis = undefined;
    const cuts = (this.cuts = model.cones.map((cone, index) => cutAt(cone, index, point)));
    const { variables, rows, cones } = model;
    this.pass({
      variableIsBasic: (index) => NETWORK_SYMBOLS.has(variables[index].label.symbol),
      rowIsBasic: (index) =>
        index < rows.length
          ? !NETWORK_EQUATIONS.has(rows[index].equation)
          : cones[cuts[index - rows.length].cone].equation !== '2e',
    });
  }

  /** Takes the same model over other ranges, perhaps with more rows at its end. The cuts and the basis are kept. */
  update(model: Model): void {
    const basis = this.keptBasis ?? this.program.basis;
    this.keptBasis = undefined;
    if (!basis) {
      this.model = model;
      return this.pass();
    }
    const oldRows = this.model.rows.length;
    this.cuts.forEach((cut, n) => (cut.idle = basis.rowIsBasic(oldRows + n) ? cut.idle + 1 : 0));
    this.cuts = this.cuts.filter((cut) => cut.idle <= MAX_IDLE);
    this.model = model;
    const newRows = model.rows.length;
    this.pass({
      variableIsBasic: basis.variableIsBasic,
      rowIsBasic: (index) =>
        index < newRows ? index >= oldRows || basis.rowIsBasic(index) : this.cuts[index - newRows].idle > 0,
    });
  }

  setRange(variable: number, low: number, high: number): void {
    this.program.setRange(variable, low, high);
  }

  /** Turns the objective into a row, for `least`. The next update undoes it. */
  keepBelow(cutoff: number): void {
    this.keptBasis = this.program.basis;
    const { variables, constant } = this.model;
    const largest = variables.reduce((most, { cost }) => Math.max(most, Math.abs(cost)), Number.MIN_VALUE);
    const terms = affine(variables.map(({ cost }, variable) => [cost / largest, variable]));
    if (cutoff < Infinity) this.program.addRows([{ terms, low: -Infinity, high: (cutoff - constant) / largest }]);
  }

  /** A lower bound on sign × the variable. */
  least(variable: number, sign: 1 | -1): number {
    this.program.minimize(variable, sign);
    return this.solveProgram().bound;
  }

  solve(): LinearSolution {
    const solution = this.solveProgram();
    return { ...solution, bound: solution.bound + this.model.constant };
  }

  /** Solves and cuts until the cones hold within a relative tolerance, or the bound reaches `cutoff`. */
  converge(tolerance: number, cutoff = Infinity, rounds = 60): LinearSolution {
    for (;;) {
      const solution = this.solve();
      const isOver = solution.bound >= cutoff || --rounds <= 0 || this.effort.isInterrupted();
      if (isOver || !solution.values || this.cutOff(solution.values, tolerance) === 0) return solution;
    }
  }

  /** Adds a cut to each cone that the point leaves by more than a relative tolerance. Returns how many. */
  cutOff(point: Float64Array, tolerance: number): number {
    return this.addCuts(point, (cone) => {
      const needed = neededLeft(cone, point);
      // The paper's hyperbolic cones fix voltages, where a small relative error is a large one.
      const share = cone.equation === '6e' || cone.equation === '6f' ? tolerance / 10 : tolerance;
      return needed - valueOf(cone.left, point) > share * needed + CONE_RESOLUTION;
    });
  }

  /** Cuts at a local optimum raise the bound to it at once, where the model is convex around it. */
  touchAt(point: Float64Array): void {
    this.addCuts(point, () => true);
  }

  private solveProgram(): LinearSolution {
    this.effort.spendOnSolve(this.model.rows.length + this.cuts.length);
    return this.program.solve(this.effort.secondsLeft);
  }

  private addCuts(point: Float64Array, isWanted: (cone: Cone) => boolean): number {
    const added: Cut[] = [];
    this.model.cones.forEach((cone, index) => {
      if (isWanted(cone)) added.push(cutAt(cone, index, point));
    });
    for (const cut of added) this.cuts.push(cut);
    this.program.addRows(added.map((cut) => this.rowOf(cut)));
    return added.length;
  }

  private pass(basis?: Basis): void {
    const rows: LinearRow[] = this.model.rows;
    this.program.load(this.model.variables, rows.concat(this.cuts.map((cut) => this.rowOf(cut))), basis);
  }

  private rowOf({ cone, slopes }: Cut): LinearRow {
    const { squares, left, right } = this.model.cones[cone];
    const terms: Affine = { variables: [], coefficients: [], constant: 0 };
    addScaled(terms, 1, left);
    addScaled(
      terms,
      slopes.reduce((sum, slope) => sum + slope * slope, 0),
      right,
    );
    slopes.forEach((slope, i) => addScaled(terms, -2 * slope, squares[i]));
    return { terms, low: -terms.constant, high: Infinity };
  }
}

/** The value that the cone's left factor must have at a point, for the cone to hold with equality. */
export function neededLeft({ squares, right }: Cone, point: Float64Array): number {
  return squares.reduce((sum, square) => sum + valueOf(square, point) ** 2, 0) / valueOf(right, point);
}

function cutAt(cone: Cone, index: number, point: Float64Array): Cut {
  const right = valueOf(cone.right, point);
  // A circle's deepest cut is the tangent where the ray to the point crosses it.
  const isCircle = cone.left.variables.length === 0;
  const shrink = isCircle ? Math.sqrt(cone.left.constant / neededLeft(cone, point)) : 1;
  const slopes = cone.squares.map((square) => (shrink * valueOf(square, point)) / right);
  return { cone: index, slopes: slopes.map((slope) => (Number.isFinite(slope) ? slope : 0)), idle: 0 };
}

function addScaled(sum: Affine, factor: number, { variables, coefficients, constant }: Affine): void {
  sum.constant += factor * constant;
  for (let n = 0; n < variables.length; n++) {
    const at = sum.variables.indexOf(variables[n]);
    if (at >= 0) sum.coefficients[at] += factor * coefficients[n];
    else {
      sum.variables.push(variables[n]);
      sum.coefficients.push(factor * coefficients[n]);
    }
  }
}
