"""Writes where the controls come to rest in OpenDSS, for each circuit, and in pandapower, for one net.

Run it as python test/controls/record.py (needs opendssdirect.py and pandapower).
"""

import json
import sys
from pathlib import Path

import opendssdirect as dss

HERE = Path(__file__).resolve().parent


def rests(script: Path) -> list[dict]:
    dss.Text.Command(f'Redirect "{script}"')
    count = dss.Solution.Number()
    dss.Text.Command("Set ControlMode=Static Tolerance=1e-9 MaxIterations=500 MaxControlIter=1000 Number=1")
    periods = []
    for _ in range(count):
        dss.Solution.Solve()
        assert dss.Solution.Converged(), script
        dss.Circuit.SetActiveBus("d")
        periods.append({
            "voltagesPu": [round(v, 6) for v in dss.Bus.puVmagAngle()[::2]],
            "taps": {r.Transformer(): r.TapNumber() for r in dss.RegControls},
            "capacitors": {c.Name(): sum(c.States()) for c in dss.Capacitors},
            "farm": [[round(p.kW(), 1), round(p.kvar(), 1)] for p in dss.PVsystems][0],
        })
    return periods


def record_opendss() -> None:
    lines = (json.dumps([script.name, rests(script)]) for script in sorted((HERE / "circuits").glob("*.dss")))
    (HERE / "opendss.jsonl").write_text("\n".join(lines) + "\n")


def record_pandapower() -> None:
    import pandapower as pp
    from pandapower.control import DiscreteShuntController, DiscreteTapControl

    net = pp.create_empty_network()
    hv, mv, far, lv, mid, low = (pp.create_bus(net, kv) for kv in (110, 20, 20, 0.4, 20, 10))
    pp.create_ext_grid(net, hv)
    pp.create_transformer(net, hv, mv, "25 MVA 110/20 kV", name="main", tap_pos=0)
    pp.create_transformer(net, far, lv, "0.4 MVA 20/0.4 kV", name="street", tap_pos=0)
    pp.create_transformer3w(net, hv, mid, low, "63/25/38 MVA 110/20/10 kV", name="three", tap_pos=0)
    pp.create_line(net, mv, far, 12, "NA2XS2Y 1x95 RM/25 12/20 kV")
    for bus, mw in ((mv, 12), (far, 4), (lv, 0.3), (mid, 15), (low, 25)):
        pp.create_load(net, bus, mw, 0.4 * mw)
    pp.create_shunt(net, far, -0.8, step=0, max_step=6, name="bank")
    DiscreteTapControl(net, [0, 1], 1.0, 1.03)
    DiscreteTapControl.from_tap_step_percent(net, 0, 1.02, side="mv", element="trafo3w")
    DiscreteShuntController(net, 0, 0.97, tol=0.008)
    saved = json.loads(pp.to_json(net))
    saved["_object"] = {k: v for k, v in saved["_object"].items() if k in (
        "bus", "ext_grid", "trafo", "trafo3w", "line", "load", "shunt", "controller", "version", "format_version", "f_hz")}
    pp.runpp(net, run_control=True, numba=False)
    rest = {
        "taps": dict(zip(["main", "street", "three_hv"], map(int, [*net.trafo.tap_pos, *net.trafo3w.tap_pos]))),
        "capacitors": {"bank": int(net.shunt.step[0])},
    }
    (HERE / "pandapower.jsonl").write_text(f"{json.dumps(saved)}\n{json.dumps(rest)}\n")


if __name__ == "__main__":
    record_opendss()
    if "--opendss" not in sys.argv:
        record_pandapower()
