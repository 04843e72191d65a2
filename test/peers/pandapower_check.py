"""pandapower_check.py [COUNT [FIRST_SEED]]: the power flow of random nets must be pandapower's, or say why not."""

import json
import logging
import math
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import pandapower as pp
from pandapower_nets import random_net
from pandapower_schema import schema

ROOT = Path(__file__).resolve().parents[2]
VOLTAGE_PU = 1e-7
POWER_KW = 1e-3
# The warnings of the differences that docs/guides/import.md lists.
KNOWN_DIFFERENCE = re.compile("though pandapower|while runpp")
REFUSED = "closing a loop with a phase shift"
# One process for all the nets, since starting one takes longer than a net does.
FLOWS = """(async ([library, ...files]) => {
  const { read, flow } = require(library);
  for (const file of files) console.log(JSON.stringify({ file, ...(await flow(await read(file))) }));
})(process.argv.slice(1))"""


def fault_of(net, result):
    errors = [diagnostic["message"] for diagnostic in result["diagnostics"] if diagnostic["severity"] == "error"]
    if errors or not result["periods"]:
        return errors[0] if errors else "no power flow"
    period = result["periods"][0]
    for bus, theirs in net.res_bus.vm_pu.items():
        ours = period["voltagesPu"].get(str(bus), period["voltagesPu"].get(f"{bus}.a", math.nan))
        if math.isnan(ours) != math.isnan(theirs) or abs(ours - theirs) > VOLTAGE_PU:
            return f"bus {bus} is at {ours} pu, not {theirs}"
    demand_kw = 1000 * (net.res_ext_grid.p_mw.sum() + net.res_gen.p_mw.sum())
    if abs(period["demandKw"] - demand_kw) > POWER_KW:
        return f"the demand is {period['demandKw']} kW, not {demand_kw}"
    return None


def main(count=120, first=0):
    warnings.simplefilter("ignore")
    logging.disable()
    faults = []
    if schema() != json.loads((ROOT / "test/import/pandapower-schema.json").read_text()):
        faults.append("test/import/pandapower-schema.json is not what pandapower_schema.py prints")
    with tempfile.TemporaryDirectory() as folder:
        nets = {}
        for seed in range(first, first + count):
            net, path = random_net(seed), f"{folder}/{seed}.json"
            pp.to_json(net, path)
            try:
                pp.runpp(net, numba=False, tolerance_mva=1e-10, max_iteration=50)
            except (pp.LoadflowNotConverged, UserWarning):  # It raises the second for data that it rejects.
                continue
            nets[path] = net
        run = subprocess.run(["node", "-e", FLOWS, ROOT / "dist/index.cjs", *nets], capture_output=True, text=True)
    results = [json.loads(line) for line in run.stdout.splitlines()]
    agreed = 0
    for result in results:
        fault = fault_of(nets[result["file"]], result)
        agreed += not fault
        is_explained = result.get("periods") and any(KNOWN_DIFFERENCE.search(it["message"]) for it in result["diagnostics"])
        if fault and not is_explained and REFUSED not in fault:
            faults.append(f"seed {Path(result['file']).stem}: {fault}")
    print(f"pandapower solves {len(nets)} of {count} nets, and {agreed} agree.")
    if len(results) < len(nets) or agreed < count / 2:
        faults.append(f"Too few nets were compared. {run.stderr[:999]}")
    print(*(f"WRONG {fault}" for fault in faults), sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
