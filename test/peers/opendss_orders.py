"""opendss_orders.py OUT COUNT [SEED]: small random scripts, with OpenDSS's results, for test/opendss/orders.test.ts.

Each script tries one class. Its properties come in random order, spread over New, `~`, Edit and `like=`.
"""

import json
import math
import os
import random
import sys

from opendss_session import dss

HEAD = "New Circuit.t basekv=12.47 mvasc3=200 mvasc1=210\nNew Line.l bus1=sourcebus bus2=b r1=.3 x1=.6 r0=.6 x0=1.8 length=3"
SKEW = "New Load.skew bus1={}.1 phases=1 kv={} kw=200"
BASES = "Set VoltageBases=[12.47 4.16 0.208]\nCalcVoltageBases"
SHAPES = """New LoadShape.s npts=4 mult=[1 .5 .1 .8]
New LoadShape.u npts=3 mult=[.3 0 .9] qmult=[.5 .6 .2]
New LoadShape.w npts=3 mult=[300 700 100] useactual=y
New LoadShape.v npts=3 mult=[200 100 600] qmult=[90 0 50] useactual=y"""
MATRICES = "rmatrix=[.4|.1 .5|.1 .15 .45] xmatrix=[.9|.3 .8|.2 .35 .85] cmatrix=[90|-20 80|-10 -15 85]"
SEQUENCES = "r1=.2;.35 x1=.3;.5 r0=.7 x0=1.3 c1=60 c0=25 b1=30 b0=9"
UNITS = "units=km;mi;kft;none"
WIRES = """New WireData.w rac=.3 runits=mi gmrac=.024 gmrunits=ft diam=.7 radunits=in normamps=530
New LineSpacing.s nconds=4 nphases=3 x=[-4 0 3 0] h=[28 28 28 24] units=ft
New LineGeometry.g nconds=4 nphases=3 spacing=s wires=[w w w w] reduce=y"""
WINDING = "%r=.4;.9 tap=.975;1.025 kva=1500;2500 maxtap=1.15 mintap=.85 numtaps=20 rdcohms=1"
TRANSFORMER = f"""{WINDING} wdg=1;2 wdg=1;2 xhl=4;6 x12=5 xht=8 xlt=3 %loadloss=1.2 %noloadloss=.3 %imag=1 normhkva=1800;2400
    thermal=3 hsrise=20 seasons=1"""
INVERTER = """kva=600;900 pf=.9;-.8;1 kvar=300;-450 kvarmax=200;500 kvarmaxabs=150;400 %cutin=10;30 %cutout=10;25
    varfollowinverter=y wattpriority=y;n pfpriority=y;n %pminnovars=30 conn=delta;wye %r=30 %x=20 class=2 kvdc=5"""
FOLLOWS = "daily=s;u;w;v yearly=s;u;w;v duty=s;u;v"
DEFAULT_AMPS = 400
MODES = ["", "", "mode=daily number=4", "mode=yearly number=4", "mode=duty number=4 stepsize=1h"]


def options(text):
    """`a=1;2 b=[3 4]` offers a=1 or a=2, and b=[3 4]. A `&` joins what must stay together."""
    found, depth = [""], 0
    for letter in " ".join(text.split()):
        depth += (letter == "[") - (letter == "]")
        if letter == " " and depth == 0:
            found.append("")
        else:
            found[-1] += letter
    return [[f"{name}={value}".replace("&", " ") for value in values.split(";")] for name, values in (o.split("=", 1) for o in found if o)]


