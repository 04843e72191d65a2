// The one file that knows HiGHS: a linear program that stays loaded, so that each solve starts from the last basis.
import type { Highs, Model as HighsModel } from 'highs';
import { FARKAS_MARGIN, REDUCED_COST_ROUNDING } from '../core/tolerances.js';
import type { Affine, Model, Variable } from './model.js';

export interface LinearRow {
  terms: Affine;
  low: number;
  high: number;
}

export interface Basis {
  variableIsBasic: (index: number) => boolean;
  rowIsBasic: (index: number) => boolean;
}

export interface LinearSolution {
  /** Proven from the duals, whatever the solver's tolerances: Infinity if infeasible, -Infinity if nothing is proven. */
  bound: number;
  /** Absent unless the program was solved. */
  values?: Float64Array;
  duals?: Float64Array;
}

export interface MixedAllowance {
  /** In the objective's own units. */
  gap: number;
  nodes: number;
  seconds: number;
}

const OPTIONS = {
  output_flag: false,
  presolve: 'off',
  solver: 'simplex',
  primal_feasibility_tolerance: 1e-9,
  small_matrix_value: 1e-12,
  // Devex: steepest-edge weights cost more to set up than a warm solve takes.
  simplex_dual_edge_weight_strategy: 1,
};
const MIXED_OPTIONS = {
  solver: 'choose',
  mip_rel_gap: 0,
  mip_feasibility_tolerance: 1e-9,
  // The models are small, and these cost more than they find.
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_allow_restart: false,
  mip_detect_symmetry: false,
};
const FEASIBLE = 2;
const [AT_LOW, BASIC, AT_HIGH] = [0, 1, 2];
/** The largest cost is scaled to this, so that the solver's tolerances mean the same in every study. */
const LARGEST_COST = 100;

let loading: Promise<Highs> | undefined;

export async function createLinearProgram(): Promise<LinearProgram> {
  loading ??= import('highs').then((module) => module.default());
  return new LinearProgram(await loading);
}

function withinClock(seconds: number): number {
  return Math.min(1e9, Math.max(0.01, seconds));
}

export class LinearProgram {
  /** Where the latest solve ended, unless it failed. Rows added since are basic. */
  basis?: Basis;
  private readonly model: HighsModel;
  private rows: LinearRow[] = [];
  private costs = new Float64Array();
  private low = new Float64Array();
  private high = new Float64Array();
  private costScale = 1;

  constructor(private readonly highs: Highs) {
    this.model = highs.createModel();
    this.model.options.set(OPTIONS);
  }

  /** Integrality is ignored, but by `findMixed`. */
  load(variables: readonly Variable[], rows: LinearRow[], basis?: Basis, integrality?: Int32Array): void {
    const largest = variables.reduce((most, { cost }) => Math.max(most, Math.abs(cost)), 0);
    this.costScale = largest > 0 ? LARGEST_COST / largest : 1;
    this.costs = new Float64Array(variables.map(({ cost }) => cost * this.costScale));
    this.low = new Float64Array(variables.map(({ low }) => low));
    this.high = new Float64Array(variables.map(({ high }) => high));
    this.rows = rows.slice();
    this.basis = undefined;
    const { lower, upper, matrix } = this.pack(rows);
    this.model.passModel({
      numCols: variables.length,
      numRows: rows.length,
      colCost: this.costs,
      colLower: this.low,
      colUpper: this.high,
      rowLower: lower,
      rowUpper: upper,
      matrix,
      ...(integrality && { integrality }),
    });
    if (!basis) return;
    const resting = (low: number): number => (low > -Infinity ? AT_LOW : AT_HIGH);
    this.model.setBasis({
      colStatus: new Int32Array(variables.map(({ low }, i) => (basis.variableIsBasic(i) ? BASIC : resting(low)))),
      rowStatus: new Int32Array(rows.map(({ low }, i) => (basis.rowIsBasic(i) ? BASIC : resting(low)))),
    });
  }

  addRows(rows: readonly LinearRow[]): void {
    if (rows.length === 0) return;
    this.model.addRows(this.pack(rows));
    for (const row of rows) this.rows.push(row);
  }

  setRange(variable: number, low: number, high: number): void {
    if (this.low[variable] === low && this.high[variable] === high) return;
    [this.low[variable], this.high[variable]] = [low, high];
    this.model.changeColBounds(variable, low, high);
  }

  /** Replaces the objective. */
  minimize(variable: number, cost: number): void {
    this.costScale = 1;
    this.costs.fill(0)[variable] = cost;
    this.model.changeColsCost({ kind: 'range', from: 0, to: this.costs.length - 1 }, this.costs);
  }

