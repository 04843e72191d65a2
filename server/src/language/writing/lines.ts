// The values of lines and conductors.
import type { LineUnits } from '../../formats/import/importer.js';
import type { Feeder, Line } from '../../network/feeder.js';
import type { Conductor, PhaseMatrix } from '../../network/phases.js';
import { writeName } from '../syntax/text.js';
import { DEFAULT_HERTZ } from '../vocabulary/unbalanced.js';
import { DIMENSIONS, unitsSpelled } from '../vocabulary/units.js';
import { number, quantity, shortest, unlessZero, type Word } from './words.js';

const KM = DIMENSIONS.length.units;
type Length = keyof typeof KM;
const PER: Length[] = ['km', 'mi', 'kft'];
const LENGTHS: Length[] = ['km', 'ft', 'mi'];

/** The conductors, each with its rating only if no line would gain one by that. */
export function conductorsOf({ conductors = [], branches }: Feeder): Map<string, Conductor> {
  const unrated = new Set(branches.map((branch) => branch.kind === 'line' && !branch.rating && branch.conductor));
  return new Map(conductors.map((item) => [item.name, unrated.has(item.name) ? { ...item, rating: undefined } : item]));
}

export function conductor({ name, rOhmPerKm, xOhmPerKm, bSiemensPerKm: b, rating }: Conductor): Word[] {
  const impedances = PER.map((per) => [
    ...matrix('r', rOhmPerKm, `ohm/${per}`, KM[per]),
    ...matrix('x', xOhmPerKm, `ohm/${per}`, KM[per]),
  ]);
  const chargings = PER.flatMap((per) =>
    b
      ? [
          matrix('b', b, `uS/${per}`, 1e6 * KM[per]),
          matrix('c', b, `nF/${per}`, (1e9 * KM[per]) / (2 * Math.PI * DEFAULT_HERTZ)),
        ]
      : [[]],
  );
  return [
    `conductor ${writeName(name)}`,
    ...shortest(impedances),
    ...shortest(chargings),
    quantity('rating', rating?.value, rating?.unit),
  ];
}

function matrix(key: string, values: PhaseMatrix, unit: string, factor: number): Word[] {
  if (!Array.isArray(values)) {
    const { positive, zero } = values;
    return [quantity(key, positive, unit, factor), zero !== positive && quantity(`${key}0`, zero, unit, factor)];
  }
  const rows = [values.slice(0, 1), values.slice(1, 3), values.slice(3)].filter((row) => row.length > 0);
  return [`${key}=[${rows.map((row) => row.map((value) => number(value * factor)).join(' ')).join(', ')}] ${unit}`];
}

/** Unbalanced feeders mostly come in feet and miles, and are written so where that is rounder. */
export function lineValues(line: Line, system: Feeder['system'], units?: LineUnits): Word[] {
  if (units) return valuesIn(units, line);
  const { conductor, lengthKm } = line;
  const isUnbalanced = system === 'unbalanced';
  const lengths = (isUnbalanced ? LENGTHS : LENGTHS.slice(0, 1)).map((unit) => [
    quantity('length', lengthKm, unit, 1 / KM[unit]),
  ]);
  const ways = lengthKm
    ? (isUnbalanced ? PER : PER.slice(0, 1)).map((per) => ownValues(line, `/${per}`, KM[per] / lengthKm))
    : [ownValues(line, '', 1)];
  return [conductor !== undefined && `conductor=${writeName(conductor)}`, ...shortest(ways), ...shortest(lengths)];
}

/** The values that a table can hold. One whose unit the language lacks, such as pu, is that of the whole line. */
function valuesIn(units: LineUnits, { rOhm, xOhm, bSiemens, lengthKm }: Line): Word[] {
  const inUnit = (
    key: keyof LineUnits,
    value: number | undefined,
    whole: 'impedance' | 'admittance' | 'length',
  ): Word => {
    const fitting = unitsSpelled(units[key] ?? '').find(
      ({ dimension }) => dimension === whole || (dimension === `${whole}PerLength` && lengthKm),
    );
    const [[usual, usualSize]] = Object.entries(DIMENSIONS[whole].units);
    const { symbol, size, dimension } = fitting ?? { symbol: usual, size: usualSize, dimension: whole };
    return quantity(key, value, symbol, 1 / (size * (dimension === whole ? 1 : (lengthKm ?? NaN))));
  };
  return [
    inUnit('r', rOhm, 'impedance'),
    inUnit('x', xOhm, 'impedance'),
    bSiemens !== 0 && inUnit('b', bSiemens, 'admittance'),
    inUnit('length', lengthKm, 'length'),
  ];
}

function ownValues(line: Line, per: string, share: number): Word[] {
  const { rOhm, xOhm, r0Ohm, x0Ohm, bSiemens, b0Siemens, gSiemens } = line;
  const ohms = (key: string, value?: number): Word =>
    line.conductor === undefined && quantity(key, value, `ohm${per}`, share);
  const siemens = (key: string, value?: number): Word => quantity(key, value, `uS${per}`, 1e6 * share);
  // A charging of 0 still overrides a conductor's.
  const hasCharging =
    line.conductor === undefined ? Boolean(bSiemens || b0Siemens) : (bSiemens ?? b0Siemens) !== undefined;
  return [
    ohms('r', rOhm),
    ohms('x', xOhm),
    r0Ohm !== rOhm && ohms('r0', r0Ohm),
    x0Ohm !== xOhm && ohms('x0', x0Ohm),
    hasCharging && siemens('b', bSiemens ?? 0),
    hasCharging && b0Siemens !== bSiemens && siemens('b0', b0Siemens),
    unlessZero('g', gSiemens, `uS${per}`, 1e6 * share),
  ];
}
