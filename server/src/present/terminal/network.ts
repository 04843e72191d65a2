// Tables of buses, branches and broken limits. Unless all are asked for, the rows that matter most come first.
import { excessOf } from '../../diagnostics/limit-violated.js';
import type { FlowPeriod, Period, Violation } from '../../engine/core/result.js';
import { PHASES } from '../../network/phases.js';
import { limitText, valueText } from '../cause-words.js';
import { amount, decimal } from '../numbers.js';
import { pointOf, pointText } from '../voltages.js';
import type { Subject } from './overview.js';
import { table } from './table.js';
import { scaleOf } from '../../network/voltage-scale.js';

const MOST = 10;

export function busTable(subject: Subject, periods: readonly Period[]): string[] {
  const { all, feeder } = subject;
  if (feeder.system === 'unbalanced') return phaseTable(subject, periods);
  const rows = Object.keys(periods[0].voltagesPu).map((bus) => ({
    bus,
    lowest: periods.reduce((least, period) => Math.min(least, period.voltagesPu[bus]), Infinity),
    highest: periods.reduce((most, period) => Math.max(most, period.voltagesPu[bus]), -Infinity),
  }));
  const isCut = !all && rows.length > MOST;
  if (isCut) rows.sort((a, b) => a.lowest - b.lowest);
  const scale = scaleOf(feeder);
  const isHorizon = periods.length > 1;
  return table(
    rows,
    [
      { title: isCut ? 'Lowest buses' : 'Bus', left: true, cell: (row) => row.bus },
      { title: `${isHorizon ? 'Lowest' : 'Voltage'} ${scale.unit}`, cell: (row) => scale.figure(row.lowest) },
      { title: `Highest ${scale.unit}`, cell: (row) => (isHorizon ? scale.figure(row.highest) : '') },
    ],
    { all, most: MOST },
  );
}

/** A column for each phase. Over several periods a cell runs from the lowest to the highest. */
function phaseTable({ all, feeder }: Subject, periods: readonly Period[]): string[] {
  const scale = scaleOf(feeder);
  const buses = new Map<string, { bus: string; lowest: number; cells: Record<string, string> }>();
  for (const key of Object.keys(periods[0].voltagesPu)) {
    const { bus, phase = '' } = pointOf(key, feeder);
    const row = buses.get(bus) ?? { bus, lowest: Infinity, cells: {} };
    const lowest = periods.reduce((least, period) => Math.min(least, period.voltagesPu[key]), Infinity);
    const highest = periods.reduce((most, period) => Math.max(most, period.voltagesPu[key]), -Infinity);
    row.cells[phase] = scale.figure(lowest) + (periods.length > 1 ? `..${scale.figure(highest)}` : '');
    row.lowest = Math.min(row.lowest, lowest);
    buses.set(bus, row);
  }
  const unbalanceAt = (bus: string): string =>
    Object.hasOwn(periods[0].unbalance ?? {}, bus)
      ? decimal(100 * periods.reduce((most, { unbalance }) => Math.max(most, unbalance?.[bus] ?? 0), 0), 2)
      : '';
  const rows = [...buses.values()];
  const isCut = !all && rows.length > MOST;
  if (isCut) rows.sort((a, b) => a.lowest - b.lowest);
  return table(
    rows,
    [
      { title: isCut ? 'Lowest buses' : 'Bus', left: true, cell: (row) => row.bus },
      ...PHASES.map((phase) => ({
        title: `Phase ${phase} ${scale.unit}`,
        cell: (row: (typeof rows)[number]) => row.cells[phase] ?? '',
      })),
      { title: 'Unbalance %', cell: (row) => unbalanceAt(row.bus) },
    ],
    { all, most: MOST },
  );
}

/** Each branch in the period of its highest current. */
export function branchTable({ all }: Subject, periods: readonly FlowPeriod[]): string[] {
  const rows = Object.keys(periods[0].branches).map((name) => {
    const current = (index: number): number => periods[index].branches[name].currentA;
    const peak = periods.reduce((best, _, index) => (current(index) > current(best) ? index : best), 0);
    return { name, peak, ...periods[peak].branches[name] };
  });
  const isCut = !all && rows.length > MOST;
  if (isCut) rows.sort((a, b) => b.lossesKw - a.lossesKw);
  return table(
    rows,
    [
      { title: isCut ? 'Lossiest branches' : 'Branch', left: true, cell: (row) => row.name },
      { title: 'Peak period', cell: (row) => (periods.length > 1 ? row.peak + 1 : '') },
      { title: 'kW', cell: (row) => decimal(row.pKw, 1) },
      { title: 'kvar', cell: (row) => decimal(row.qKvar, 1) },
      { title: 'Current A', cell: (row) => (row.currentsA ? '' : decimal(row.currentA, 1)) },
      ...PHASES.map((phase) => ({
        title: `Phase ${phase} A`,
        cell: ({ currentsA }: (typeof rows)[number]) =>
          currentsA?.[phase] === undefined ? '' : decimal(currentsA[phase], 1),
      })),
      { title: 'Losses kW', cell: (row) => amount(row.lossesKw) },
      { title: 'Loading %', cell: (row) => (row.loading === undefined ? '' : decimal(100 * row.loading, 1)) },
    ],
    { all, most: MOST },
  );
}

function cellsOf({ feeder }: Subject, violation: Violation): [element: string, value: string, limit: string] {
  if (violation.kind === 'rating')
    return [`branch ${violation.branch}`, valueText(feeder, violation), 'over its rating'];
  if (violation.kind === 'exchange') {
    const place = `${violation.direction} at source ${violation.bus}`;
    return [place, valueText(feeder, violation), `above ${limitText(feeder, violation)}`];
  }
  const side = violation.voltagePu < violation.limitPu ? 'below' : 'above';
  return [pointText(feeder, violation), valueText(feeder, violation), `${side} ${limitText(feeder, violation)}`];
}

export function violationTable(subject: Subject, periods: readonly Period[]): string[] {
  const rows = periods.flatMap(({ violations }, index) => violations.map((violation) => ({ violation, index })));
  rows.sort((a, b) => excessOf(b.violation) - excessOf(a.violation));
  return table(
    rows,
    [
      { title: 'Broken limit at', left: true, cell: (row) => cellsOf(subject, row.violation)[0] },
      { title: 'Period', cell: (row) => (periods.length > 1 ? row.index + 1 : '') },
      { title: 'Value', cell: (row) => cellsOf(subject, row.violation)[1] },
      { title: '', left: true, cell: (row) => cellsOf(subject, row.violation)[2] },
    ],
    { all: subject.all, most: MOST },
  );
}
