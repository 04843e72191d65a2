const TWO_DECIMALS = new Intl.NumberFormat('en-US', { minimumFractionDigits: 2, maximumFractionDigits: 2 });

/** Two decimals, or three significant digits for a small value. */
export function amount(value: number): string {
  return Math.abs(value) < 1 && Math.abs(value) >= 1e-6 ? value.toPrecision(3) : TWO_DECIMALS.format(value);
}

export function perUnit(value: number): string {
  return `${value.toFixed(4)} pu`;
}

export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(3))} %`;
}

export function signed(position: number): string {
  return position > 0 ? `+${position}` : String(position).replace('-', '−');
}

export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`;
}
