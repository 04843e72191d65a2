"""SCIP, at its default tolerances, reads each exported format and must agree with `feeder solve`."""

import contextlib
import io
import json
import math
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

from scip_cases import CIRCUITS, INFEASIBLE, LOOSE, TIGHT

ROOT = Path(__file__).resolve().parents[2]
TOLERANCE = 1e-4
# Seconds. This only ends a solve that would never end.
PATIENCE = 300
read_model = runpy.run_path(str(ROOT / "bench/peers/scip.py"))["read"]


def feeder(*args, statuses=(0,)):
    run = subprocess.run(["node", ROOT / "dist/cli.cjs", *args], capture_output=True, encoding="utf-8")
    if run.returncode not in statuses:
        sys.exit(f"feeder {args[0]} failed:\n{run.stdout}{run.stderr}")
    return run.stdout


def export(source, ending, *flags):
    path = source.with_suffix(f".{ending}")
    feeder("export", source, "--to", "cvxpy" if ending == "py" else ending, "-o", path, *flags)
    return path


def by_scip(path, problem="misocp"):
    model = read_model(path, problem)
    model.setParams({"limits/gap": TOLERANCE / 2, "limits/time": PATIENCE})
    model.optimize()
    if model.getStatus() not in ("optimal", "gaplimit", "infeasible"):
        sys.exit(f"{path.name}: SCIP ends with {model.getStatus()}")
    return model.getObjVal() if model.getNSols() else math.inf


def by_script(path):
    """The objective that the script prints, and its other lines. It runs in this process, which has CVXPY loaded."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(output), mock.patch("sys.argv", [path, "SCIP"]), contextlib.suppress(SystemExit):
        runpy.run_path(str(path), run_name="__main__")
    output.seek(0)
    status, *lines = output.read().splitlines()
    if status == "status: infeasible":
        return math.inf, []
    if status != "status: optimal":
        sys.exit(f"{path.name} prints {status}")
    return float(lines[0].removeprefix("objective: ")), lines[1:]


def faults_of(source, ours):
    best = math.inf if ours["status"] == "infeasible" else ours["objective"]
    mps = export(source, "mps")
    if source.stem in CIRCUITS:
        found = {"lp": by_scip(export(source, "lp")), "mps": by_scip(mps)}
        print(f"{source.stem}: ours {best:.7g},", ", ".join(f"{name} {value:.7g}" for name, value in found.items()), flush=True)
        yield from (f"{name} gives {value}, not {best}" for name, value in found.items() if not math.isclose(value, best, rel_tol=TOLERANCE))
        return
    scripted, settings = by_script(export(source, "py"))
    found = {"lp": by_scip(export(source, "lp")), "mps": by_scip(mps), "cvxpy": scripted}
    cone = found["mps"]
    wanted = dict.fromkeys(found, cone if source.stem in LOOSE else best)
    if source.stem in LOOSE:
        found["minlp"], wanted["minlp"] = by_scip(mps, "minlp"), best
    relaxed = by_scip(export(source, "mps", "--model", "relaxed"))
    figures = {"ours": best, **found, "relaxed": relaxed}
    print(f"{source.stem}:", ", ".join(f"{name} {value:.7g}" for name, value in figures.items()), flush=True)

    for name, value in found.items():
        if not math.isclose(value, wanted[name], rel_tol=TOLERANCE):
            yield f"{name} gives {value}, not {wanted[name]}"
    if not relaxed <= cone * (1 + TOLERANCE) or not cone <= best * (1 + TOLERANCE):
        yield "a relaxation lies above what it relaxes"
    # In these, no other setting comes within the gap of the best.
    if source.stem in ("4-node", "capacitors", "names"):
        period = ours["periods"][0]
        for kind in ("tap", "capacitor"):
            lines = (f"{kind} {name}: {position}" for name, position in period[f"{kind}s"].items())
            yield from (f"the script does not print {line}" for line in lines if line not in settings)
        for name, dispatch in period["dispatch"].items():
            printed = [line.removeprefix(f"pv {name}: ").split()[0] for line in settings if line.startswith(f"pv {name}: ")]
            if len(printed) != 1 or not math.isclose(float(printed[0]), dispatch["pKw"], rel_tol=0.01):
                yield f"the script does not print the output of {name}"


def main():
    examples = {name: (ROOT / f"examples/{name}.feeder").read_text("utf-8") for name in ("4-node", "69-node")}
    with tempfile.TemporaryDirectory() as folder:
        sources = []
        for name, text in {**examples, **TIGHT, **LOOSE, **INFEASIBLE, **CIRCUITS}.items():
            sources.append(Path(folder, f"{name}.feeder"))
            sources[-1].write_text(text, "utf-8")
        results = feeder("solve", *sources, "--json", "--gap", "1e-5", statuses=(0, 3)).splitlines()
        cases = zip(sources, map(json.loads, results), strict=True)
        faults = [f"{source.stem}: {fault}" for source, ours in cases for fault in faults_of(source, ours)]
    if faults:
        sys.exit("\n".join(faults))
    print(f"SCIP agrees on {len(sources)} feeders.")


if __name__ == "__main__":
    main()
