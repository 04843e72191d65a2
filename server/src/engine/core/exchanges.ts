// The limits on the power that passes a source's bus, from the grid or to it.
import type { Feeder, GridLimit } from '../../network/feeder.js';

export type Direction = 'import' | 'export';

/** One limit at one source. */
export interface Exchange {
  limit: GridLimit;
  direction: Direction;
  /** The index in the feeder's sources, and its bus. */
  source: number;
  bus: string;
  /** The feeder's own power, in kVA. A limit may be 0, so an excess is measured against this, as against a rating. */
  scale: number;
}

export function exchangesOf(feeder: Feeder): Exchange[] {
  const { sources, importLimits = [], exportLimits = [] } = feeder;
  if (importLimits.length + exportLimits.length === 0) return [];
  const scale = scaleOf(feeder);
  return sources.flatMap(({ bus }, source) =>
    (['import', 'export'] as const).flatMap((direction) =>
      (['kW', 'kvar'] as const).flatMap((unit) => {
        const limits = (direction === 'import' ? importLimits : exportLimits).filter((each) => each.unit === unit);
        const limit = limits.findLast(({ at }) => at?.includes(bus)) ?? limits.findLast(({ at }) => !at);
        return limit ? [{ limit, direction, source, bus, scale }] : [];
      }),
    ),
  );
}

function scaleOf({ loads, pvs, generators = [] }: Feeder): number {
  const drawn = loads.reduce((sum, { pKw, qKvar }) => sum + Math.hypot(pKw, qKvar), 0);
  const given = [...pvs.map(({ pKw }) => pKw), ...generators.map(({ outputKw }) => Math.abs(outputKw))];
  return Math.max(
    1,
    drawn,
    given.reduce((sum, kw) => sum + kw, 0),
  );
}

/** What passes in the limit's direction and unit, where the source gives so much. */
export function amountOf({ limit, direction }: Exchange, kw: number, kvar: number): number {
  return (direction === 'import' ? 1 : -1) * (limit.unit === 'kW' ? kw : kvar);
}

/** Like a loading, it is 1 at the limit. */
export function readingOf({ limit, scale }: Exchange, amount: number): number {
  return 1 + (amount - limit.value) / scale;
}

export function amountAt({ limit, scale }: Exchange, reading: number): number {
  return limit.value + (reading - 1) * scale;
}
