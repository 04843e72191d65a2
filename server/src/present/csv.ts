import Papa from 'papaparse';
import { mapDevices } from '../network/devices/list.js';
import { tapChangerOf } from '../network/feeder.js';
import { nodeName, PHASES } from '../network/phases.js';
import type { FlowPeriod } from '../engine/core/result.js';
import type { Report } from './report.js';
import { causeWords } from './cause-words.js';
import { periodsShown } from './digest.js';
import { fullPeriods } from './periods.js';

const COLUMNS = [
  'period',
  'kind',
  'name',
  'bus',
  'to_bus',
  'status',
  'present_position',
  'position',
  'voltage_pu',
  'p_kw',
  'q_kvar',
  'current_a',
  'loading',
  'losses_kw',
  'stored_kwh',
  'unbalance',
  'limit',
  'present_value',
  'note',
] as const;

type Row = Partial<Record<(typeof COLUMNS)[number], string | number>>;

/** Without it, Excel reads the file in the system's code page. */
export const BYTE_ORDER_MARK = '\ufeff';
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const STATUSES = { low: 'below', high: 'above', overload: 'overloaded', exchange: 'above' };

function lines(rows: Row[]): string {
  return csvLines(rows.map((row) => COLUMNS.map((column) => row[column])));
}

export function csvLines(cells: (string | number | undefined)[][]): string {
  // All text is quoted, since a spreadsheet may also split at a semicolon or a tab.
  return `${Papa.unparse(cells, { escapeFormulae: FORMULA, quotes: (cell) => typeof cell === 'string' })}\r\n`;
}

function feederRow({ name, feeder, result }: Report): Row {
  return { kind: 'feeder', name: feeder.title ?? name, status: result.status };
}

function deviceRows({ feeder }: Report, { capacitors, dispatch }: FlowPeriod): Row[] {
  const inverterRow = (kind: string, name: string, bus: string): Row => {
    const { pKw, qKvar, storedKwh } = dispatch[name];
    return { kind, name, bus, p_kw: pKw, q_kvar: qKvar, stored_kwh: storedKwh };
  };
  return mapDevices<Row | undefined>(feeder, {
    // These have no setting.
    load: () => undefined,
    shunt: () => undefined,
    capacitor: ({ name, bus, on }) => ({
      kind: 'capacitor',
      name,
      bus,
      present_position: on,
      position: capacitors[name],
    }),
    pv: ({ name, bus }) => inverterRow('pv', name, bus),
    battery: ({ name, bus }) => inverterRow('battery', name, bus),
    generator: ({ name, bus }) => inverterRow('generator', name, bus),
  }).filter((row) => row !== undefined);
}

function sourceRows({ sources = {} }: FlowPeriod): Row[] {
  return Object.entries(sources).map(([bus, voltage]) => ({ kind: 'source', name: bus, bus, voltage_pu: voltage }));
}

/** Follows the status of an existing violation that the study allows. */
const AS_ALLOWED = ' (allowed)';

function branchRows({ feeder }: Report, { branches, taps, violations, allowed = [] }: FlowPeriod): Row[] {
  const statuses = new Map<string, string>();
  for (const each of allowed) if (each.kind === 'rating') statuses.set(each.branch, `overloaded${AS_ALLOWED}`);
  for (const each of violations) if (each.kind === 'rating') statuses.set(each.branch, 'overloaded');
  return feeder.branches.map((branch): Row => {
    const { kind, name, from, to } = branch;
    const row = { kind, name, bus: from, to_bus: to, present_position: tapChangerOf(branch)?.tap };
    if (!Object.hasOwn(branches, name)) return { ...row, status: branch.open ? 'open' : 'unsupplied' };
    const { pKw, qKvar, currentA, loading, lossesKw } = branches[name];
    return {
      ...row,
      status: statuses.get(name),
      position: Object.hasOwn(taps, name) ? taps[name] : undefined,
      p_kw: pKw,
      q_kvar: qKvar,
      current_a: currentA,
      loading,
      losses_kw: lossesKw,
    };
  });
}

function busRows({ voltagesPu, unbalance = {}, violations, allowed = [] }: FlowPeriod): Row[] {
  const sides = new Map<string, string>();
  for (const [index, broken] of [...allowed, ...violations].entries()) {
    if (broken.kind !== 'voltage') continue;
    const key = broken.phase ? nodeName(broken.bus, broken.phase) : broken.bus;
    sides.set(
      key,
      (broken.voltagePu < broken.limitPu ? 'below' : 'above') + (index < allowed.length ? AS_ALLOWED : ''),
    );
  }
  const shares = new Map(
    Object.entries(unbalance).flatMap(([bus, share]) => PHASES.map((phase) => [nodeName(bus, phase), share])),
  );
  return Object.entries(voltagesPu).map(([name, voltage]) => ({
    kind: 'bus',
    name,
    status: sides.get(name),
    voltage_pu: voltage,
    unbalance: shares.get(name),
  }));
}

/** What the nearest settings still break, worst first. Each row has the period and the place of its worst value. */
function causeRows({ feeder, result }: Report): Row[] {
  return (result.nearest?.causes ?? []).map((cause): Row => {
    const { worst, period, baseline } = cause;
    const { what, loads, periods } = causeWords(feeder, cause);
    const note = [what, loads, periods].filter(Boolean).join('; ');
    const row = { period, kind: 'violation', status: STATUSES[cause.kind], present_value: baseline, note };
    if (worst.kind === 'rating') return { ...row, name: worst.branch, loading: worst.loading, limit: 1 };
    if (worst.kind === 'exchange')
      return { ...row, name: worst.bus, [worst.unit === 'kW' ? 'p_kw' : 'q_kvar']: worst.value, limit: worst.limit };
    const name = worst.phase ? nodeName(worst.bus, worst.phase) : worst.bus;
    return { ...row, name, voltage_pu: worst.voltagePu, limit: worst.limitPu };
  });
}

/** One table, with a row for each element in each period. It comes in pieces, a period at a time. */
export function* csvReport(report: Report): Generator<string> {
  yield `${BYTE_ORDER_MARK}${COLUMNS.join(',')}\r\n`;
  if (periodsShown(report.result).length === 0) yield lines([feederRow(report)]);
  const causes = causeRows(report);
  if (causes.length > 0) yield lines(causes);
  // On every row, so that no filter or sort can lose it.
  const { nearest, droppedLimits } = report.result;
  const caveats = [nearest && 'nearest settings, which break limits', droppedLimits && 'the import dropped limits'];
  const note = caveats.filter(Boolean).join('; ') || undefined;
  let count = 0;
  for (const period of fullPeriods(report)) {
    const whole = { ...feederRow(report), p_kw: period.demandKw, losses_kw: period.lossesKw };
    const rows = [
      whole,
      ...sourceRows(period),
      ...deviceRows(report, period),
      ...branchRows(report, period),
      ...busRows(period),
    ];
    count++;
    yield lines(rows.map((row) => ({ period: count, ...row, note })));
  }
}
