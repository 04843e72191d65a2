"""tune.py run|sweep MODEL PERIODS LOW HIGH [SETTINGS]: a horizon under OpenDSS's controls. Prints a line of JSON.

`sweep` gives every regulator the same set-point, and keeps the one with the least demand among those that hold.
"""

import json
import sys
import time
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parents[2] / "test/peers"))
from opendss_session import dss, load  # noqa: E402

SETPOINTS = [volts / 2 for volts in range(2 * 114, 2 * 126 + 1)]
OTHER_STARTS = (-16, 0, 16)
# The two power flows differ by up to this much.
SLACK_PU = 1e-5


def set_taps(position):
    for control in dss.RegControls:
        control.TapNumber(position)


def settles():
    try:
        dss.Solution.SolveSnap()
    except dss.DSSException:
        return False
    return dss.Solution.Converged()


def horizon():
    """From neutral taps. The voltages also cover each period from each of the other starts."""
    found = {"demandKwh": 0, "moves": 0, "lowestPu": 9, "highestPu": 0, "holds": True}
    set_taps(0)
    before = [0] * dss.RegControls.Count()
    for start in (None, *OTHER_STARTS):
        for period in range(periods):
            dss.Solution.DblHour((period + 1) * hours)
            if start is not None:
                set_taps(start)
            found["holds"] &= settles()
            pu = dss.Circuit.AllBusMagPu()
            found["lowestPu"] = min(found["lowestPu"], *(pu[i] for i in nodes))
            found["highestPu"] = max(found["highestPu"], *(pu[i] for i in nodes))
            if start is None:
                taps = [control.TapNumber() for control in dss.RegControls]
                found["moves"] += sum(abs(tap - earlier) for tap, earlier in zip(taps, before))
                found["demandKwh"] -= dss.Circuit.TotalPower()[0] * hours
                before = taps
    found["holds"] &= low - SLACK_PU <= found["lowestPu"] and found["highestPu"] <= high + SLACK_PU
    return found


def at_setpoint(volts):
    for control in dss.RegControls:
        control.ForwardVreg(volts)
    return {**horizon(), "setpoint": volts}


part, model, periods, low, high = *sys.argv[1:3], int(sys.argv[3]), float(sys.argv[4]), float(sys.argv[5])
load(model, 1e-7)
for script in sys.argv[6:]:
    dss.Text.Command(f'Redirect "{Path(script).resolve()}"')
dss.Text.Command("Set ControlMode=Static MaxControlIter=200")
hours = dss.Solution.StepSize() / 3600
settles()
buses = {dss.CktElement.BusNames()[0].split(".")[0] for _ in dss.Loads}
names = (name.rsplit(".", 1) for name in dss.Circuit.AllNodeNames())
nodes = [i for i, (bus, node) in enumerate(names) if bus in buses and int(node) <= 3]
began = time.perf_counter()
if part == "sweep":
    held = [found for found in map(at_setpoint, SETPOINTS) if found["holds"]]
    result = min(held, key=lambda found: found["demandKwh"], default={"holds": False})
else:
    result = horizon()
print(json.dumps({**result, "seconds": time.perf_counter() - began}))
