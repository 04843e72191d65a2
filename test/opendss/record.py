"""Writes OpenDSS's own results beside each circuit, and those of some random scripts.

Run it as python test/opendss/record.py (needs opendssdirect.py).
"""

import json
import sys
from pathlib import Path

import opendssdirect as dss

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "peers"))
from opendss_orders import KINDS, write  # noqa: E402

write(HERE / "orders.jsonl", 10 * len(KINDS), "recorded")

for script in sorted((HERE / "circuits").glob("*.dss")):
    for command in ("Clear", "Set DefaultBaseFrequency=60", f'Redirect "{script}"'):
        dss.Text.Command(command)
    count = dss.Solution.Number() if dss.Solution.Mode() else 1
    dss.Text.Command("Set ControlMode=Off Tolerance=1e-10 MaxIterations=500 Number=1")
    periods = []
    for _ in range(count):
        dss.Solution.Solve()
        assert dss.Solution.Converged(), script
        nodes = (name.split(".") for name in dss.Circuit.AllNodeNames())
        voltages = zip(nodes, dss.Circuit.AllBusMagPu())
        periods.append({
            "lossesKw": round(dss.Circuit.Losses()[0] / 1000, 6),
            "demandKw": round(-dss.Circuit.TotalPower()[0], 6),
            "voltagesPu": {f"{bus}.{'abc'[int(n) - 1]}": round(v, 8) for (bus, n), v in voltages if int(n) <= 3},
        })
    script.with_suffix(".json").write_text(json.dumps(periods, indent=2) + "\n")
