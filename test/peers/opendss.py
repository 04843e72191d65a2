"""opendss.py [FOLDER]: OpenDSS checks our exports and our settings. FOLDER holds its own IEEE test cases."""

import itertools
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from opendss_session import breaches, dss, follow, load, losses_kw, nodes_at_loads, solve, voltages

ROOT = Path(__file__).resolve().parents[2]
CIRCUITS = ROOT / "test/opendss/circuits"
# OpenDSS's ppm_antifloat, and the least impedance of an export, move a voltage by up to half of this.
VOLTAGE_PU = 1e-5
LOSSES = 1e-4
BEST_WITHIN = 1e-4
LAST_DIGIT_KWH = 0.01
# The buses of test/opendss/circuits whose voltages to ground only stray admittances hold.
FLOATING = ("oo.", "bank.")
THIRTEEN = "13Bus/IEEE13Nodeckt.dss"
IEEE = [
    (THIRTEEN, 0.95, 1.05),
    (THIRTEEN, 0.9, 1.1),
    ("34Bus/ieee34Mod1.dss", 0.93, 1.06),
    ("123Bus/IEEE123Master.dss", 0.95, 1.05),
    ("8500-Node/Master.dss", 0.95, 1.05),
]
# As written, with its battery in wye, OpenDSS cannot solve it.
BEHIND_DELTA = """New Circuit.c basekv=0.48 bus1=s r1=0.004 x1=0.02 r0=0.004 x0=0.02
New Line.l bus1=s bus2=m r1=0.01 x1=0.01 r0=0.02 x0=0.03
New Load.m bus1=m kv=0.48 kw=150 pf=0.85
New Transformer.t buses=[m oo] kvs=[0.48 0.4] kvas=[150 150] conns=[wye delta]
New Storage.b bus1=oo kv=0.4 kwrated=80 kwhrated=200 kwhstored=90 kw=40
Set VoltageBases=[0.48 0.4]
CalcVoltageBases
"""
faults = []


def feeder(*words):
    run = subprocess.run(["node", ROOT / "dist/cli.cjs", *words], capture_output=True, text=True)
    if run.returncode != 0:
        raise RuntimeError(f"feeder {' '.join(map(str, words))} gave {run.returncode}: {run.stderr or run.stdout[:999]}")
    return json.loads(run.stdout) if "--json" in words else None


def report(name, is_right, facts):
    print(f"{'ok   ' if is_right else 'WRONG'} {name}: {facts}", flush=True)
    if not is_right:
        faults.append(name)


def compare(name, periods, steps):
    """`steps` solves one period in OpenDSS each time that it is advanced."""
    voltage = losses = 0
    for period, _ in zip(periods, steps, strict=True):
        theirs = voltages()
        for node, ours in period["voltagesPu"].items():
            key = re.sub(r"\.(core|open)\.", r"_\1.", node.lower()) + ("" if "unbalance" in period else ".a")
            # A model of the user's has no bus at the core of three windings, or at an open terminal.
            if not key.startswith(FLOATING) and (key in theirs or not re.search("_core|_open", key)):
                voltage = max(voltage, abs(theirs[key] - ours))
        losses = max(losses, abs(losses_kw() - period["lossesKw"]) / max(period["lossesKw"], 10))
    report(name, voltage <= VOLTAGE_PU and losses <= LOSSES, f"voltages within {voltage:.0e} pu, losses {losses:.0e}")


def check_export(file, work):
    feeder("export", file, "--to", "opendss", "-o", work / "export.dss")
    periods = feeder("flow", file, "--controls", "--json")["periods"]
    load(work / "export.dss")
    dss.Text.Command("Set Hour=0 Sec=0 Number=1")
    compare(f"export of {file.name}", periods, (solve() for _ in periods))


def check_settings(name, model, study, work):
    result = feeder("solve", study, "--json", "--dss", work / "settings.dss")
    load(model)
    compare(f"settings for {name}", result["periods"], follow(work / "settings.dss"))
    return result


def with_band(model, low, high, work):
    study = work / "study.dss"
    study.write_text(f'Redirect "{model}"\nSet NormVminpu={low} NormVmaxpu={high}\n')
    return study


