// pandapower 1 had other names for its columns, counted in kW, and took generation as negative.

const RENAMED: [RegExp, string][] = [
  [/^imax_ka$/, 'max_i_ka'],
  [/^([rx])_pu$/, '$1ft_pu'],
  [/^tp_mid$/, 'tap_neutral'],
  [/^tp_st_/, 'tap_step_'],
  [/^tp_/, 'tap_'],
  [/^vsc/, 'vk'],
];
const IN_KILO = /^(?!pfe_)(.*)_k(w|var|va|wh)$/;
const GENERATION = ['sgen', 'gen'];

export interface Column {
  at: number;
  /** Turns an old column's numbers into today's. */
  factor: number;
}

/** Each column under its own name, and an old one also under today's, unless the table has that too. */
export function columnsOf(table: string, names: readonly unknown[]): Map<unknown, Column> {
  const columns = new Map(names.map((name, at) => [name, { at, factor: 1 }]));
  for (const [at, name] of names.entries()) {
    if (typeof name !== 'string') continue;
    const [today, factor] = modernOf(table, name);
    if (!columns.has(today)) columns.set(today, { at, factor });
  }
  return columns;
}

export function modernOf(table: string, name: string): [string, number] {
  if (!IN_KILO.test(name)) return [RENAMED.reduce((text, [old, today]) => text.replace(old, today), name), 1];
  const inMega = name.replace(IN_KILO, '$1_m$2');
  if (!GENERATION.includes(table) || name.endsWith('kva')) return [inMega, 0.001];
  return [inMega.replace(/^(min|max)/, (bound) => (bound === 'min' ? 'max' : 'min')), -0.001];
}