class Writer(random.Random):
    def some(self, pool, most):
        return [self.choice(self.choice(options(pool))) for _ in range(self.randint(0, most))]

    def define(self, name, pool, first="", anywhere="", last="", most=7):
        """`first` opens the definition, `anywhere` is shuffled among the rest, and `last` ends it."""
        words = self.some(pool, most) + [self.choice(it) for it in options(anywhere)]
        self.shuffle(words)
        text = f"New {name} {first}"
        for word in words:
            text += self.choices([" ", "\n~ ", f"\nEdit {name} "], [8, 1, 1])[0] + word
        return f"{text} {last}"

    def pair(self, kind, pool, first="", anywhere="", own=("", ""), most=7):
        """An object, and perhaps a second that is made like it. `own` holds their buses."""
        lines = [self.define(f"{kind}.x", pool, f"{first} {own[0]}", anywhere, most=most)]
        if self.random() < 0.5:
            lines += ["CalcVoltageBases"] * (self.random() < 0.3)
            lines.append(" ".join([f"New {kind}.y", *self.some(pool, 1), "like=x", own[1], *self.some(pool, 2)]))
        if self.random() < 0.3:
            lines += ["CalcVoltageBases"] * (self.random() < 0.5)
            lines.append(" ".join([f"Edit {kind}.x", *self.some(pool, 2)]))
        return lines

    def mode(self):
        return f"Set {self.choice(MODES)} {' '.join(self.some('loadmult=.7 genmult=.6 year=3', 2))}"

    def line(self):
        code = self.define("LineCode.c", f"{SEQUENCES} {MATRICES} {UNITS} normamps=300 nphases=3 faultrate=1 basefreq=50")
        copy = " ".join(["New LineCode.d like=c", *self.some(f"{SEQUENCES} {UNITS}", 2)])
        pool = f"""{SEQUENCES} {MATRICES} {UNITS} {UNITS} linecode=c;d linecode=c;d length=2;.5 length=3 switch=y;n phases=3
            normamps=250 repair=2 rho=50 linetype=ug geometry=g spacing=s&wires=[w&w&w&w] earthmodel=carson"""
        lines = self.pair("Line", pool, own=("bus1=b bus2=c", "bus1=c bus2=d"))
        end = "d" if "Line.y" in "".join(lines) else "c"
        return [WIRES, code, copy, *lines, f"New Load.e bus1={end} kv=12.47 kw=900", SKEW.format(end, 7.2)]

    def lateral(self):
        pool = f"{SEQUENCES} {UNITS} length=2 switch=y linecode=c normamps=90"
        code = self.define("LineCode.c", f"{SEQUENCES} {UNITS}", anywhere="nphases=1", last=self.choice(["", "rmatrix=[.9]"]))
        return [code, self.define("Line.x", pool, "bus1=b.1 bus2=c.1", "phases=1"), SKEW.format("c", 7.2)]

    def wire(self):
        pool = "rdc=.25;.4 rac=.3;.5 runits=km;kft gmrac=.3;.2 gmrunits=in;cm radius=.4 diam=.7;1 radunits=in;cm capradius=.5 normamps=300 emergamps=600"
        lines = self.pair("WireData", pool, anywhere="runits=mi rac=.3 diam=.8 radunits=in", most=4)
        wire = "y" if "WireData.y" in "".join(lines) else "x"
        geometry = f"New LineGeometry.g nconds=3 nphases=3 spacing=s wires=[{wire} x x]"
        line = f"New Line.m bus1=b bus2=c geometry=g length=8 units=km earthmodel={self.choice(['deri', 'carson'])}"
        return [*lines, "New LineSpacing.s nconds=3 x=[-4 0 3] h=[28 28 28]", geometry, line, "New Load.e bus1=c kv=12.47 kw=600"]

    def geometry(self):
        other = "New WireData.v rac=.6 runits=mi gmrac=.008 gmrunits=ft diam=.5 radunits=in normamps=230"
        places = " ".join(f"cond={i + 1} wire=w x={x} h=9" for i, x in enumerate([-1, 0, 1.5, 0.4]))
        pool = "cond=1;2;3;4 cond=1;4 wire=v;w h=12;25 units=m;ft normamps=200 spacing=s wires=[v&w&w&v] reduce=y linetype=oh"
        lines = self.pair("LineGeometry", pool, f"nconds=4 nphases=3 {places} reduce=y", most=5)
        line = self.define("Line.m", "length=4 units=km;mi rho=500 earthmodel=fullcarson normamps=150", "bus1=b bus2=c units=km",
                           f"geometry={'y' if 'LineGeometry.y' in ''.join(lines) else 'x'}", most=3)
        return [WIRES, other, *lines, line, "New Load.e bus1=c kv=12.47 kw=600", SKEW.format("c", 7.2)]

    def winding(self):
        pool = "wdg=1;2 wdg=1;2 conn=wye rneut=0;5;-1 xneut=3 kva=900 %r=.7 tap=1.02 phases=3 ppm_antifloat=2"
        first = self.choice(["", "phases=3 windings=2"])
        unit = self.define("Transformer.x", pool, first, "wdg=1&bus=b&kv=12.47 wdg=2&bus=c.1.2.3.4&kv=4.16", "\n~ wdg=1 conn=delta wdg=2 rneut=2")
        return [unit, "New Load.e bus1=c kv=4.16 kw=300", "New Load.f bus1=c.1 phases=1 kv=2.4 kw=50"]

    def in_series(self):
        if self.random() < 0.5:
            lines = [self.define("Capacitor.x", "kvar=90000;60000 cuf=[2000&2000] numsteps=2 kv=12.47;7.2 phases=3", anywhere="bus1=b bus2=c kvar=80000")]
        else:
            pool = "r=.2;.5 x=1;2 z=[.3&1.5] lmh=4 rp=90 kvar=90000 kv=13.2 z1=[.2&1] z0=[.5&3] phases=3 rmatrix=[.4|.1&.5|.1&.15&.45]&xmatrix=[.9|.3&.8|.2&.35&.85]"
            lines = [self.define("Reactor.x", pool, anywhere="bus1=b bus2=c x=1.2", most=4)]
        return [*lines, "New Load.e bus1=c kv=12.47 kw=600", SKEW.format("c", 7.2)]

    def transformer(self):
        sizes = "kvas=[2000&2000];[3000&1000] conns=[delta&wye];[wye&wye] %rs=[.5&.7] taps=[1&1.05] xscarray=[9]"
        code = self.define("XfmrCode.c", f"{TRANSFORMER} {sizes}", anywhere="kvs=[12.47&4.16]")
        pool = f"{TRANSFORMER} {sizes} xfmrcode=c leadlag=lead;lag sub=y bank=k xrconst=y windings=2&kvs=[12.47&4.16]"
        lines = self.pair("Transformer", pool, anywhere="kvs=[12.47&4.16]", own=("buses=[b c]", "buses=[b d]"))
        return [code, *lines, "New Load.e bus1=c kv=4.16 kw=500", SKEW.format("d" if "Transformer.y" in "".join(lines) else "c", 2.4)]

    def center_tap(self):
        pool = "xhl=2;3 xht=2.2;3 xlt=1.4 x23=2 xscarray=[2&2&1.3] %loadloss=1 %rs=[.6&1.2&1.2] kvas=[50&50&50] wdg=1;2;3 kva=75 %imag=1 %noloadloss=.2 normhkva=60"
        first, sizes = "phases=1 windings=3", "kvs=[7.2&.12&.12]"
        code = self.define("XfmrCode.c", pool, first, sizes)
        lines = self.pair("Transformer", f"{pool} xfmrcode=c", first, sizes, ("buses=[b.1 c.1.0 c.0.2]", "buses=[b.2 d.1.0 d.0.2]"))
        return [code, *lines, "New Load.e bus1=c.1 phases=1 kv=.12 kw=9", "New Load.f bus1=c.2 phases=1 kv=.12 kw=4"]

    def regulator(self):
        pool = "winding=1;2 winding=2 tapwinding=1;2 tapnum=-5;3;8;40 tapnum=2 vreg=122 band=3 delay=20"
        unit = "New Transformer.{} buses=[{}] kvs=[12.47 12.47] kvas=[5000 5000] xhl=1"
        lines = [unit.format("t", "b c"), unit.format("u", "c d"), self.define("RegControl.x", pool, "transformer=t")]
        lines.append(" ".join(["New RegControl.y like=x", *self.some(pool, 1), "transformer=u", *self.some(pool, 2)]))
        lines += [f"Edit Transformer.t {word}" for word in self.some("wdg=2&tap=1.05 taps=[1&.95] wdg=2&numtaps=16", 1)]
        return [*lines, *(f"Edit RegControl.x {word}" for word in self.some(pool, 1)), "New Load.e bus1=d kv=12.47 kw=900"]

    def capacitor(self):
        pool = """kvar=600;900 kvar=[300&300&300] numsteps=1;2;3 numsteps=2;3 states=[1&0&0];[0&1&1];[0];[1] kv=12.47;13.2 cuf=[8&8&8]
            phases=3 conn=wye normamps=50 repair=2 enabled=no;yes"""
        return self.pair("Capacitor", pool, own=("bus1=b", "bus1=b"))

    def reactor(self):
        pool = "kvar=300;500 kv=12.47;13.2 r=20;50 x=400;600 z=[30&500] lmh=1500 rp=9000 conn=wye phases=3 faultrate=1"
        return self.pair("Reactor", pool, own=("bus1=b", "bus1=b"))

    def source(self):
        pool = """mvasc3=150;300 mvasc1=120;250 isc3=7000 isc1=6000 x1r1=6 x0r0=2 r1=.2 x1=1.1 r0=.5 x0=2 z1=[.3&.9] z0=[.6&1.5]
            puz1=[.1&.6] puz0=[.3&.9] basemva=50 basekv=12.47;12 pu=1.03 angle=30 model=ideal;thevenin puzideal=[.01&.1] scantype=zero"""
        lines = [" ".join(["Edit Vsource.source", *self.some(pool, 4)]) for _ in range(2)]
        if self.random() < 0.3:
            lines.append(" ".join(["New Vsource.y like=source bus1=sourcebus", *self.some(pool.replace("angle=30", ""), 2)]))
        return [*lines, "New Load.e bus1=b kv=12.47 kw=900", SKEW.format("b", 7.2)]

    def load(self):
        pool = f"""kw=500;900 kvar=200;-100 pf=.9;-.95;1 kva=700 xfkva=1000 allocationfactor=.7 kwh=90000 kwhdays=20 cfactor=3 model=1;2;3;4;5
            conn=delta;wye kv=12.47;13.2 vminpu=.99 vmaxpu=.97&vminpu=.9 cvrwatts=.7 status=fixed;exempt;variable {FOLLOWS}
            zipv=[.2&.3&.5&.4&.4&.2&0]&model=8 numcust=3 %mean=40 class=2 relweight=2 puxharm=.2 enabled=no;yes"""
        return [SHAPES, *self.pair("Load", pool, "kv=12.47", own=("bus1=b", "bus1=b")), self.mode()]

    def single_phase(self):
        kind = self.choice(["Load", "Generator", "Capacitor", "Reactor"])
        power = "kvar=100;200" + " kw=150 pf=.9 model=1;2" * (kind in ("Load", "Generator"))
        return self.pair(kind, f"{power} conn=wye", anywhere="phases=1 kv=7.2 bus1=b.2 kvar=50", own=("", "bus1=b.3"), most=3)

    def generator(self):
        pool = f"""kw=500;900 kvar=200;-100 pf=.9;-.95;1 kva=1500 mva=2 model=1;2;5 conn=delta;wye kv=12.47;13.2 vminpu=.99 status=fixed;variable
            {FOLLOWS} dutystart=1 maxkvar=300 xd=1.2 h=2 pvfactor=.2 class=2 balanced=y"""
        return [SHAPES, *self.pair("Generator", pool, own=("bus1=b", "bus1=b")), self.mode()]

    def pv(self):
        curves = "New XYCurve.e npts=3 xarray=[.1 .4 1] yarray=[.86 .93 .97] yscale=2\nNew XYCurve.t npts=2 xarray=[0 100] yarray=[1.2 .6]"
        pool = f"""{INVERTER} pmpp=400;800 %pmpp=70 irradiance=.15;.3;.8 temperature=60 effcurve=e p-tcurve=t daily=s;u yearly=s;u duty=s;u
            dutystart=1 %pminkvarmax=60"""
        return [SHAPES, curves, *self.pair("PVSystem", pool, own=("bus1=b", "bus1=b"), most=9), self.mode()]

    def storage(self):
        pool = f"""{INVERTER} kwrated=400;700 %kwrated=60 kwhrated=2000 kwhstored=30;900 %stored=10;50 %reserve=30 kw=50;300;-200;0
            state=charging;discharging;idling %discharge=40 %charge=30 %idlingkw=3 %effcharge=95 %pminkvarmax=60"""
        return self.pair("Storage", pool, anywhere="kwrated=500 kva=600 %stored=60 kw=250;-250", own=("bus1=b", "bus1=b"), most=6)

    def shape(self):
        pool = """interval=1;.5;2 minterval=30 sinterval=5400 hour=[0&1.5&3&4] qmult=[.2&.9&.4&.6];[.5&.7] mult=[.9&.2&.7&.4];[2&1&3]
            pmult=[.3&.6&.1&.8] interpolation=edge;avg useactual=y;n pbase=2 qbase=4 action=normalize mean=.5 pmax=3 qmax=.5"""
        lines = self.pair("LoadShape", pool, "npts=4 mult=[1 .5 .2 .8]", most=4)
        lines += [f"New Load.e bus1=b kv=12.47 kw=900 pf=.9 daily={'y' if 'LoadShape.y' in ''.join(lines) else 'x'}"]
        lines += [f"Edit LoadShape.x {word}" for word in self.some("npts=3 mult=[.4&.3&.2&.1]", 1)]
        return [*lines, f"Set mode=daily number=6 stepsize={self.choice(['1h', '45m', '20m'])}"]

    def four_wire(self):
        earth = self.choice(["New Reactor.g phases=1 bus1=n.4 r=12 x=0", "Edit Transformer.x wdg=2 rneut=5", "Edit Transformer.x wdg=2 bus=n.1.2.3.0"])
        start = "n.1.2.3.0" if "bus=" in earth else "n.1.2.3.4"
        code = "New LineCode.c nphases=4 rmatrix=[.4|.1 .5|.1 .15 .45|.1 .1 .1 .7] xmatrix=[.9|.5 .8|.4 .55 .85|.45 .5 .4 .9] cmatrix=[0|0 0|0 0 0|0 0 0 0]"
        lines = ["New Transformer.x buses=[b n.1.2.3.4] conns=[delta wye] kvs=[12.47 4.16]", earth, code]
        lines += [f"New Line.m bus1={start} bus2=o.1.2.3.4 linecode=c", "New Line.k phases=2 bus1=o.2.4 bus2=p.2.4 c1=0 c0=0"]
        devices = ["Load.{} bus1=o.1.4 phases=1 kv=2.4 kw=200", "Load.{} bus1=p.2.4 phases=1 kv=2.4 kw=90 model=2", "Load.{} bus1=o.1.2.3.4 kv=4.16 kw=300"]
        devices += ["Load.{} bus1=o conn=delta kv=4.16 kw=200", "Capacitor.{} bus1=o bus2=o.4.4.4 kv=4.16 kvar=150", "PVSystem.{} phases=1 bus1=o.3.4 kv=2.4 kva=90 pmpp=80"]
        return lines + [f"New {text.format(f'd{i}')}" for i, text in enumerate(self.sample(devices, self.randint(1, 4)))]

    def earthed_neutral(self):
        """A neutral wire that shares its current with the earth, behind a transformer or a bank, and perhaps in a loop."""
        earth = "New Reactor.{} phases=1 bus1={}.4 r={} x={}"
        code = "New LineCode.c nphases=4 rmatrix=[.4|.1 .5|.1 .15 .45|.1 .1 .1 .7] xmatrix=[.9|.5 .8|.4 .55 .85|.45 .5 .4 .9] cmatrix=[90|-9 80|-8 -7 85|-5 -6 -4 70]"
        unit = "New Transformer.{} buses=[b {}.1.2.3.{}] conns=[delta wye] kvs=[12.47 4.16]"
        bank = [f"New Transformer.x{i} phases=1 buses=[b.{i} n.{i}.4] kvs=[7.2 2.4]\n{earth.format(f'g{i}', 'n', 15, 0)}" for i in (1, 2, 3)]
        heads = [[unit.format("x", "n", 0)], [unit.format("x", "n", 4) + " wdg=2 rneut=2 xneut=1"], [unit.format("x", "n", 4)], bank]
        head = self.choice(heads)
        lines = [code, *head, f"New Line.m bus1=n.1.2.3.{0 if head is heads[0] else 4} bus2=o.1.2.3.4 linecode=c"]
        lines += ["New Line.k phases=2 bus1=o.2.4 bus2=p.2.4", earth.format("go", "o", 5, 0), earth.format("gp", "p", 3, 1)]
        others = ["Load.{} bus1=p.2.4 phases=1 kv=2.4 kw=90 model=2 rneut=4", "Load.{} bus1=o.1.2.3.4 kv=4.16 kw=300"]
        others += ["Capacitor.{} bus1=o bus2=o.4.4.4 kv=4.16 kvar=150", "PVSystem.{} phases=1 bus1=o.3.4 kv=2.4 kva=90 pmpp=80"]
        others += ["Line.{} phases=1 bus1=n.2 bus2=p.2 length=3", "Line.{} bus1=o bus2=q\nNew Load.q bus1=q.3 phases=1 kv=2.4 kw=40 model=2\n" + earth.format("spare", "q", 15, 0)]
        others += ["Line.{} bus1=r.1.2.3.4 bus2=o.1.2.3.4 linecode=c\n" + unit.format("y", "r", 4).replace("delta", "wye" if head is bank else "delta") + " wdg=2 rneut=9"]
        others += ["Line.{0} bus1=o.1.2.3.4 bus2=s.1.2.3.4 linecode=c\nNew Line.{0}b phases=2 bus1=s.4.2 bus2=p.4.2" + self.choice(["", "\nOpen Line.{0}b 1"])]
        lines += ["New Load.e bus1=o.1.4 phases=1 kv=2.4 kw=200"]
        return lines + [f"New {text.format(f'd{i}')}" for i, text in enumerate(self.sample(others, self.randint(1, 4)))]

    def two_phase(self):
        pool = "conns=[delta&delta];[delta&wye] xhl=3 %loadloss=1.5 %noloadloss=.4 taps=[1&1.02] leadlag=lead"
        nodes = self.choice(["1.2", "2.3", "3.1"])
        unit = self.define("Transformer.x", pool, f"phases=2 buses=[b.{nodes} c.{nodes}] conns=[delta delta] kvs=[12.47 4.16]", most=4)
        return [unit, f"New Load.e bus1=c.{nodes} phases=1 kv=4.16 kw=200 model=2"]

    def loops(self):
        """Two circuits at 4.16 kV, and some of the ways in which they can meet."""
        conns = self.choice(["wye wye", "delta wye"])
        plate = f"conns=[{conns}] kvs=[12.47 4.16] kvas=[3000 3000] %noloadloss=.2"
        lines = [f"New Transformer.x buses=[b c] {plate}", f"New Line.m bus1=c bus2=d {MATRICES}", "New Line.n bus1=c bus2=e length=2"]
        lines += ["New Line.o bus1=e.2 bus2=f.2 phases=1", "New Load.d bus1=d kv=4.16 kw=700", SKEW.format("e", 2.4)]
        lines += ["New Load.f bus1=f.2 phases=1 kv=2.4 kw=150 model=2"]
        angle = self.choice([0, 1.5]) - 30 * (conns != "wye wye")
        ways = [
            f"New Line.t1 bus1=d bus2=e {MATRICES} length=2",
            "New Line.t2 bus1=f.2 bus2=d.2 phases=1 length=3",
            "New Line.t3 bus1=d bus2=f length=2",
            "New Line.t4 bus1=e bus2=d switch=y",
            f"New Transformer.t5 buses=[b c] {plate} xhl=9 taps=[1 1.0125]\nNew RegControl.t5 transformer=t5 winding=2",
            f"New Transformer.t6 buses=[sourcebus e.1.2.3.4] {plate} taps=[1.025 1] wdg=2 rneut=0",
            f"New Vsource.t7 bus1=g basekv=4.16 pu=1.01 angle={angle} mvasc3=40 mvasc1=35\nNew Line.t7 bus1=g bus2=d",
            "New Transformer.t8 phases=1 buses=[d.1 h.1] kvs=[2.4 2.4] xhl=1 taps=[1 1.02]\nNew Line.t8 bus1=h.1 bus2=e.1 phases=1",
            "New Transformer.t9 buses=[d k] conns=[delta delta] kvs=[4.16 4.16]\nNew Line.t9 bus1=k bus2=e",
            "New Reactor.t10 bus1=d bus2=c r=.1 x=2",
        ]
        return lines + self.sample(ways, self.randint(1, 4))

    def switch(self):
        lines = ["New Line.x bus1=b bus2=c c1=0 c0=0", "New Load.e bus1=c kv=12.47 kw=900", "New Load.f bus1=b kw=100", BASES]
        pools = {
            "SwtControl": "state=open;closed state=open lock=y;n reset=y delay=1",
            "Fuse": "state=[open&open&open];[closed&open&closed];[closed];[open] action=open;close normal=[open&closed&closed] ratedcurrent=900",
            "Recloser": "state=open;closed action=open;close;trip normal=open;closed delay=1 enabled=no",
            "Relay": "state=open;closed action=open;close normal=open;closed delay=1 enabled=no",
        }
        kind = self.choice(list(pools))
        target = "switchedobj=Line.x" if kind == "SwtControl" else "monitoredobj=Line.x"
        others = ["Open Line.x 1", "Close Line.x 1", "Open Line.x 2", "Close Line.x 2", "Open Line.x 1 2", "Close Line.x 1 2"]
        others += ["Set mode=snap", "Reset", "Disable Line.x\nEnable Line.x"]
        lines += self.sample(others, self.randint(0, 2)) + [self.define(f"{kind}.s", pools[kind], target, most=3)]
        return lines + self.sample(others + [f"Edit {kind}.s {word}" for word in self.some(pools[kind], 3)], self.randint(0, 3))


