import type { Feeder, Located } from '../network/feeder.js';
import type { Place } from '../network/place.js';
import { traceSupply } from '../network/supply.js';
import { scaleOf } from '../network/voltage-scale.js';
import { START_OF_FILE } from './diagnostic.js';

export function placeOf(located: Located | undefined): Place {
  return located?.place ?? START_OF_FILE;
}

/** Such as "the limit on line 3", in a message that stands on another statement. */
export function statementName(noun: string, statement: Located & { isDefault?: true }, seenFrom?: Located): string {
  const { place, isDefault } = statement;
  if (isDefault) return `the default ${noun}`;
  if (!place) return `another ${noun}`;
  const file = seenFrom?.place && place.file !== seenFrom.place.file && place.file?.split(/[\\/]/).at(-1);
  // An importer that knows no line gives the file's start.
  if (place.endLine === 1 && place.endColumn === 1) return `the imported ${noun}`;
  return `the ${noun} on line ${place.line}${file ? ` of ${file}` : ''}`;
}

/** Names a period, counted from 0, only where there are several. */
export function inPeriod({ horizon }: Feeder, period: number): string {
  return horizon.periods > 1 ? ` in period ${period + 1}` : '';
}

const splitBuses = new WeakMap<Feeder, Set<string>>();

function hasLegs(feeder: Feeder, bus: string): boolean {
  const known =
    splitBuses.get(feeder) ?? new Set(traceSupply(feeder).buses.flatMap((it) => (it.split ? [it.name] : [])));
  splitBuses.set(feeder, known);
  return known.has(bus);
}

/** What follows the word "bus". */
export function busAndPhase(feeder: Feeder, { bus, phase }: { bus: string; phase?: string }): string {
  return phase ? `${bus} ${hasLegs(feeder, bus) ? 'leg' : 'phase'} ${phase}` : bus;
}

/** A value with enough decimals to tell it from the limit that it breaks. */
export function apartFrom(value: number, limit: number, fewestDecimals = 3): string {
  const decimals = Math.ceil(-Math.log10(Math.abs(value - limit)));
  return value.toFixed(Math.min(10, Math.max(fewestDecimals, decimals)));
}

/** A voltage with its unit, and enough decimals to tell it from its limit. */
export function voltageApart(feeder: Feeder, pu: number, limitPu: number, fewestDecimals = 3): string {
  const { perPu, unit } = scaleOf(feeder);
  return `${apartFrom(pu * perPu, limitPu * perPu, unit === 'V' ? fewestDecimals - 2 : fewestDecimals)} ${unit}`;
}

/** A voltage with its unit, as someone would write it. */
export function voltageStated(feeder: Feeder, pu: number): string {
  const scale = scaleOf(feeder);
  return `${scale.stated(pu)} ${scale.unit}`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

export function signed(position: number): string {
  return position > 0 ? `+${position}` : `${position}`;
}

/** Drops what binary arithmetic adds to a decimal figure. */
export function tidy(value: number): number {
  return Number(value.toPrecision(10));
}