def every_setting(taps):
    """The losses and the range of the loads' voltages at each setting of the taps, in the model as it stands."""
    wanted = nodes_at_loads()
    names = (name.rsplit(".", 1) for name in dss.Circuit.AllNodeNames())
    at_loads = [i for i, (bus, n) in enumerate(names) if f"{bus}.{'abc'[int(n) - 1]}" in wanted]
    for positions in itertools.product(range(-16, 17), repeat=len(taps)):
        for name, position in zip(taps, positions):
            dss.Transformers.Name(name)
            dss.Transformers.Wdg(2)
            dss.Transformers.Tap(1 + 0.00625 * position)
        solve()
        found = dss.Circuit.AllBusMagPu()
        found = [found[i] for i in at_loads]
        yield losses_kw(), min(found), max(found), positions


def check_ieee(folder, work):
    tried = {}
    for file, low, high in IEEE:
        model, name = folder / file, f"{Path(file).stem} in {low}..{high}"
        study = with_band(model, low, high, work)
        if low == 0.95 and file != THIRTEEN:
            feeder("import", study, "-o", work / f"{model.stem}.feeder")
            study = work / f"{model.stem}.feeder"
        [period] = check_settings(name, model, study, work)["periods"]
        breach, ours = max(breaches(voltages(), nodes_at_loads(), low, high)), losses_kw()
        report(f"limits of {name}", breach <= VOLTAGE_PU, f"a margin of {-breach:.1e} pu, at {ours:.3f} kW")
        if file != THIRTEEN:
            continue
        capacitors = json.dumps(period["capacitors"])
        if capacitors not in tried:
            tried[capacitors] = list(every_setting(period["taps"]))
        best, _, _, taps = min(each for each in tried[capacitors] if low <= each[1] and each[2] <= high)
        facts = f"the best of {len(tried[capacitors])} is {best:.4f} kW at {taps}, and ours {ours:.4f} kW"
        report(f"taps of {name}", abs(ours / best - 1) <= BEST_WITHIN, facts)


def check_tutorial(work):
    """Its last step: OpenDSS's own controls run the tuned settings, and its meter reads what the page says."""
    folder = shutil.copytree(ROOT / "examples/mill-road", work / "mill-road")
    result = feeder("tune", folder / "study.feeder", "--json", "--dss", folder / "tuned.dss")
    load(folder / "confirm.dss")
    dss.Meters.First()
    meter = dict(zip(dss.Meters.RegisterNames(), dss.Meters.RegisterValues()))
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf8")
    for register, field in [("kWh", "demandKwh"), ("Zone Losses kWh", "lossesKwh")]:
        stated = float(re.search(rf"`{register}` +\| +([\d,.]+)", page)[1].replace(",", ""))
        theirs, ours = meter[register], result["tuned"][field]
        is_right = abs(theirs - stated) <= LAST_DIGIT_KWH and abs(theirs / ours - 1) <= LOSSES
        report(f"the tutorial's {register}", is_right, f"{theirs:.2f} in OpenDSS, {ours:.2f} here, {stated} on the page")
    load(folder / "Master.dss")
    dss.Text.Commands([f'Redirect "{folder / "tuned.dss"}"', "Set Mode=Daily StepSize=3h Number=1"])
    compare("the tutorial's day", result["periods"], (solve() for _ in result["periods"]))


def main(work):
    check_tutorial(work)
    for file in [*sorted(ROOT.glob("examples/*.feeder")), *sorted(CIRCUITS.glob("*.dss"))]:
        check_export(file, work)
    for name in ["69-node-capacitors", "69-node-pv", "69-node-day-battery"]:
        study = ROOT / f"examples/{name}.feeder"
        feeder("export", study, "--to", "opendss", "-o", work / "export.dss")
        check_settings(study.name, work / "export.dss", study, work)
    for name in ["regulators", "banks", "inverters", "daily", "three-windings"]:
        model = CIRCUITS / f"{name}.dss"
        check_settings(model.name, model, with_band(model, 0.8, 1.2, work), work)
    model = work / "behind-delta.dss"
    model.write_text(BEHIND_DELTA)
    check_settings(model.name, model, with_band(model, 0.8, 1.2, work), work)
    folder = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else None
    if folder and folder.is_dir():
        check_ieee(folder, work)
    else:
        print("Skipped the IEEE feeders: there is no folder of them.")


with tempfile.TemporaryDirectory() as scratch:
    main(Path(scratch))
sys.exit(f"OpenDSS refutes: {', '.join(faults)}" if faults else 0)
