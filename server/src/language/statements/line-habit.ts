// A line whose keyword was changed to `ltc`, and which still has its length or its conductor.
import type { Property } from '../generated/ast.js';
import { figure, listOf } from '../problems.js';
import { placeOf } from '../syntax/places.js';
import { readNumber } from '../syntax/text.js';
import { propertySpec } from '../vocabulary/statements.js';
import { convert, unitsSpelled, type DimensionName } from '../../network/schema/units.js';
import type { Entry } from './entry.js';

/** One error that says what to write. Gives the properties that are left to be read. */
export function reportLineHabit(
  { keyword, problems, file }: Entry,
  properties: readonly Property[],
): readonly Property[] {
  if (keyword !== 'ltc') return properties;
  const keyOf = (syntax: Property): string => syntax.key.toLowerCase();
  const foreign = properties.filter((it) => propertySpec('line', keyOf(it)) && !propertySpec('ltc', keyOf(it)));
  const length = foreign.find((it) => keyOf(it) === 'length');
  if (!length) return properties;
  const lengthKm = valueOf(length, 'length');
  const perLength = properties.filter((it) => /^[rx]$/.test(keyOf(it)) && it.unit?.includes('/'));
  const totals = perLength.map((it) => valueOf(it, 'impedancePerLength') * lengthKm);
  const ohms = perLength.map((it, at) => `${keyOf(it)}=${figure(totals[at])} ohm`).join(' ');
  const advice =
    foreign.length === 1 && totals.every(Number.isFinite)
      ? `Remove it${ohms && `, and write the whole impedance: ${ohms}`}.`
      : 'Keep this as a line, and put the ltc before it, on a new bus.';
  const keys = foreign.map((it) => `'${keyOf(it)}'`);
  problems.add('property-unknown', placeOf(length, file, 'key'), `'ltc' has no ${listOf(keys, 'or')}. ${advice}`);
  return properties.filter((it) => !foreign.includes(it) && !perLength.includes(it));
}

function valueOf({ number = '', unit = '' }: Property, wanted: DimensionName): number {
  const meant = unitsSpelled(unit).find(({ dimension }) => dimension === wanted);
  return meant ? convert(readNumber(number), meant) : NaN;
}
