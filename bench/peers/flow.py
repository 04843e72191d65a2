"""flow.py power-grid-model|pandapower FEEDER.json: times a peer's power flow on a generated feeder.

Its tap changers stand at neutral, so they are lines. Every solve starts flat, to a tolerance like ours.
"""

import json
import resource
import statistics
import sys
import time

import numpy as np

REPEATS = 21


class Network:
    def __init__(self, feeder: dict):
        branches, source = feeder["branches"], feeder["sources"][0]
        index = {bus: n for n, bus in enumerate([source["bus"], *(b["to"] for b in branches)])}
        self.buses, self.kv = len(index), source["baseKv"]
        self.near, self.far = (np.array([index[b[end]] for b in branches]) for end in ("from", "to"))
        self.r, self.x = (np.array([b[key] for b in branches]) for key in ("rOhm", "xOhm"))
        self.load_at, self.bank_at = (np.array([index[d["bus"]] for d in feeder[k]]) for k in ("loads", "capacitors"))
        self.kw, self.kvar = (np.array([d[key] for d in feeder["loads"]]) for key in ("pKw", "qKvar"))
        self.bank_kvar = np.array([c["qKvar"] for c in feeder["capacitors"]])


def power_grid_model(net: Network):
    from power_grid_model import CalculationMethod, LoadGenType, PowerGridModel, initialize_array

    data, first_id = {}, 0

    def add(kind: str, count: int, **columns) -> None:
        nonlocal first_id
        data[kind] = initialize_array("input", kind, count)
        for name, values in {"id": first_id + np.arange(count), **columns}.items():
            data[kind][name] = values
        first_id += count

    add("node", net.buses, u_rated=1e3 * net.kv)
    add("line", len(net.r), from_node=net.near, to_node=net.far, from_status=1, to_status=1, r1=net.r, x1=net.x, c1=0, tan1=0)
    add("sym_load", len(net.kw), node=net.load_at, status=1, type=LoadGenType.const_power, p_specified=1e3 * net.kw, q_specified=1e3 * net.kvar)
    add("shunt", len(net.bank_at), node=net.bank_at, status=1, g1=0, b1=net.bank_kvar / (1e3 * net.kv**2))
    add("source", 1, node=0, status=1, u_ref=1, sk=1e20)
    model = None

    def solver(method):
        def solve() -> tuple[float, float]:
            nonlocal model
            model = model or PowerGridModel(data)
            wanted = {"node": ["u_pu"], "source": ["p"]}
            out = model.calculate_power_flow(calculation_method=method, error_tolerance=1e-8, output_component_types=wanted)
            return out["source"]["p"][0] / 1e3 - net.kw.sum(), out["node"]["u_pu"].min()

        return solve

    return [solver(CalculationMethod.iterative_current), solver(CalculationMethod.newton_raphson)]


def pandapower(net: Network):
    import pandapower as pp

    grid = pp.create_empty_network()
    pp.create_buses(grid, net.buses, net.kv)
    pp.create_ext_grid(grid, 0)
    pp.create_lines_from_parameters(grid, net.near, net.far, 1, net.r, net.x, 0, 1)
    pp.create_loads(grid, net.load_at, net.kw / 1e3, net.kvar / 1e3)
    for bus, kvar in zip(net.bank_at, net.bank_kvar):
        pp.create_shunt(grid, bus, -kvar / 1e3)

    def solve() -> tuple[float, float]:
        pp.runpp(grid, init="flat", tolerance_mva=1e-7, calculate_voltage_angles=False, voltage_depend_loads=False)
        return 1e3 * grid.res_line.pl_mw.sum(), grid.res_bus.vm_pu.min()

    return [solve]


def timed(solve) -> float:
    start = time.perf_counter()
    solve()
    return time.perf_counter() - start


with open(sys.argv[2]) as file:
    solvers = {"power-grid-model": power_grid_model, "pandapower": pandapower}[sys.argv[1]](Network(json.load(file)))
first = timed(solvers[0])
again = min(statistics.median(timed(solve) for _ in range(REPEATS)) for solve in solvers)
losses, lowest = solvers[0]()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(json.dumps({"seconds": first, "againSeconds": again, "peakMb": peak, "lossesKw": losses, "lowestPu": lowest}))
