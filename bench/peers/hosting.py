"""hosting.py MODEL CASE: the first size of generation that fails at each bus, in OpenDSS. Prints a line of JSON.

It takes the buses in a seeded random order until its time is up, and judges our figure for each outside the timing.
"""

import json
import random
import sys
import time
from pathlib import Path

import numpy

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parents[2] / "test/peers"))
from opendss_session import dss, load  # noqa: E402

TOLERANCE_PU = 1e-6
WHOLE_MATRIX = 2
LEGS = [f"newcomer{i}" for i in range(3)]


def reset():
    """Today's taps and capacitors. Only what has moved is set, since that makes OpenDSS factor its matrix again."""
    for control in dss.RegControls:
        tap = case["today"]["taps"][control.Transformer().lower()]
        if control.TapNumber() != tap:
            control.TapNumber(tap)
    for bank in dss.Capacitors:
        steps = case["today"]["capacitors"].get(bank.Name().lower(), 0)
        if sum(bank.States()) != steps:
            bank.Close()
            bank.States([int(step < steps) for step in range(bank.NumSteps())])


def connect(site):
    dss.Circuit.SetActiveBus(site["bus"])
    nodes, kv = [str("abc".index(phase) + 1) for phase in site["phases"]], dss.Bus.kVBase()
    if site.get("connection") == "delta":
        nodes, kv = [f"{a}.{b}" for a, b in zip(nodes, nodes[1:] + nodes[:1])], kv * 3**0.5
    else:
        nodes = [f"{node}.0" for node in nodes]
    for i, name in enumerate(LEGS):
        dss.Text.Command(f"Edit Load.{name} Bus1={site['bus']}.{nodes[i % len(nodes)]} kV={kv} kW=0 kvar=0")
    return LEGS[: len(nodes)]


def solve():
    try:
        dss.Solution.SolveSnap()
        if dss.Solution.Converged():
            return numpy.asarray(dss.Circuit.AllBusMagPu())[limited]
    except dss.DSSException:
        pass
    return None


def breach(legs, kw):
    if case["taps"] == "controls":
        reset()
    for name in legs:
        dss.Loads.Name(name)
        dss.Loads.kW(-kw / len(legs))
        dss.Loads.kvar(0)
    voltages = solve()
    if voltages is None:
        # The next solve must not start from voltages that have run away.
        dss.Solution.BuildYMatrix(WHOLE_MATRIX, True)
        dss.Text.Command("Init")
        return 1
    return max((low - voltages).max(), (voltages - high).max())


def breach_from_no_load(legs, kw):
    """Where a load's power jumps there can be two solutions, and ours is the one that is reached from no load."""
    dss.Text.Command("Init")
    return breach(legs, kw)


def search(legs):
    """With fixed taps it doubles the size until one fails. Under the controls a larger size may pass again, so it scans."""
    passes, fails = 0, case["scanKw"]
    while passes < case["upTo"] and breach(legs, fails) <= 0:
        passes, fails = fails, min(case["upTo"], fails + (case["scanKw"] if case["taps"] == "controls" else fails))
    while passes < case["upTo"] and fails > 1.01 * passes + 1:
        middle = (passes + fails) / 2
        passes, fails = (middle, fails) if breach(legs, middle) <= 0 else (passes, middle)
    return passes, fails


model, case = sys.argv[1], json.loads(Path(sys.argv[2]).read_text())
load(model, TOLERANCE_PU)
loaded = {dss.CktElement.BusNames()[0].split(".")[0].lower() for _ in dss.Loads}
for leg in LEGS:
    dss.Text.Command(f"New Load.{leg} Bus1={case['buses'][0]['bus']} Phases=1 kW=0 kvar=0 Vminpu=0.5 Vmaxpu=1.5 Status=Fixed")
connect(case["buses"][0])
dss.Text.Command("Set Mode=Snapshot ControlMode=Off MaxControlIter=200 MaxIterations=100")
reset()
dss.Solution.SolveSnap()
points = [name.rsplit(".", 1) for name in dss.Circuit.AllNodeNames()]
limited = numpy.array([i for i, (bus, node) in enumerate(points) if bus in loaded and node in "123"])
today, share = solve(), case["worsening"] / 100
low = numpy.where(today < case["low"], today * (1 - share), case["low"])
high = numpy.where(today > case["high"], today * (1 + share), case["high"])
dss.Text.Command(f"Set ControlMode={'Static' if case['taps'] == 'controls' else 'Off'}")

result = {"cpuSeconds": 0, "buses": 0, "steppedOver": 0, "faults": []}
for site in random.Random(1).sample(case["buses"], len(case["buses"])):
    began = time.process_time()
    legs = connect(site)
    passes, fails = search(legs)
    result["cpuSeconds"] += time.process_time() - began
    result["buses"] += 1
    for kw in [site["kw"]] + [fails] * (fails < site["kw"]):
        if breach_from_no_load(legs, kw) > case["slack"]:
            result["faults"].append(f"{kw:g} kW fails at bus {site['bus']}, where we say {site['kw']} kW")
    if site["failsAtKw"] is not None and passes > site["failsAtKw"]:
        worst = breach_from_no_load(legs, site["failsAtKw"])
        result["steppedOver"] += bool(worst > 0)
        if worst < -case["slack"]:
            result["faults"].append(f"{site['failsAtKw']} kW passes at bus {site['bus']}, where we say that it fails")
    if result["cpuSeconds"] > case["seconds"]:
        break
print(json.dumps(result))
