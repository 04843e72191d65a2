// The Python before and after the tables, which is the same for every feeder.

export const CVXPY_HEAD = `#
# To run it: pip install cvxpy pyscipopt, then python FILE [SOLVER], where SOLVER is SCIP, GUROBI, CPLEX or MOSEK.
import sys
import warnings
from math import inf

import cvxpy as cp
import numpy as np
from scipy import sparse

# A sum is {variable: coefficient}, with its constant under ONE.
ONE = ""`;

export const CVXPY_MAIN = `
COLUMN = {variable[0]: column for column, variable in enumerate(VARIABLES)}


def evaluate(sums, x):
    """The sums as one vector. CVXPY is far quicker with a matrix than with a constraint for each."""
    matrix = sparse.dok_matrix((len(sums), len(VARIABLES)))
    for row, terms in enumerate(sums):
        for name, coefficient in terms.items():
            if name != ONE:
                matrix[row, COLUMN[name]] = coefficient
    return matrix.tocsr() @ x + np.array([terms.get(ONE, 0) for terms in sums], dtype=float)


def within(low, expression, high):
    low, high = np.array(low, dtype=float), np.array(high, dtype=float)
    equal = np.flatnonzero(low == high)
    above = np.flatnonzero((low != high) & (low > -inf))
    below = np.flatnonzero((low != high) & (high < inf))
    if equal.size:
        yield expression[equal] == low[equal]
    if above.size:
        yield expression[above] >= low[above]
    if below.size:
        yield expression[below] <= high[below]


def cones(x):
    """|s|^2 <= a b is the cone |(s, (a - b) / 2)| <= (a + b) / 2."""
    for count in sorted({len(cone[1]) for cone in CONES}):
        _, squares, left, right, weight, balance = zip(*(cone for cone in CONES if len(cone[1]) == count))
        scale, balance = np.sqrt(weight), np.array(balance, dtype=float)
        a = cp.multiply(scale * balance, evaluate(left, x))
        b = cp.multiply(scale / balance, evaluate(right, x))
        sides = [cp.multiply(scale, evaluate(side, x)) for side in zip(*squares)]
        yield cp.SOC((a + b) / 2, cp.vstack([*sides, (a - b) / 2]), axis=0)


def build():
    """The problem, and the vector of its variables in the order of VARIABLES."""
    _, low, high, cost, is_integer = (np.array(column) for column in zip(*VARIABLES))
    groups = [(np.flatnonzero(is_integer == integer), integer) for integer in (False, True)]
    stacked = cp.hstack([cp.Variable(columns.size, integer=integer) for columns, integer in groups if columns.size])
    x = stacked[np.argsort(np.concatenate([columns for columns, _ in groups]))]
    _, row_low, sums, row_high = zip(*ROWS)
    constraints = [*within(low, x, high), *within(row_low, evaluate(sums, x), row_high), *cones(x)]
    return cp.Problem(cp.Minimize(cost @ x + OBJECTIVE_CONSTANT), constraints), x


def print_settings(values):
    for period, settings in enumerate(SETTINGS, start=1):
        if settings and len(SETTINGS) > 1:
            print(f"period {period}")
        for kind, name, variables in settings:
            setting = [values[COLUMN[variable]] for variable in variables]
            if kind == "source":
                text = f"{setting[0] ** 0.5:.5f} pu"
            elif len(setting) == 1:
                text = round(float(setting[0]))
            else:
                text = "{:.3f} kW, {:.3f} kvar".format(*(round(BASE_KVA * power, 3) + 0.0 for power in setting))
            print(f"{kind} {name if name.isprintable() else repr(name)}: {text}")


def solve(problem, solver):
    """Returns the status. The other solvers stop at a gap of 1e-4, but SCIP would chase the last digits for ever."""
    if solver != "SCIP":
        problem.solve(solver=solver)
        return problem.status
    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    problem.solve(solver=solver, scip_params={"limits/gap": 5e-5})
    is_within_gap = (problem.solver_stats.extra_stats or {}).get("scip_status") == "gaplimit"
    return cp.OPTIMAL if is_within_gap else problem.status


def main():
    sys.stdout.reconfigure(errors="backslashreplace")
    problem, x = build()
    installed = [solver for solver in ("GUROBI", "CPLEX", "MOSEK", "SCIP") if solver in cp.installed_solvers()]
    try:
        status = solve(problem, sys.argv[1].upper() if len(sys.argv) > 1 else next(iter(installed), None))
    except cp.SolverError as error:
        sys.exit(f"error: {error}")
    print(f"status: {status}")
    if problem.status not in cp.settings.SOLUTION_PRESENT:
        sys.exit(3 if problem.status in cp.settings.INF_OR_UNB else 4)
    print(f"objective: {problem.value:.9g}")
    print_settings(x.value)


if __name__ == "__main__":
    main()`;