  solve(seconds: number): LinearSolution {
    this.model.zeroAllClocks();
    this.model.options.set('time_limit', withinClock(seconds));
    const warm = this.attempt();
    if (warm) return warm;
    // A basis that has gone bad is the usual cause.
    this.model.clearSolver();
    return this.attempt() ?? { bound: -Infinity };
  }

  /** The best point that HiGHS's own MILP solver finds within its allowance. Nothing is proven about it. */
  findMixed({ variables, rows }: Model, { gap, nodes, seconds }: MixedAllowance): Float64Array | undefined {
    this.load(
      variables,
      rows,
      undefined,
      Int32Array.from(variables, ({ integer }) => Number(integer)),
    );
    this.model.zeroAllClocks();
    const limits = { mip_abs_gap: gap * this.costScale, mip_max_nodes: nodes, time_limit: withinClock(seconds) };
    this.model.options.set({ ...MIXED_OPTIONS, ...limits });
    this.model.raw.run();
    return this.model.info.get('primal_solution_status') === FEASIBLE ? this.model.getSolution().colValue : undefined;
  }

  dispose(): void {
    this.model.dispose();
  }

  private attempt(): LinearSolution | undefined {
    const statuses = this.highs.constants.modelStatus;
    // The raw call reports numerical trouble as a status, where the other throws.
    this.model.raw.run();
    const status = this.model.getModelStatus();
    const hasEnded = status === statuses.optimal || status === statuses.infeasible;
    this.basis = hasEnded ? this.currentBasis() : undefined;
    if (status === statuses.timeLimit) return { bound: -Infinity };
    if (status === statuses.optimal) {
      const { colValue, rowDual } = this.model.getSolution();
      const bound = this.dualBound(this.costs.slice(), rowDual) / this.costScale;
      return { bound, values: colValue, duals: rowDual.map((dual) => dual / this.costScale) };
    }
    const ray = status === statuses.infeasible ? this.model.raw.getDualRay().value : undefined;
    if (!ray) return undefined;
    const largest = ray.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const proves = (sign: number): boolean =>
      this.dualBound(
        new Float64Array(this.costs.length),
        ray.values.map((value) => (sign * value) / largest),
      ) > FARKAS_MARGIN;
    return proves(1) || proves(-1) ? { bound: Infinity } : undefined;
  }

  private currentBasis(): Basis | undefined {
    const statuses = this.model.raw.getBasis().value;
    return (
      statuses && {
        variableIsBasic: (index) => statuses.colStatus[index] === BASIC,
        rowIsBasic: (index) => index >= statuses.rowStatus.length || statuses.rowStatus[index] === BASIC,
      }
    );
  }

  /** Any multipliers give a lower bound, since the variables are bounded (Neumaier and Shcherbina). Uses up `reduced`. */
  private dualBound(reduced: Float64Array, duals: Float64Array): number {
    let bound = 0;
    for (let i = 0; i < this.rows.length; i++) {
      const { terms, low, high } = this.rows[i];
      const side = duals[i] > 0 ? low : high;
      if (duals[i] === 0 || !Number.isFinite(side)) continue;
      bound += duals[i] * side;
      for (let n = 0; n < terms.variables.length; n++) reduced[terms.variables[n]] -= duals[i] * terms.coefficients[n];
    }
    for (let k = 0; k < reduced.length; k++) {
      const end = reduced[k] > 0 ? this.low[k] : this.high[k];
      if (Number.isFinite(end) || Math.abs(reduced[k]) > REDUCED_COST_ROUNDING) bound += reduced[k] * end;
    }
    return Number.isNaN(bound) ? -Infinity : bound;
  }

  private pack(rows: readonly LinearRow[]): Parameters<HighsModel['addRows']>[0] {
    const starts = new Int32Array(rows.length + 1);
    rows.forEach(({ terms }, i) => (starts[i + 1] = starts[i] + terms.variables.length));
    const indices = new Int32Array(starts[rows.length]);
    const values = new Float64Array(starts[rows.length]);
    rows.forEach(({ terms }, i) => {
      for (let n = 0; n < terms.variables.length; n++) {
        indices[starts[i] + n] = terms.variables[n];
        values[starts[i] + n] = terms.coefficients[n];
      }
    });
    return {
      lower: new Float64Array(rows.map(({ low }) => low)),
      upper: new Float64Array(rows.map(({ high }) => high)),
      matrix: { format: 'csr', numRows: rows.length, numCols: this.costs.length, starts, indices, values },
    };
  }
}
