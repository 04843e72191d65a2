// What still breaks, in words.
import { causeName } from '../diagnostics/cause-name.js';
import { excessOf } from '../diagnostics/limit-violated.js';
import { listed } from '../diagnostics/phrases.js';
import type { Violation } from '../engine/core/result.js';
import type { Feeder } from '../network/feeder.js';
import { baselineOf } from './baseline.js';
import type { Cause, CauseKind } from './causes.js';
import { counted, decimal } from './numbers.js';
import { pointText, type Naming } from './voltages.js';
import { scaleOf } from '../network/voltage-scale.js';

const MOST_RUNS = 3;

export const REMAINING = 'Existing violations that remain';

export interface CauseWords {
  /** Such as "Low voltage at 12 buses behind service transformer T7". */
  what: string;
  /** Such as "9 loads". Absent where there are none. */
  loads?: string;
  /** The place of the worst value. */
  where: string;
  value: string;
  limit: string;
  /** The baseline's value in that place and period. */
  baseline?: string;
  /** Such as "periods 17–20". Absent where the study has one. */
  periods?: string;
}

/** A value of this violation's kind. One that is only just outside gets more digits, so as not to read as its limit. */
export function valueText(feeder: Feeder, violation: Violation, value: number = valueOf(violation)): string {
  const more = excessOf(violation) < (violation.kind === 'voltage' ? 1e-4 : 1e-3) ? 3 : 0;
  if (violation.kind === 'exchange') return `${decimal(value, 1 + more)} ${violation.unit}`;
  return violation.kind === 'rating' ? `${decimal(100 * value, 1 + more)} %` : scaleOf(feeder).text(value, 4 + more);
}

export function valueOf(violation: Violation): number {
  if (violation.kind === 'exchange') return violation.value;
  return violation.kind === 'rating' ? violation.loading : violation.voltagePu;
}

/** A limit that was moved to today's value has more digits than anyone wrote. */
export function limitText(feeder: Feeder, violation: Violation): string {
  if (violation.kind === 'exchange') return `${Number(violation.limit.toFixed(3))} ${violation.unit}`;
  const scale = scaleOf(feeder);
  return violation.kind === 'rating' ? '100 %' : `${Number(scale.figure(violation.limitPu, 7))} ${scale.unit}`;
}

function periodsText({ periods }: Cause): string {
  const count = periods.reduce((sum, [first, last]) => sum + last - first + 1, 0);
  if (periods.length > MOST_RUNS) return `${counted(count, 'period')} from ${periods[0][0]} to ${periods.at(-1)?.[1]}`;
  const runs = periods.map(([first, last]) => (first === last ? `${first}` : `${first}–${last}`));
  return `${count === 1 ? 'period' : 'periods'} ${runs.join(', ')}`;
}

export function causeWords(feeder: Feeder, cause: Cause, name: Naming = String): CauseWords {
  const { worst, baseline, loads } = cause;
  return {
    what: causeName(cause, name),
    loads: loads > 0 ? counted(loads, 'load') : undefined,
    where: worst.kind === 'rating' ? name(worst.branch) : pointText(feeder, worst, name),
    value: valueText(feeder, worst),
    limit: limitText(feeder, worst),
    baseline: baseline === undefined ? undefined : valueText(feeder, worst, baseline),
    periods: feeder.horizon.periods > 1 ? periodsText(cause) : undefined,
  };
}

/** Two lines for each cause, for where there is no table. */
export function causeLines(feeder: Feeder, causes: readonly Cause[]): string[] {
  const { when } = baselineOf(feeder);
  return causes.flatMap((cause, index) => {
    const { what, loads, where, value, limit, baseline, periods } = causeWords(feeder, cause);
    const number = `${index + 1}. `.padStart(`${causes.length}. `.length);
    const place = cause.kind === 'overload' ? `of the rating of ${where}` : `at ${where}`;
    const against = [
      cause.kind !== 'overload' && `limit ${limit}`,
      baseline && `${baseline === value ? 'as' : baseline} ${when}`,
    ].filter(Boolean);
    const worst = `Worst: ${value} ${place}${periods ? ` in period ${cause.period}` : ''}`;
    return [
      `${number}${what}${loads ? ` (${loads})` : ''}${periods ? `, in ${periods}` : ''}`,
      `${' '.repeat(number.length)}${worst}${against.length > 0 ? ` (${against.join('; ')})` : ''}`,
    ];
  });
}

/** Such as "low voltage at 12 buses and 1 overloaded branch". Empty without causes. */
export function causeSummary(causes: readonly Cause[]): string {
  const total = (kind: CauseKind): number => causes.reduce((sum, it) => sum + (it.kind === kind ? it.count : 0), 0);
  const voltages = (['low', 'high'] as const)
    .filter((kind) => total(kind) > 0)
    .map((kind) => `${kind} voltage at ${counted(total(kind), 'bus', 'buses')}`);
  const overloads =
    total('overload') > 0 ? [counted(total('overload'), 'overloaded branch', 'overloaded branches')] : [];
  const exchanges = causes.flatMap(({ worst }) => (worst.kind === 'exchange' ? [`too much ${worst.direction}`] : []));
  return listed([...voltages, ...overloads, ...new Set(exchanges)]);
}
