"""SCIP on one thread, on a model from `feeder export --to mps`. Prints one line of JSON.

misocp solves the file as it stands. minlp solves the exact nonconvex problem: the same file with equality in the
cones that relax one. Give it an export with exact taps, which is the default.
"""

import argparse
import json
import re
import resource
import sys
import tempfile
from pathlib import Path

from pyscipopt import Model

# P^2 + Q^2 <= l w, and V^2 <= v at a constant-current load. Every other row of an exact export is exact already.
RELAXED_ROW = re.compile(r"^ L(?=  (current|root)_)", re.MULTILINE)

STATUSES = {"optimal": "optimal", "gaplimit": "optimal", "infeasible": "infeasible"}

# Bound tightening by optimisation costs more than it saves. Fewer heuristics or cuts, no NLP solver, no aggregation
# and branching on the taps first were tried too: none helped throughout, and without the NLP solver or its heuristics
# SCIP finds no answer at all with PV.
SETTINGS = {"propagating/obbt/freq": -1, "lp/threads": 1, "parallel/maxnthreads": 1}


def read(path, problem):
    model = Model()
    model.hideOutput()
    if problem == "misocp":
        model.readProblem(str(path))
        return model
    text = path.read_text(encoding="utf-8")
    if re.search(r"^ [LG]  (input_envelope|mccormick)_", text, re.MULTILINE):
        sys.exit(f"error: {path} has relaxed taps; export it without --model relaxed")
    with tempfile.TemporaryDirectory() as folder:
        exact = Path(folder, "exact.mps")
        exact.write_text(RELAXED_ROW.sub(" E", text), encoding="utf-8")
        model.readProblem(str(exact))
    return model


def solve(model, gap, time_limit):
    model.setParams({**SETTINGS, "limits/gap": gap})
    if time_limit is not None:
        model.setParam("limits/time", time_limit)
    model.optimize()
    has_answer = model.getNSols() > 0
    bound = model.getDualbound()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "status": STATUSES.get(model.getStatus(), "feasible" if has_answer else "unknown"),
        "objective": model.getObjVal() if has_answer else None,
        "bound": None if model.isInfinity(abs(bound)) else bound,
        "seconds": model.getSolvingTime(),
        "peakMb": round(peak / 2 ** (20 if sys.platform == "darwin" else 10), 1),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", choices=("misocp", "minlp"))
    parser.add_argument("file", type=Path)
    parser.add_argument("--gap", type=float, default=1e-4, help="the relative gap at which to stop")
    parser.add_argument("--time-limit", type=float, help="in seconds")
    args = parser.parse_args()
    if not args.file.is_file():
        parser.error(f"there is no file {args.file}")
    print(json.dumps(solve(read(args.file, args.problem), args.gap, args.time_limit)))


if __name__ == "__main__":
    main()
