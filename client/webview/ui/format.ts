// The presenter's figures, typeset for a page, and the few that only a page needs.
import type { VoltageScale } from '../../../server/src/network/voltage-scale.js';
import * as plain from '../../../server/src/present/numbers.js';

export { counted } from '../../../server/src/present/numbers.js';
export { unbalanceText } from '../../../server/src/present/voltages.js';

const SIX_DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 6 });

/** With a true minus sign, and none before a zero. */
function typeset(figure: string): string {
  return unbroken(figure.replace(/^-(?=[0.]*$)/, '').replace('-', '−'));
}

/** Keeps each figure in a text on one line with its unit. */
export function unbroken(text: string): string {
  return text.replace(/(?<=\d) (?=%|(?:pu|V|kWh?)\b)/g, '\u00a0');
}

export const amount = (value: number): string => typeset(plain.amount(value));
export const boundText = (bound: number): string => typeset(plain.boundText(bound));
export const gapText = (gap: number): string => typeset(plain.gapText(gap));
export const percent = (share: number): string => typeset(plain.percent(share));
export const voltageText = (scale: VoltageScale, pu: number): string => typeset(scale.text(pu));
export const tenths = (value: number): string => typeset(plain.decimal(value, 1));
export const voltageFigure = (scale: VoltageScale, pu: number): string => typeset(scale.figure(pu));
export const precise = (value: number): string => typeset(SIX_DIGITS.format(value));

export function duration(seconds: number): string {
  return seconds < 1 ? `${Math.max(1, Math.round(1000 * seconds))}\u00a0ms` : `${seconds.toFixed(2)}\u00a0s`;
}

export function signed(position: number): string {
  return position > 0 ? `+${position}` : typeset(String(position));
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
