import type { Network } from './network.js';

/** In degrees, about 200 km. */
const WIDEST_FEEDER = 2;

/**
 * Each bus's place on the globe, if its coordinates can be that: degrees, within a small patch far from 0, 0. A drawing's
 * are whole numbers, or spread wider. Where y cannot be a latitude and x can, they are taken the other way round.
 */
export function longitudesAndLatitudes({ buses }: Network): Map<string, [number, number]> | undefined {
  // A bus that its author could not place often stands at 0, 0.
  const placed = buses.flatMap(({ name, x, y }) =>
    x !== undefined && y !== undefined && (x || y) ? [{ name, x, y }] : [],
  );
  if (placed.every(({ x, y }) => Number.isInteger(x) && Number.isInteger(y))) return undefined;
  const [first] = placed;
  if (placed.some(({ x, y }) => Math.hypot(x - first.x, y - first.y) > WIDEST_FEEDER)) return undefined;
  if (Math.hypot(first.x, first.y) < 2 * WIDEST_FEEDER) return undefined;
  const isSwapped = Math.abs(first.y) > 90;
  const places = placed.map(({ name, x, y }): [string, [number, number]] => [name, isSwapped ? [y, x] : [x, y]]);
  const fits = places.every(([, [longitude, latitude]]) => Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90);
  return fits ? new Map(places) : undefined;
}
