// Tables of buses, branches and broken limits. Unless all are asked for, the rows that matter most come first.
import { excessOf } from '../../findings/limit-violated.js';
import type { FlowPeriod, Period, Violation } from '../../network/result.js';
import type { Subject } from './overview.js';
import { table } from './table.js';
import { amount, decimal } from './text.js';

const MOST = 10;

export function busTable({ all }: Subject, periods: readonly Period[]): string[] {
  const rows = Object.keys(periods[0].voltagesPu).map((bus) => ({
    bus,
    lowest: periods.reduce((least, period) => Math.min(least, period.voltagesPu[bus]), Infinity),
    highest: periods.reduce((most, period) => Math.max(most, period.voltagesPu[bus]), -Infinity),
  }));
  const isCut = !all && rows.length > MOST;
  if (isCut) rows.sort((a, b) => a.lowest - b.lowest);
  const isHorizon = periods.length > 1;
  return table(
    rows,
    [
      { title: isCut ? 'Lowest buses' : 'Bus', left: true, cell: (row) => row.bus },
      { title: isHorizon ? 'Lowest pu' : 'Voltage pu', cell: (row) => decimal(row.lowest, 4) },
      { title: 'Highest pu', cell: (row) => (isHorizon ? decimal(row.highest, 4) : '') },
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
      { title: 'Current A', cell: (row) => decimal(row.currentA, 1) },
      { title: 'Losses kW', cell: (row) => amount(row.lossesKw) },
      { title: 'Loading %', cell: (row) => (row.loading === undefined ? '' : decimal(100 * row.loading, 1)) },
    ],
    { all, most: MOST },
  );
}

function cellsOf(violation: Violation): [element: string, value: string, limit: string] {
  if (violation.kind === 'rating') {
    return [`branch ${violation.branch}`, `${decimal(100 * violation.loading, 1)} %`, 'over its rating'];
  }
  const { bus, voltagePu, limitPu } = violation;
  // A voltage that is only just outside must not read as equal to its limit.
  const digits = excessOf(violation) < 1e-4 ? 7 : 4;
  return [`bus ${bus}`, `${decimal(voltagePu, digits)} pu`, `${voltagePu < limitPu ? 'below' : 'above'} ${limitPu} pu`];
}

export function violationTable({ all }: Subject, periods: readonly Period[]): string[] {
  const rows = periods.flatMap(({ violations }, index) => violations.map((violation) => ({ violation, index })));
  rows.sort((a, b) => excessOf(b.violation) - excessOf(a.violation));
  return table(
    rows,
    [
      { title: 'Broken limit at', left: true, cell: (row) => cellsOf(row.violation)[0] },
      { title: 'Period', cell: (row) => (periods.length > 1 ? row.index + 1 : '') },
      { title: 'Value', cell: (row) => cellsOf(row.violation)[1] },
      { title: '', left: true, cell: (row) => cellsOf(row.violation)[2] },
    ],
    { all, most: MOST },
  );
}
