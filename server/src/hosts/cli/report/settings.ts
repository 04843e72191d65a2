import type { Dispatch, Period } from '../../../engine/core/result.js';
import { controlsOf, type Control } from '../controls.js';
import { energy, type Subject } from './overview.js';
import { MOST_ROWS, table, type Column } from './table.js';
import { decimal } from './text.js';

/** What to call the settings that are shown beside the present ones. */
type Label = 'Optimal' | 'Found' | 'Set';

const HEADS = { taps: ['Tap changer', 'Buses', 'Taps'], capacitors: ['Capacitor', 'Bus', 'Steps'] };

/** The tap changers and the capacitors, each with its present position beside those it has in the periods. */
export function controlTables(subject: Subject, periods: readonly Period[], label: Label): string[][] {
  const controls = controlsOf(subject.feeder);
  return (['taps', 'capacitors'] as const).map((kind) => {
    const rows = controls
      .filter((control) => control.kind === kind && Object.hasOwn(periods[0][kind], control.name))
      .map((control) => ({ ...control, ...travel(control, periods) }));
    // Where rows are left out, those that call for action go first.
    if (!subject.all && rows.length > MOST_ROWS) rows.sort((a, b) => Math.sign(b.moves) - Math.sign(a.moves));
    const [name, where, range] = HEADS[kind];
    const isSet = label === 'Set';
    return table(
      rows,
      [
        { title: name, left: true, cell: (row) => row.name },
        { title: where, left: true, cell: (row) => row.where },
        { title: range, cell: (row) => `${row.low}..${row.high}` },
        { title: 'Present', cell: (row) => row.present },
        { title: label, cell: (row) => (isSet && row.moves === 0 ? '' : span(row.least, row.most)) },
        { title: 'Moves', cell: (row) => (periods.length > 1 && !isSet ? decimal(row.moves) : '') },
        { title: '', left: true, cell: (row) => (row.fixed ? 'fixed' : '') },
      ],
      subject,
    );
  });
}

function travel(
  { kind, name, present }: Control,
  periods: readonly Period[],
): Record<'least' | 'most' | 'moves', number> {
  let [least, most, moves, last] = [Infinity, -Infinity, 0, present];
  for (const period of periods) {
    const position = period[kind][name];
    least = Math.min(least, position);
    most = Math.max(most, position);
    moves += Math.abs(position - last);
    last = position;
  }
  return { least, most, moves };
}

export function span(least: number | string, most: number | string): string {
  return least === most ? `${least}` : `${least}..${most}`;
}

/** The PVs and batteries. `present` is the one period at the present settings, where that is worth showing. */
export function dispatchTable(subject: Subject, periods: readonly Period[], label?: Label, present?: Period): string[] {
  const { feeder } = subject;
  const rows = [...feeder.pvs, ...feeder.batteries].filter(({ name }) => Object.hasOwn(periods[0].dispatch, name));
  type Row = (typeof rows)[number];
  const values = (over: readonly Period[], { name }: Row, field: keyof Dispatch): number[] =>
    over.flatMap((period) => period.dispatch[name][field] ?? []);
  const column = (title: string, over: readonly Period[], field: keyof Dispatch): Column<Row> => ({
    title: title.trim(),
    cell: (row) => {
      const sorted = values(over, row, field).sort((a, b) => a - b);
      return sorted.length > 0 ? span(decimal(sorted[0], 1), decimal(sorted[sorted.length - 1], 1)) : '';
    },
  });
  const given = (row: Row): number =>
    values(periods, row, 'pKw').reduce((sum, kw) => sum + kw, 0) * feeder.horizon.hours;
  const before = present ? [present] : [];
  return table(
    rows,
    [
      { title: 'Inverter', left: true, cell: (row) => row.name },
      { title: 'Bus', left: true, cell: (row) => row.bus },
      column('Present kW', before, 'pKw'),
      column('Present kvar', before, 'qKvar'),
      column(`${label ?? ''} kW`, periods, 'pKw'),
      column(`${label ?? ''} kvar`, periods, 'qKvar'),
      column('Stored kWh', periods, 'storedKwh'),
      { title: 'Net output', cell: (row) => (periods.length > 1 ? energy(given(row), feeder) : '') },
    ],
    subject,
  );
}
