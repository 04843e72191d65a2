// Feeders for the tests of the page.

export const MARKUP = '</script><img src=x onerror=alert(1)><!--';
export const LONG = `North-${'very-'.repeat(30)}long`;

export const HOSTILE = `feeder "</title>${MARKUP}"
source __proto__ base=7.2 kV
ltc constructor __proto__ -> "${MARKUP}" taps=-16..16 step=0.625 %
line "=1+1" "${MARKUP}" -> ${LONG} r=1 ohm x=0 ohm
capacitor ${LONG}-bank at ${LONG} q=10 kvar
pv toString at ${LONG} size=10 kVA p=10 kW
load "@SUM(A1)" at ${LONG} p=1000 kW q=0 kvar
limit voltage 0.95..1.051 pu
`;

/** Two sources, a tie, a dead spur, transformers, ratings, every kind of device, and coordinates for some buses. */
export const MIXED = `feeder "Two substations"
source North base=33 kV
source South base=11 kV
transformer TX North -> N1 size=5000 kVA primary=33 kV secondary=11 kV r=0.5 % x=6 % taps=-8..8 step=1.25 % rating=5000 kVA
line A N1 -> N2 r=0.9 ohm x=0.8 ohm rating=200 A
line B N2 -> N3 r=1.2 ohm x=0.9 ohm rating=150 A
line C N3 -> N4 r=1.4 ohm x=0.9 ohm rating=100 A
transformer Shop N2 -> LV size=400 kVA primary=11 kV secondary=0.4 kV r=1 % x=4 %
line D South -> S1 r=1.1 ohm x=0.9 ohm
ltc Reg S1 -> S2 taps=-16..16 step=0.625 %
line E S2 -> S3 r=2 ohm x=1.2 ohm
line Tie N4 -> S3 r=0.5 ohm x=0.4 ohm open
line Spare S1 -> Dead r=0.5 ohm x=0.4 ohm open
load L1 at N3 p=900 kW q=400 kvar
load L2 at N4 p=1100 kW q=400 kvar
load L3 at LV p=200 kW q=60 kvar
load L4 at S3 p=1500 kW q=500 kvar
capacitor Bank at N3 q=600 kvar steps=3 on=0
pv Roof at N4 size=400 kVA p=350 kW
battery Store at S3 size=300 kVA energy=600 kWh soc=50 % efficiency=95 %
bus North x=0 y=300
bus N1 x=150 y=300
bus N4 x=800 y=250
bus South x=0 y=0
bus S3 x=750 y=40
limit voltage 0.95..1.05 pu
`;

export function chain(buses: number): string {
  const lines = Array.from({ length: buses - 1 }, (_, i) => `line L${i + 1} ${i} -> ${i + 1} r=0.00001 ohm x=0 ohm`);
  return `source 0 base=7.2 kV\n${lines.join('\n')}\nload D at ${buses - 1} p=1000 kW q=0 kvar\n`;
}

/** A regulator on each phase, at 10 kV to neutral, and a load on phase b alone. */
export const BANK = `feeder system=unbalanced
source s base=${10 * Math.sqrt(3)} kV
ltc Ra s -> r phases=a taps=-2..2 step=1 %
ltc Rb s -> r phases=b taps=-2..2 step=1 %
ltc Rc s -> r phases=c taps=-2..2 step=1 %
line L r -> end r=1 ohm x=0 ohm
load D at end phases=b p=900 kW q=0 kvar
limit voltage 0.95..1.05 pu
`;

/** At the load, at tap 0: V (10 − V) = 0.9 in kV and MW. */
export const BANK_KV = 5 + Math.sqrt(25 - 0.9);
export const BANK_UNBALANCE = (10 - BANK_KV) / (20 + BANK_KV);
