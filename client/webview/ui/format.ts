const TWO_DECIMALS = new Intl.NumberFormat('en-US', { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const ONE_DECIMAL = new Intl.NumberFormat('en-US', { minimumFractionDigits: 1, maximumFractionDigits: 1 });
/** Rounded the other way, a gap or a bound would claim more than was proven. */
const ROUNDED_UP = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 2, roundingMode: 'ceil' });
const ROUNDED_DOWN = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 6, roundingMode: 'floor' });
const SIX_DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 6 });
/** A smaller figure is shown as 0. */
const NOISE = 1e-6;

/** With a true minus sign, and none before a zero. */
function typeset(figure: string): string {
  return figure.replace(/^-(?=[0.]*$)/, '').replace('-', '−');
}

/** Two decimals, or three significant digits for a small value. */
export function amount(value: number): string {
  return typeset(Math.abs(value) < 1 && Math.abs(value) >= NOISE ? value.toPrecision(3) : TWO_DECIMALS.format(value));
}

export function tenths(value: number): string {
  return typeset(ONE_DECIMAL.format(value));
}

export function precise(value: number): string {
  return typeset(SIX_DIGITS.format(value));
}

export function fourDecimals(value: number): string {
  return typeset(value.toFixed(4));
}

export function perUnit(value: number): string {
  return `${fourDecimals(value)}\u00a0pu`;
}

export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(3))}\u00a0%`;
}

export function unbalanceText(share: number): string {
  return (100 * share).toFixed(2);
}

export function gapText(gap: number): string {
  return `${ROUNDED_UP.format(Math.max(100 * gap, 0.0001))}\u00a0%`;
}

export function objectiveFigure(objective: number): string {
  return precise(Math.abs(objective) < NOISE ? 0 : objective);
}

export function boundText(bound: number): string {
  return typeset(ROUNDED_DOWN.format(Math.abs(bound) < NOISE ? 0 : bound));
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${Math.max(1, Math.round(1000 * seconds))}\u00a0ms` : `${seconds.toFixed(2)}\u00a0s`;
}

export function signed(position: number): string {
  return position > 0 ? `+${position}` : typeset(String(position));
}

export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`;
}

/** How far apart two values are, as a percentage of the first. Undefined where they are equal. */
export function changeSize(before: number, after: number): string | undefined {
  if (Math.abs(after - before) <= 1e-9 * Math.max(Math.abs(before), 1e-3)) return undefined;
  return before === 0 ? amount(Math.abs(after)) : percent(Math.abs((after - before) / before));
}

/** Cuts the middle out of a long name, since names that share a start often differ at the end. */
export function shortened(name: string, most: number = 20): string {
  const letters = Array.from(name);
  if (letters.length <= most) return name;
  const tail = Math.floor((most - 1) / 2);
  return `${letters.slice(0, most - 1 - tail).join('')}…${letters.slice(-tail).join('')}`;
}

/** The time from the start of the horizon, as hours and minutes. */
export function clock(hours: number): string {
  const minutes = Math.round(60 * hours);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, '0')).join(':');
}