KINDS = """line lateral transformer center_tap regulator capacitor reactor source load single_phase generator pv storage shape
    switch four_wire two_phase wire geometry winding in_series loops earthed_neutral""".split()


def to_neutral():
    """The voltage of each phase, to node 4 where a line has that."""
    wired = {bus.split(".")[0] for _ in dss.Lines for bus in dss.CktElement.BusNames() if "4" in bus.split(".")[1:]}
    found = {}
    for bus in dss.Circuit.AllBusNames():
        dss.Circuit.SetActiveBus(bus)
        parts = dss.Bus.PuVoltage()
        phasors = {node: complex(*parts[2 * i : 2 * i + 2]) for i, node in enumerate(dss.Bus.Nodes())}
        neutral = phasors.pop(4, 0) * (bus in wired)
        found.update({f"{bus}.{' abc'[node]}": round(abs(v - neutral), 7) for node, v in phasors.items()})
    return found


def losses_kw():
    """With those between a neutral and ground, which OpenDSS does not count."""
    watts = dss.Circuit.Losses()[0]
    for name in dss.Circuit.AllElementNames():
        dss.Circuit.SetActiveElement(name)
        if name.startswith("Reactor.") and dss.CktElement.BusNames()[0].endswith(".4"):
            watts += dss.CktElement.Losses()[0]
    return watts / 1000


