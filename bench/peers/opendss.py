"""opendss.py controls|settings MODEL CASE: OpenDSS with its own controls, or at our settings. Prints a line of JSON."""

import json
import statistics
import sys
import time
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parents[2] / "test/peers"))
from opendss_session import breaches, dss, follow, load, losses_kw, nodes_at_loads, solve, voltages  # noqa: E402

REPEAT_FOR_SECONDS = 1
WHOLE_MATRIX = 2


def time_of_solve(builds):
    """From no load, and with or without building and factoring the network's matrix."""
    start = time.perf_counter()
    if builds:
        dss.Solution.BuildYMatrix(WHOLE_MATRIX, True)
    dss.Text.Command("Init")
    solve()
    return time.perf_counter() - start


def with_controls():
    """The model may have let its controls settle already, so they start again from neutral taps."""
    for control in dss.RegControls:
        control.TapNumber(0)
    dss.Text.Command("Set ControlMode=Static MaxControlIter=500")
    return {"seconds": time_of_solve(True)}


def at_settings():
    next(follow(case["settings"]))
    seconds = time_of_solve(True)
    times, end = [], time.perf_counter() + REPEAT_FOR_SECONDS
    while time.perf_counter() < end:
        times.append(time_of_solve(False))
    return {"seconds": seconds, "againSeconds": statistics.median(times)}


part, model, case = sys.argv[1], sys.argv[2], json.loads(Path(sys.argv[3]).read_text())
load(model, case["tolerance"])
dss.Text.Command("Set Mode=Snapshot")
times = with_controls() if part == "controls" else at_settings()
dss.Text.Command("Set ControlMode=Off Tolerance=1e-8")
dss.Solution.Solve()
outside = breaches(voltages(case["floating"]), nodes_at_loads(), case["low"], case["high"])
violations = sum(breach > case["slack"] for breach in outside)
print(json.dumps({**times, "lossesKw": losses_kw(), "violations": violations, "worstPu": max(0, *outside)}))
