// Capacities are rungs of one ladder of round sizes, at most 1 % apart, so they do not depend on the way that led to them.

const LEAST_STEP_KW = 0.1;
/** Sizes between two rungs are told apart to this share of their distance. */
const GRAIN = 1 / 32;
const ROUNDING = 1e-9;

/** From the rung at or below a size to the next: 0.1 kW up to 20 kW, then 0.2, 0.5, 1, 2 kW and so on. */
export function stepAt(kw: number): number {
  if (kw < 200 * LEAST_STEP_KW) return LEAST_STEP_KW;
  const decade = 10 ** Math.floor(Math.log10(kw) + ROUNDING);
  return decade / (kw < 2 * decade ? 100 : kw < 5 * decade ? 50 : 20);
}

export function grainAt(kw: number): number {
  return GRAIN * stepAt(kw);
}

export function rungAtOrBelow(kw: number): number {
  const step = stepAt(kw);
  return tenths(step * Math.floor(kw / step + ROUNDING));
}

export function rungBelow(kw: number): number {
  return rungAtOrBelow(Math.max(0, kw * (1 - 1000 * ROUNDING)));
}

export function rungAbove(kw: number): number {
  const rung = rungAtOrBelow(kw);
  return tenths(rung + stepAt(rung));
}

/** A size between two others, as near to the one wanted as the grain allows. */
export function sizeBetween(low: number, high: number, wanted: number): number {
  const grain = Math.min(grainAt(low), (high - low) / 2);
  return Number(Math.min(high - grain, Math.max(low + grain, wanted)).toPrecision(6));
}

function tenths(kw: number): number {
  return Math.round(10 * kw) / 10;
}