def results(script):
    dss.Text.Commands(["Clear", "Set DefaultBaseFrequency=60", *script.splitlines()])
    count = dss.Solution.Number() if dss.Solution.Mode() else 1
    dss.Text.Command("Set ControlMode=Off Tolerance=1e-10 MaxIterations=200 Number=1")
    periods = []
    for _ in range(count):
        dss.Solution.Solve()
        assert dss.Solution.Converged()
        voltages = to_neutral()
        periods.append([round(losses_kw(), 4), round(-dss.Circuit.TotalPower()[0], 4), voltages])
        assert all(math.isfinite(v) and v < 2 for v in voltages.values())
    ratings = {line.Name(): line.NormAmps() for line in dss.Lines if line.NormAmps() != DEFAULT_AMPS}
    for name in [transformer.Name() for transformer in dss.Transformers]:
        dss.Text.Command(f"? Transformer.{name}.normhkva")
        ratings[name] = float(dss.Text.Result())
    return {"periods": periods, "ratings": ratings}


def apart(script):
    """In a process of its own, since some orders crash OpenDSS. Nothing if it refuses the script or cannot solve it."""
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            os.write(writing, json.dumps(results(script)).encode())
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        text = pipe.read()
    os.waitpid(child, 0)
    return json.loads(text) if text else None


def cases(count, seed, kinds=KINDS):
    for index in range(count):
        kind = kinds[index % len(kinds)]
        lines = getattr(Writer(f"{seed} {index}"), kind)()
        ends_in_options = lines[-1].startswith("Set") and kind != "switch"
        lines.insert(len(lines) - ends_in_options, BASES if kind != "switch" else "")
        script = "\n".join(" ".join(line.split()) for line in "\n".join([HEAD, *lines]).splitlines() if line.strip())
        if found := apart(script):
            yield {"kind": kind, "script": script, **found}


def write(path, count, seed, kinds=KINDS):
    with open(path, "w", encoding="utf8") as out:
        out.writelines(json.dumps(case, separators=(",", ":")) + "\n" for case in cases(count, seed, kinds))


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]), sys.argv[3] if len(sys.argv) > 3 else "1", sys.argv[4:] or KINDS)
