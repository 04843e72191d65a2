"""Small random nets for pandapower_check.py. The same seed gives the same net."""

import copy
import math
import random

import pandapower as pp
import pandas as pd
from pandapower.control.util.auxiliary import create_q_capability_characteristics_object

EMPTY = pp.create_empty_network()
WINDINGS = ("hv", "mv", "lv")
LEVELS = (110, 20, 10, 6)


class Builder:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.net = copy.deepcopy(EMPTY)
        self.characteristics = []

    def chance(self, share):
        return self.random.random() < share

    def between(self, low, high):
        return round(self.random.uniform(low, high), 4)

    def pick(self, *choices):
        return self.random.choice(choices)

    def bus(self, kv):
        index = len(self.net.bus) * 3 + self.pick(0, 1, 2)
        return pp.create_bus(self.net, kv, index=index, in_service=len(self.net.bus) < 3 or self.chance(0.95))

    def kv(self, bus):
        return self.net.bus.vn_kv[bus]

    def switch(self, kind, element, *buses):
        if self.chance(0.25):
            pp.create_switch(self.net, self.pick(*buses), element, kind, closed=self.chance(0.5))

    def tap(self, prefix, sides):
        neutral, kind = self.pick(0, 0, 2, 10), self.pick("Ratio", "Ratio", "Ratio", "Symmetrical", "Ideal", "Tabular", None)
        values = dict(side=self.pick(*sides), neutral=neutral, min=neutral - 3, max=neutral + 4, changer_type=kind,
                      pos=neutral + self.random.randint(-3, 4), step_percent=self.pick(1, 1.5, -1.25),
                      step_degree=self.pick(0, 0, 0, math.nan, 30, 90, 180))
        if kind == "Ideal":
            values[self.pick("step_percent", "step_degree")] = 0
        return {f"{prefix}_{key}": value for key, value in values.items()}

    def characteristic(self, tap, impedances):
        """A table for this tap changer: in equal steps, or with ratios and impedances that bend."""
        if not tap or self.chance(0.75):
            return {}
        number, bend = len(self.characteristics), self.pick(0, 0.001)
        for step in range(tap["tap_min"], tap["tap_max"] + 1):
            off = step - tap["tap_neutral"]
            self.characteristics.append(dict(
                id_characteristic=number, step=step, voltage_ratio=1 + 0.0125 * off + bend * off**2, angle_deg=1000 * bend * off,
                **{column: value * (1.1 + 20 * bend * off) for column, value in impedances.items()}))
        return dict(tap_dependency_table=True, id_characteristic_table=number)

    def line(self, near):
        far = self.bus(self.kv(near))
        ends = self.pick((near, far), (far, near))
        for _ in range(self.pick(1, 1, 1, 2)):
            line = pp.create_line_from_parameters(
                self.net, *ends, self.between(0.1, 2), self.between(0.1, 0.6), self.between(0.1, 0.4), self.pick(0, 10, 300), 0.4,
                g_us_per_km=self.pick(0, 0, 2), parallel=self.pick(1, 1, 2), df=self.pick(1, 0.8), in_service=self.chance(0.95),
                alpha=self.pick(0.004, 0.0039), temperature_degree_celsius=self.pick(20, 70), endtemp_degree=90)
            self.switch("l", line, *ends)

    def coupler(self, near):
        pp.create_switch(self.net, near, self.bus(self.kv(near)), "b", closed=self.chance(0.9), z_ohm=self.pick(0, 0, 0.2))

    def impedance(self, near):
        shunts = {f"{column}_pu": self.between(0, 0.004) for column in ("gf", "bf", "gt", "bt")} if self.chance(0.4) else {}
        far = self.bus(self.pick(self.kv(near), 10))
        pp.create_impedance(self.net, near, far, self.between(0.001, 0.01), self.between(0.001, 0.03), 10, **shunts)

    def trafo(self, near):
        far = self.bus(self.pick(*LEVELS[1:]))
        high, low = sorted((near, far), key=self.kv, reverse=True)
        impedances = dict(vk_percent=self.between(4, 12), vkr_percent=self.between(0.2, 1))
        tap = self.tap("tap", ("hv", "lv")) if self.chance(0.85) else {}
        second = self.tap("tap2", ("hv", "lv")) if self.chance(0.3) else {}
        trafo = pp.create_transformer_from_parameters(
            self.net, high, low, self.pick(16, 25), self.kv(high) * self.pick(1, 1.02), self.kv(low) * self.pick(1, 1.05),
            pfe_kw=self.pick(0, 14), i0_percent=self.pick(0, 0.3), shift_degree=self.pick(0, 150), parallel=self.pick(1, 1, 2),
            oltc=self.chance(0.5), **impedances, **tap, **second, **self.characteristic(tap, impedances))
        self.switch("t", trafo, high, low)

    def trafo3w(self, near):
        buses = [near, self.bus(20), self.bus(10)]
        sizes = [40, self.pick(20, 25), self.pick(20, 25)]
        impedances = {f"{column}_{winding}_percent": self.between(*limits) for winding in WINDINGS
                      for column, limits in (("vk", (6, 14)), ("vkr", (0.28, 0.34)))}
        if self.chance(0.15):  # This gives the star a negative resistance.
            impedances["vkr_hv_percent"] = 0.9
        tap = self.tap("tap", WINDINGS) if self.chance(0.85) else {}
        trafo = pp.create_transformer3w_from_parameters(
            self.net, *buses, *(self.kv(bus) * self.pick(1, 1.03) for bus in buses), *sizes, pfe_kw=self.pick(0, 30),
            i0_percent=self.pick(0, 0.5), shift_lv_degree=self.pick(0, 150), tap_at_star_point=self.chance(0.35),
            **impedances, **tap, **self.characteristic(tap, impedances))
        self.switch("t3", trafo, *buses)

    def loop(self):
        """A line or a second source between buses of one level, or a transformer beside another and a tap apart."""
        net, kind = self.net, self.pick("line", "line", "source", "trafo")
        near = self.pick(*net.bus.index)
        others = [bus for bus in net.bus.index if bus != near and self.kv(bus) == self.kv(near)]
        # pandapower gives transformers that share a table of characteristics the same ratio, whatever their taps.
        if kind == "trafo" and len(net.trafo) and net.trafo.tap_neutral[0] >= 0 and not net.trafo.tap_dependency_table[0]:
            net.trafo = pd.concat([net.trafo, net.trafo.iloc[:1]], ignore_index=True)
            net.trafo.loc[len(net.trafo) - 1, "tap_pos"] = net.trafo.tap_neutral[0] + 1
            return
        if kind == "source" or not others:
            others = [self.bus(self.kv(near))]
            pp.create_ext_grid(net, others[0], 1.0, net.ext_grid.va_degree.sum() / max(1, len(net.ext_grid)))
        pp.create_line_from_parameters(net, near, self.pick(*others), self.between(1, 4), 0.4, 0.3, self.pick(0, 200), 0.4,
                                       alpha=0.004, temperature_degree_celsius=20)

    def device(self, bus, shares):
        net, kind = self.net, self.pick("load", "load", "load", "sgen", "sgen", "storage", "shunt", "ward", "motor", "asymmetric")
        p, q = self.between(0.05, 0.8), self.between(-0.3, 0.4)
        common = dict(scaling=self.pick(1, 1, 0.6), in_service=self.chance(0.9))
        if kind == "load" or shares:
            pp.create_load(net, bus, p, q, **shares, **common)
        elif kind == "sgen":
            ranges = dict(min_p_mw=self.pick(0, 0.2), max_p_mw=self.pick(0.4, 2), min_q_mvar=-0.1, max_q_mvar=0.15)
            curve = dict(id_q_capability_characteristic=0, reactive_capability_curve=True, curve_style="straightLineYValues")
            pp.create_sgen(net, bus, p * self.pick(1, 1, 1, -1, 0), q, sn_mva=self.pick(math.nan, 0.3, 1), controllable=self.chance(0.3),
                           **self.pick({}, ranges, ranges | curve), **common)
        elif kind == "storage":
            pp.create_storage(net, bus, p * self.pick(1, -1), self.pick(0.1, 5), q, soc_percent=self.pick(0, 50, 100),
                              controllable=self.chance(0.3), **common)
        elif kind == "shunt":
            pp.create_shunt(net, bus, q, self.pick(0, 0, 0.01), self.kv(bus) * self.pick(1, 1.1), self.pick(0, 1, 2), 3)
        elif kind == "ward":
            pp.create_ward(net, bus, p, q, p / 3, -q)
        elif kind == "motor":
            pp.create_motor(net, bus, p, 0.85, efficiency_percent=92, loading_percent=self.pick(100, 70), **common)
        else:
            create = self.pick(pp.create_asymmetric_load, pp.create_asymmetric_sgen)
            create(net, bus, *[p / 4] * 3, *[q / 4] * 3, **common)

    def build(self):
        net = self.net
        net.f_hz, net.sn_mva = self.pick(50, 60), self.pick(1, 100)
        head = self.bus(self.pick(*LEVELS[:2]))
        if self.chance(0.85):
            pp.create_ext_grid(net, head, self.between(0.98, 1.04), self.pick(0, 20))
        else:
            pp.create_gen(net, head, 1, self.between(0.98, 1.04), slack=True)
        for _ in range(self.random.randint(2, 6)):
            grow = self.pick(self.line, self.line, self.trafo, self.trafo, self.trafo3w, self.coupler, self.impedance)
            grow(self.pick(*net.bus.index))
        # pandapower gives all that is at a bus the mean of its loads' shares, so a net with shares has only such loads.
        shares = {f"const_{model}_{part}_percent": self.pick(0, 20, 45) for model in "zi" for part in "pq"} if self.chance(0.15) else {}
        if shares:  # At a source's own bus, its results count such loads at 1 pu.
            net.ext_grid["vm_pu"] = net.gen["vm_pu"] = 1.0
        for bus in net.bus.index[1:]:
            for _ in range(self.pick(1, 1, 2)):
                self.device(bus, shares)
        for _ in range(self.pick(0, 0, 1, 3)):
            self.loop()
        if self.characteristics:
            net["trafo_characteristic_table"] = pd.DataFrame(self.characteristics)
        if net.sgen.reactive_capability_curve.any():
            net["q_capability_curve_table"] = pd.DataFrame(dict(
                id_q_capability_curve=0, p_mw=[0.1, 0.4, 0.7], q_min_mvar=[-0.2, -0.1, -0.02], q_max_mvar=[0.3, 0.1, 0.05]))
            create_q_capability_characteristics_object(net)
        options = dict(enforce_q_lims=True, enforce_p_lims=True, consider_line_temperature=len(net.line) > 0, switch_rx_ratio=0.5,
                       trafo3w_losses=self.pick("mv", "lv"), voltage_depend_loads=False, neglect_open_switch_branches=True)
        pp.set_user_pf_options(net, **{name: value for name, value in options.items() if self.chance(0.3)})
        return net


def random_net(seed):
    return Builder(seed).build()
