import { controlsOf } from '../controls.js';
import type { PeriodDigest } from '../digest.js';
import { amount, decimal } from '../numbers.js';
import type { Subject } from './overview.js';
import { MOST_ROWS, table, type Column } from './table.js';
import { scaleOf } from '../../network/voltage-scale.js';

/** More columns of settings than this would not fit a screen. */
export const MOST_SETTING_COLUMNS = 12;

interface Row {
  number: number;
  period: PeriodDigest;
}

/** A row for each period of a horizon. Of a long one, only the periods in which something is at its extreme. */
export function periodTable(subject: Subject, periods: readonly PeriodDigest[], withSettings: boolean): string[] {
  if (periods.length < 2) return [];
  const rows = periods.map((period, index): Row => ({ number: index + 1, period }));
  const notes = subject.all || rows.length <= MOST_ROWS ? undefined : notable(rows);
  const settings = withSettings ? settingColumns(subject, periods[0]) : [];
  const fit = subject.all || settings.length <= MOST_SETTING_COLUMNS;
  const scale = scaleOf(subject.feeder);
  const lines = table(
    notes ? rows.filter((row) => notes.has(row)) : rows,
    [
      { title: 'Period', cell: (row) => row.number },
      { title: 'Demand kW', cell: (row) => decimal(row.period.demandKw, 1) },
      { title: 'Losses kW', cell: (row) => amount(row.period.lossesKw) },
      { title: `Lowest ${scale.unit}`, cell: (row) => scale.figure(row.period.lowest.voltagePu) },
      { title: `Highest ${scale.unit}`, cell: (row) => scale.figure(row.period.highest.voltagePu) },
      { title: 'Broken limits', cell: (row) => row.period.broken || '' },
      { title: 'Allowed violations', cell: (row) => row.period.allowedCount ?? '' },
      ...(fit ? settings : []),
      { title: '', left: true, cell: (row) => notes?.get(row)?.join(', ') ?? '' },
    ],
    { all: true },
  );
  if (notes) lines.push(`… and ${decimal(rows.length - notes.size)} more periods; --all lists them.`);
  if (!fit) lines.push("--all adds each device's setting in each period.");
  return lines;
}

function notable(rows: readonly Row[]): Map<Row, string[]> {
  const measures: [string, (row: Row) => number][] = [
    ['peak demand', (row) => row.period.demandKw],
    ['least demand', (row) => -row.period.demandKw],
    ['peak losses', (row) => row.period.lossesKw],
    ['lowest voltage', (row) => -row.period.lowest.voltagePu],
    ['highest voltage', (row) => row.period.highest.voltagePu],
  ];
  const notes = new Map<Row, string[]>();
  for (const [note, measure] of measures) {
    const top = rows.reduce((best, row) => (measure(row) > measure(best) ? row : best));
    notes.set(top, [...(notes.get(top) ?? []), note]);
  }
  return notes;
}

function settingColumns({ feeder }: Subject, first: PeriodDigest): Column<Row>[] {
  const positions = controlsOf(feeder)
    .filter(({ kind, name }) => Object.hasOwn(first[kind], name))
    .map(({ kind, name }): Column<Row> => ({ title: name, cell: (row) => row.period[kind][name] }));
  const outputs = Object.keys(first.dispatch).flatMap((name): Column<Row>[] => [
    { title: `${name} kW`, cell: (row) => decimal(row.period.dispatch[name].pKw, 1) },
    { title: `${name} kvar`, cell: (row) => decimal(row.period.dispatch[name].qKvar, 1) },
  ]);
  return [...positions, ...outputs];
}
