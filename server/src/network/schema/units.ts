export interface Dimension {
  /** With its article, as it reads in a sentence. */
  noun: string;
  /** Each unit's size in the unit that the `Feeder` holds. The first is the usual one. */
  units: Readonly<Record<string, number>>;
}

const LENGTHS = { km: 1, m: 0.001, mi: 1.609344, kft: 0.3048, ft: 0.0003048 };

function perLength(units: Record<string, number>): Record<string, number> {
  return Object.fromEntries(
    Object.entries(units).flatMap(([unit, size]) =>
      Object.entries(LENGTHS).map(([length, km]) => [`${unit}/${length}`, size / km]),
    ),
  );
}

const IMPEDANCES = { ohm: 1, mohm: 0.001 };
const ADMITTANCES = { uS: 1e-6, nS: 1e-9, mS: 0.001, S: 1 };

export const DIMENSIONS = {
  voltage: { noun: 'a voltage', units: { kV: 1, V: 0.001 } },
  controlVoltage: { noun: 'a voltage on a 120 V base', units: { V: 1 } },
  perUnit: { noun: 'a per-unit value', units: { pu: 1, '%': 0.01 } },
  share: { noun: 'a percentage', units: { '%': 0.01, pu: 1 } },
  activePower: { noun: 'an active power', units: { kW: 1, W: 0.001, MW: 1000 } },
  reactivePower: { noun: 'a reactive power', units: { kvar: 1, var: 0.001, Mvar: 1000 } },
  apparentPower: { noun: 'an apparent power', units: { kVA: 1, VA: 0.001, MVA: 1000 } },
  energy: { noun: 'an energy', units: { kWh: 1, Wh: 0.001, MWh: 1000 } },
  current: { noun: 'a current', units: { A: 1, kA: 1000 } },
  impedance: { noun: 'an impedance', units: IMPEDANCES },
  admittance: { noun: 'an admittance', units: ADMITTANCES },
  length: { noun: 'a length', units: LENGTHS },
  impedancePerLength: { noun: 'an impedance per length', units: perLength(IMPEDANCES) },
  admittancePerLength: { noun: 'an admittance per length', units: perLength(ADMITTANCES) },
  capacitancePerLength: { noun: 'a capacitance per length', units: perLength({ nF: 1e-9, uF: 1e-6, pF: 1e-12 }) },
  frequency: { noun: 'a frequency', units: { Hz: 1 } },
  time: { noun: 'a time', units: { h: 1, min: 1 / 60, s: 1 / 3600 } },
  delay: { noun: 'a delay', units: { s: 1, min: 60 } },
  powerFactor: { noun: 'a power factor', units: { lagging: 1, leading: -1 } },
} satisfies Record<string, Dimension>;

export type DimensionName = keyof typeof DIMENSIONS;

const OTHER_SPELLINGS: [RegExp, string][] = [
  [/ω|ohms/, 'ohm'],
  [/[µμ]/, 'u'],
  [/^p\.u\.?$/, 'pu'],
  [/vars$/, 'var'],
  [/miles?$/, 'mi'],
  [/^(hours?|hrs?)$/, 'h'],
  [/^(minutes?|mins)$/, 'min'],
];

export interface Unit {
  symbol: string;
  dimension: DimensionName;
  size: number;
}

const UNITS = new Map<string, Unit[]>();
for (const dimension of Object.keys(DIMENSIONS) as DimensionName[]) {
  for (const [symbol, size] of Object.entries(DIMENSIONS[dimension].units)) {
    const key = symbol.toLowerCase();
    UNITS.set(key, [...(UNITS.get(key) ?? []), { symbol, dimension, size }]);
  }
}

/** What a unit, in any letter case or spelling, can mean. */
export function unitsSpelled(text: string): readonly Unit[] {
  const lower = text.toLowerCase();
  return (
    UNITS.get(lower) ??
    UNITS.get(OTHER_SPELLINGS.reduce((spelling, [from, to]) => spelling.replace(from, to), lower)) ??
    []
  );
}

export function symbolsOf(dimension: DimensionName): string[] {
  return Object.keys(DIMENSIONS[dimension].units);
}

/** Rounds away the noise of the multiplication, so that 7200 V is exactly 7.2 kV. */
export function convert(value: number, unit: Unit): number {
  return unit.size === 1 ? value : Number((value * unit.size).toPrecision(15));
}
