import type { Branch, Line, Transformer } from '../../network/feeder.js';
import { baseOhms } from '../../network/segments.js';

export type Ends = Pick<Branch, 'name' | 'from' | 'to' | 'open' | 'rating' | 'place'>;

/** An ideal ratio that divides the first bus's voltage, then the impedance. */
export interface PerUnit {
  r: number;
  x: number;
  baseKva: number;
  fromKv: number;
  toKv: number;
  ratio?: number;
}

/** No real transformer has more, on its own size. */
const MOST_IMPEDANCE = 0.2;

export function lineOf(ends: Ends, { r, x, baseKva, fromKv }: PerUnit): Line {
  const ohms = baseOhms(fromKv, baseKva);
  return { kind: 'line', ...ends, rOhm: r * ohms, xOhm: x * ohms };
}

/** The size is only the base of the percentages. Without one, it is chosen to make them look like a nameplate's. */
export function transformerOf(ends: Ends, values: PerUnit, statedKva?: number): Transformer {
  const { r, x, baseKva, fromKv, toKv, ratio = 1 } = values;
  const mostKva = (baseKva * MOST_IMPEDANCE) / Math.hypot(r, x);
  const likelyKva = ends.rating?.unit === 'kVA' ? ends.rating.value : baseKva;
  const sizeKva = statedKva ?? (likelyKva <= mostKva ? likelyKva : 10 ** Math.floor(Math.log10(mostKva)));
  const share = sizeKva / baseKva;
  const windings = { primaryKv: fromKv * ratio, secondaryKv: toKv };
  return { kind: 'transformer', ...ends, sizeKva, ...windings, rPu: r * share, xPu: x * share };
}
