"""Runs scripts in OpenDSS and reads its results, for the cross-check and the benchmark."""

import cmath
from pathlib import Path

import opendssdirect as dss

dss.Basic.AllowChangeDir(False)
dss.Basic.AllowEditor(False)
dss.Basic.AllowForms(False)


def load(model, tolerance=1e-9):
    """The model as its author left it, after whatever it solves itself."""
    dss.Text.Commands(["Clear", "Set DefaultBaseFrequency=60", f'Redirect "{Path(model).resolve()}"'])
    dss.Text.Command(f"Set Tolerance={tolerance} MaxIterations=500")


def solve():
    dss.Solution.Solve()
    if not dss.Solution.Converged():
        raise RuntimeError("OpenDSS did not converge.")


def follow(settings):
    """Runs a script of settings, and pauses after each period."""
    for line in Path(settings).read_text(encoding="utf8").splitlines():
        if line == "Solve":
            yield solve()
        elif line:
            dss.Text.Command(line)


def losses_kw():
    return dss.Circuit.Losses()[0] / 1000


def voltages(floating=()):
    """By BUS.PHASE. Those of floating buses are taken between the phases, as in docs/guides/unbalanced.md."""
    nodes = (name.rsplit(".", 1) for name in dss.Circuit.AllNodeNames())
    found = {f"{bus}.{'abc'[int(n) - 1]}": v for (bus, n), v in zip(nodes, dss.Circuit.AllBusMagPu()) if int(n) <= 3}
    for bus in floating:
        dss.Circuit.SetActiveBus(bus)
        parts = dss.Bus.PuVoltage()
        phasors = {n: complex(*parts[2 * i : 2 * i + 2]) for i, n in enumerate(dss.Bus.Nodes()) if n <= 3}
        center = sum(phasors.values()) / len(phasors)
        scale = 2 / cmath.sqrt(3) if len(phasors) == 2 else 1
        found.update({f"{bus}.{'abc'[n - 1]}": abs(scale * (v - center)) for n, v in phasors.items()})
    return found


def nodes_at_loads():
    buses = {dss.CktElement.BusNames()[0].split(".")[0] for _ in dss.Loads}
    return {node for node in voltages() if node.rsplit(".", 1)[0] in buses}


def breaches(found, nodes, low, high):
    """How far each node is outside the band, in pu; negative inside it."""
    return [max(low - found[node], found[node] - high) for node in nodes]
