import type { Dispatch, Period as WholePeriod, Settings } from '../../engine/core/result.js';
import { baselineOf } from '../baseline.js';
import { controlsOf, movesOf, type Control } from '../controls.js';
import { decimal, energy } from '../numbers.js';
import type { Subject } from './overview.js';
import { MOST_ROWS, table, type Column } from './table.js';

type Period = Pick<WholePeriod, keyof Settings>;

const HEADS = { taps: ['Tap changer', 'Buses', 'Taps'], capacitors: ['Capacitor', 'Bus', 'Steps'] };

/**
 * The tap changers and the capacitors, each with its present position, those under its controls `today`, and those it has
 * in the periods, headed `label`. Then the sources that have a range.
 */
export function controlTables(
  subject: Subject,
  periods: readonly Period[],
  label: string,
  today?: readonly Period[],
): string[][] {
  const controls = controlsOf(subject.feeder);
  const stepped = (['taps', 'capacitors'] as const).map((kind) => {
    const rows = controls
      .filter((control) => control.kind === kind && Object.hasOwn(periods[0][kind], control.name))
      .map((control) => ({ ...control, ...travel(control, periods), today: today && travel(control, today) }));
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
        { title: 'Today', cell: (row) => (row.today ? span(row.today.least, row.today.most) : '') },
        { title: label, cell: (row) => (isSet && row.moves === 0 ? '' : span(row.least, row.most)) },
        { title: 'Moves', cell: (row) => (periods.length > 1 && !isSet ? decimal(row.moves) : '') },
        { title: 'Moves today', cell: (row) => (periods.length > 1 && row.today ? decimal(row.today.moves) : '') },
        { title: '', left: true, cell: (row) => (row.fixed ? 'fixed' : '') },
      ],
      subject,
    );
  });
  return [...stepped, sourceTable(subject, periods, label)];
}

function sourceTable(subject: Subject, periods: readonly Period[], label: string): string[] {
  const rows = subject.feeder.sources.flatMap(({ bus, voltagePu, voltageRange: range }) => {
    const chosen = periods.map(({ sources }) => sources?.[bus] ?? voltagePu).sort((a, b) => a - b);
    return range ? [{ bus, voltagePu, range, least: chosen[0], most: chosen[chosen.length - 1] }] : [];
  });
  return table(
    rows,
    [
      { title: 'Source', left: true, cell: (row) => row.bus },
      { title: 'Range pu', cell: ({ range }) => span(range.lowPu, range.highPu) },
      { title: 'Present pu', cell: (row) => decimal(row.voltagePu, 4) },
      { title: `${label} pu`, cell: (row) => span(decimal(row.least, 4), decimal(row.most, 4)) },
    ],
    subject,
  );
}

function travel(control: Control, periods: readonly Period[]): Record<'least' | 'most' | 'moves', number> {
  const positions = periods.map((period) => period[control.kind][control.name]).sort((a, b) => a - b);
  return { least: positions[0], most: positions[positions.length - 1], moves: movesOf(control, periods) };
}

export function span(least: number | string, most: number | string): string {
  return least === most ? `${least}` : `${least}..${most}`;
}

/** The PVs, batteries and generators. With a `label`, those of a single period stand beside the baseline's. */
export function dispatchTable(subject: Subject, periods: readonly Period[], label?: string): string[] {
  const { feeder } = subject;
  const { pvs, batteries, generators = [] } = feeder;
  const rows = [...pvs, ...batteries, ...generators].filter(({ name }) => Object.hasOwn(periods[0].dispatch, name));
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
  const baseline = baselineOf(feeder);
  const before = label && periods.length === 1 && rows.length > 0 ? [baseline.flowIn(0) ?? []].flat() : [];
  return table(
    rows,
    [
      { title: generators.length > 0 ? 'Plant' : 'Inverter', left: true, cell: (row) => row.name },
      { title: 'Bus', left: true, cell: (row) => row.bus },
      column(`${baseline.name} kW`, before, 'pKw'),
      column(`${baseline.name} kvar`, before, 'qKvar'),
      column(`${label ?? ''} kW`, periods, 'pKw'),
      column(`${label ?? ''} kvar`, periods, 'qKvar'),
      column('Stored kWh', periods, 'storedKwh'),
      { title: 'Net output', cell: (row) => (periods.length > 1 ? energy(given(row), feeder) : '') },
    ],
    subject,
  );
}
