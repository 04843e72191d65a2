// How the power of a load follows its voltage.
import { DEFAULT_FLOOR_PU } from '../../../network/devices/load.js';
import type { Load, Zip } from '../../../network/feeder.js';

export interface LoadLaw {
  p: Curve;
  q: Curve;
  /** Between these squared voltages it draws its rated power, which spares the curves. */
  steadyLow: number;
  steadyHigh: number;
}

interface Curve {
  zip: Zip;
  exponent: number | undefined;
  floor: number;
  low: number;
  high: number;
}

export function lawOf({
  zip,
  zipQ = zip,
  exponents,
  band,
}: Pick<Load, 'zip' | 'zipQ' | 'exponents' | 'band'>): LoadLaw {
  const [floor, low, high] = band ? [band.floorPu ?? DEFAULT_FLOOR_PU, band.lowPu, band.highPu] : [0, 0, Infinity];
  const isSteady = !exponents && [zip, zipQ].every(([impedance, current]) => impedance === 0 && current === 0);
  return {
    p: { zip, exponent: exponents?.[0], floor, low, high },
    q: { zip: zipQ, exponent: exponents?.[1], floor, low, high },
    steadyLow: isSteady ? Math.max(floor, low) ** 2 : Infinity,
    steadyHigh: high * high,
  };
}

export const CONSTANT_POWER = lawOf({ zip: [0, 0, 1] });

/** The share of its rated power that the load draws at a voltage. */
export function shareAt(curve: Curve, v: number): number {
  const { floor, low, high, exponent } = curve;
  if (v <= floor) return v * v;
  if (v > high) return edgeShare(curve, high) * (v / high) ** 2;
  if (v <= low) return v * (floor + ((edgeShare(curve, low) / low - floor) * (v - floor)) / (low - floor));
  return exponent === undefined ? edgeShare(curve, v) : v ** exponent;
}

function edgeShare({ zip, exponent }: Curve, v: number): number {
  return exponent === undefined ? (zip[0] * v + zip[1]) * v + zip[2] : 1;
}
