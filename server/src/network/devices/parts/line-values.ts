// The units in which a line's values are written.
import type { Writer } from '../../schema/statement.js';
import { DIMENSIONS, unitsSpelled } from '../../schema/units.js';
import { numberWord, shortest, unlessZero, type Word } from '../../schema/words.js';
import type { Line } from '../line.js';

type LineUnits = NonNullable<ReturnType<Writer['unitsOf']>>;

export const KM = DIMENSIONS.length.units;
export const PER_LENGTHS = ['km', 'mi', 'kft'] as const;
const LENGTHS = ['km', 'ft', 'mi'] as const;

/** Unbalanced feeders mostly come in feet and miles, and are written so where that is rounder. */
export function lineValues(line: Line, writer: Writer): Word[] {
  const units = writer.unitsOf(line.name);
  if (units) return valuesIn(units, line);
  const { lengthKm } = line;
  if (lengthKm === undefined) return ownValues(line, '', 1);
  const length = (unit: keyof typeof KM): Word[] => [numberWord('length', lengthKm, unit, 1 / KM[unit])];
  const values = (per: keyof typeof KM): Word[] =>
    lengthKm ? ownValues(line, `/${per}`, KM[per] / lengthKm) : ownValues(line, '', 1);
  if (writer.system !== 'unbalanced') return values('km').concat(length('km'));
  return shortest(PER_LENGTHS.map(values)).concat(shortest(LENGTHS.map(length)));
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
    return numberWord(key, value, symbol, 1 / (size * (dimension === whole ? 1 : (lengthKm ?? NaN))));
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
    line.conductor === undefined && numberWord(key, value, `ohm${per}`, share);
  const siemens = (key: string, value?: number): Word => numberWord(key, value, `uS${per}`, 1e6 * share);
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
