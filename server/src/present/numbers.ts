// How every host writes a figure.
import type { SolveResult } from '../engine/core/result.js';
import type { Feeder } from '../network/feeder.js';

/** A smaller figure is only rounding, and is shown as 0. */
const NOISE = 1e-6;
/** A smaller gap is only rounding. */
export const CLOSED_GAP = 1e-8;
const LEAST_GAP_SHOWN = 1e-6;
/** 10,000 %. */
const LARGEST_SHARE = 100;

/** With commas between the thousands, and never "-0.00". Intl would add to the start-up time. */
export function decimal(value: number, digits = 0): string {
  const [whole, fraction] = value
    .toFixed(digits)
    .replace(/^-(?=[0.]*$)/, '')
    .split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

/** Two decimals, or as many more as a small figure needs to show three digits. */
export function amount(value: number): string {
  return decimal(value, decimalsFor(value));
}

function decimalsFor(value: number): number {
  const size = Math.abs(value);
  return size >= 1 || size < NOISE ? 2 : 2 - Math.floor(Math.log10(size));
}

/** Rounded up, a lower bound would claim more than was proven. */
export function boundText(bound: number): string {
  if (Math.abs(bound) < NOISE) return amount(0);
  const digits = decimalsFor(bound);
  return decimal(Math.floor(scaled(bound, digits)) / 10 ** digits, digits);
}

/** Rounded up to three digits, for the same reason. */
export function gapText(exact: number): string {
  if (exact < CLOSED_GAP) return percent(0);
  const gap = Math.max(exact, LEAST_GAP_SHOWN);
  const digits = 2 - Math.floor(Math.log10(gap));
  return percent(Math.ceil(scaled(gap, digits)) / 10 ** digits);
}

/** Without the error of the product, by which 1.15 would become 114.999…. */
function scaled(value: number, digits: number): number {
  return Number((value * 10 ** digits).toPrecision(15));
}

export function percent(fraction: number): string {
  return `${Number((100 * fraction).toPrecision(3))} %`;
}

/** Undefined where the base is only rounding, or is so small beside the part that a percentage would say nothing. */
export function percentOf(part: number, base: number): string | undefined {
  return base >= NOISE && part <= LARGEST_SHARE * base ? percent(part / base) : undefined;
}

/** The gap, unless it is a share of an objective that is only rounding. */
export function statedGap({ gap, objective }: Pick<SolveResult, 'gap' | 'objective'>): number | null {
  return gap !== null && gap >= CLOSED_GAP && Math.abs(objective ?? 0) < NOISE ? null : gap;
}

/** Energy over the horizon. One period is spoken of by its power. */
export function energy(kwh: number, { horizon }: Feeder): string {
  return horizon.periods === 1 ? `${amount(kwh / horizon.hours)} kW` : `${amount(kwh)} kWh`;
}

export function totalKwh<Field extends 'lossesKw' | 'demandKw'>(
  periods: readonly Record<Field, number>[],
  field: Field,
  { horizon }: Feeder,
): number {
  return periods.reduce((sum, period) => sum + period[field], 0) * horizon.hours;
}

export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${decimal(count)} ${count === 1 ? one : many}`;
}

export function someOf(names: readonly string[], most = 10): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${decimal(names.length - most)} more` : '');
}
