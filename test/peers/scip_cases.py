"""Small feeders that between them have every device, objective and coupling."""

NETWORK = """
source 1 base=12.47 kV
line L1 1 -> 2 r=0.8 ohm x=1.2 ohm
ltc T1 2 -> 3 r=0.1 ohm x=0.3 ohm taps=-8..8 step=1.25 %
line L2 3 -> 4 r=1.5 ohm x=1.6 ohm
line L3 3 -> 5 r=2 ohm x=1 ohm
load D5 at 5 p=300 kW q=100 kvar
limit voltage 0.95..1.05 pu
"""
LOADED = NETWORK + "load D4 at 4 p=1500 kW q=700 kvar\n"
DAY = (
    NETWORK
    + """
load D4 at 4 p=2500 kW q=1000 kvar profile=day
profile day = [0.3, 1.2, 0.6]
horizon periods=3 step=30 min
"""
)

# The cone model has the optimum of AC power flow.
TIGHT = {
    "no-controls": "source 1 base=11 kV\nline L 1 -> 2 r=1 ohm x=1 ohm\nload D at 2 p=900 kW q=200 kvar\n",
    "capacitors": LOADED + "capacitor C1 at 4 q=1500 kvar steps=3\ncapacitor C2 at 5 q=90 kvar fixed\n",
    "transformers": """
source 1 base=33 kV r=0.2 ohm x=1 ohm
line L1 1 -> 2 r=2 ohm x=3 ohm b=200 uS
transformer T1 2 -> 3 size=5 MVA primary=33 kV secondary=11 kV r=0.8 % x=6 % taps=-4..4 step=1.5 % iron=4 kW
transformer T2 3 -> 4 size=1 MVA primary=11 kV secondary=0.4 kV r=1 % x=5 % taps=-2..2 step=2.5 % side=secondary
load D3 at 3 p=2 MW q=600 kvar
load D4 at 4 p=600 kW q=200 kvar
shunt S at 3 p=5 kW q=-100 kvar
source other base=11 kV
line L2 other -> far r=1 ohm x=1 ohm
load D at far p=400 kW q=100 kvar
limit voltage 0.95..1.05 pu at loads
""",
    "ratings": LOADED
    + """
line L4 4 -> 6 r=1 ohm x=1 ohm rating=300 kVA
line L5 5 -> 7 r=1 ohm x=1 ohm rating=10 A
pv G6 at 6 size=900 kVA p=800 kW
pv G7 at 7 size=900 kVA p=800 kW
""",
    "curtailment": LOADED + "pv G at 4 size=1000 kVA p=1100 kW\nminimize losses + 0.1 * curtailment\n",
    "demand": NETWORK + "load D4 at 4 p=1500 kW q=700 kvar model=impedance\nminimize demand\n",
    "weighted-deviation": LOADED + "minimize losses + 500 * deviation\n",
    "periods": DAY,
    "priced-moves": DAY + "minimize losses + 0.3 * moves\n",
    "move-budget": DAY + "limit moves 4\n",
    "battery": DAY + "battery B at 4 size=600 kVA energy=300 kWh soc=50 % efficiency=92 %\n",
    "inverter-limits": LOADED
    + """
pv G4 at 4 size=900 kVA p=400 kW vars=-100..150 kvar mode=vars
pv G5 at 5 size=900 kVA p=200 kW minpf=0.95
""",
    "generators": LOADED
    + """
generator G4 at 4 p=200 kW power=100..900 kW vars=-200..600 kvar size=950 kVA
generator G5 at 5 p=100 kW holds=1.03 pu vars=-300..300 kvar
""",
    "source-range": "source 1 base=11 kV range=0.97..1.03 pu\nline L 1 -> 2 r=1 ohm x=1 ohm\nload D at 2 p=900 kW q=200 kvar\n",
    "grid-limits": LOADED
    + """
generator G at 2 p=0 kW power=0..3000 kW vars=-900..900 kvar
capacitor C at 4 q=1500 kvar steps=5
limit import -200 kW
limit import -100 kvar
""",
    "rated-ends": """
source 1 base=20 kV
line Cable 1 -> 2 r=1 ohm x=1 ohm b=2000 uS rating=40 A
load D at 2 p=1000 kW q=900 kvar
pv G at 3 size=600 kVA p=0 kW
line Long 2 -> 3 r=20 ohm x=10 ohm
""",
    "switchings": DAY + "capacitor C at 4 q=1500 kvar steps=5\nlimit switchings 3\nminimize losses + 0.2 * switchings\n",
    "peak": DAY + "battery B at 4 size=600 kVA energy=300 kWh soc=50 % efficiency=92 %\nminimize losses + 0.1 * peak\n",
    "names": r"""
feeder "coding: latin-1 \" '''"
source e1 base=12.47 kV
ltc "Süd \"1\"" e1 -> End taps=-8..8 step=1.25 %
line End End -> "a b" r=1 ohm x=1 ohm
line e1 "a b" -> a_b r=1 ohm x=1 ohm
load D at a_b p=900 kW q=500 kvar
capacitor __proto__ at "a b" q=600 kvar steps=2
pv "北 {0}" at a_b size=200 kVA p=100 kW
limit voltage 0.95..1.051 pu
""",
}

# The cone model gives only a bound, and the nonconvex problem in the same file gives the optimum.
LOOSE = {
    "deviation": LOADED + "minimize deviation\n",
    "constant-current": NETWORK + "load D4 at 4 p=1500 kW q=700 kvar zip=[0.2, 0.7, 0.1]\n",
    "export": NETWORK
    + "pv G at 4 size=9 MVA p=9 MW\nlimit voltage 1..1.005 pu at 4, 5\nminimize curtailment\n",
}

# Neither has a solution.
INFEASIBLE = {"overload": NETWORK + "load D4 at 4 p=15 MW q=7 Mvar\n"}

# Unbalanced, or with a loop. The model is the AC equations, which SCIP solves globally.
CIRCUITS = {
    "three-phases": """
feeder system=unbalanced
source 1 base=12.47 kV
ltc Ta 1 -> 2 phases=a taps=-4..4 step=1.25 %
ltc Tb 1 -> 2 phases=b taps=-4..4 step=1.25 %
ltc Tc 1 -> 2 phases=c taps=-4..4 step=1.25 %
line L 2 -> 3 r=1.5 ohm x=2 ohm r0=3 ohm x0=5 ohm rating=200 A
load A at 3 phases=a p=900 kW q=400 kvar
load B at 3 phases=b p=300 kW q=100 kvar zip=[0.4, 0.3, 0.3]
load C at 3 phases=ac connection=delta p=400 kW q=200 kvar
capacitor K at 3 q=900 kvar steps=2
limit voltage 0.95..1.04 pu
""",
}
