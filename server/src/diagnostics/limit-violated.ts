import { exchangesOf } from '../engine/core/exchanges.js';
import { PU_PER_RATING } from '../engine/core/limits.js';
import type { Period, Violation } from '../engine/core/result.js';
import type { Branch, Feeder, GridLimit, MoveLimit, VoltageLimit } from '../network/feeder.js';
import { voltageLimitsByBus } from '../network/limits-by-bus.js';
import { reachBuses } from '../network/topology.js';
import type { Diagnostic, Severity } from './diagnostic.js';
import type { StepNoun } from './limit-problem.js';
import { apartFrom, busAndPhase, counted, inPeriod, placeOf, tidy, voltageApart, voltageStated } from './phrases.js';

export interface Breach {
  statement: VoltageLimit | Branch | GridLimit;
  period: number;
  worst: Violation;
  all: Violation[];
}

/** One for each limit or rating that is broken. */
export function breachesIn(feeder: Feeder, periods: readonly Pick<Period, 'violations'>[]): Breach[] {
  if (periods.every(({ violations }) => violations.length === 0)) return [];
  const limits = voltageLimitsByBus(feeder, reachBuses(feeder));
  const branches = new Map(feeder.branches.map((branch) => [branch.name, branch]));
  const exchanges = exchangesOf(feeder);
  const statementOf = (broken: Violation): Breach['statement'] | undefined => {
    if (broken.kind === 'voltage') return limits.get(broken.bus);
    if (broken.kind === 'rating') return branches.get(broken.branch);
    const { bus, direction, unit } = broken;
    return exchanges.find((each) => each.bus === bus && each.direction === direction && each.limit.unit === unit)
      ?.limit;
  };
  const breaches = new Map<Breach['statement'], Breach>();
  periods.forEach(({ violations }, period) => {
    for (const worst of violations) {
      const statement = statementOf(worst);
      if (!statement) continue;
      const breach = breaches.get(statement) ?? { statement, period, worst, all: [] };
      if (excessOf(worst) > excessOf(breach.worst)) Object.assign(breach, { period, worst });
      breach.all.push(worst);
      breaches.set(statement, breach);
    }
  });
  return [...breaches.values()];
}

/** One diagnostic for each limit or rating that is broken, about its worst case. */
export function limitsViolated(feeder: Feeder, periods: readonly Period[], severity: Severity): Diagnostic[] {
  return breachesIn(feeder, periods).map((breach) => ({
    severity,
    code: 'limit-violated',
    message: describeBreach(feeder, breach),
    ...placeOf(breach.statement),
  }));
}

/** In pu for a voltage, and otherwise as a share. */
export function excessOf(violation: Violation): number {
  if (violation.kind === 'exchange') {
    const { value, limit } = violation;
    return (value - limit) / Math.max(Math.abs(value), Math.abs(limit), 1);
  }
  return violation.kind === 'voltage' ? Math.abs(violation.voltagePu - violation.limitPu) : violation.loading - 1;
}

/** On one scale for voltages and ratings. */
export function excessInPu(violation: Violation): number {
  return (violation.kind === 'voltage' ? 1 : PU_PER_RATING) * excessOf(violation);
}

export function worstFirst(breaches: readonly Breach[]): Breach[] {
  return breaches.toSorted((a, b) => excessInPu(b.worst) - excessInPu(a.worst));
}

export function describeBreach(feeder: Feeder, { statement, worst, period, all }: Breach): string {
  const when = inPeriod(feeder, period);
  if (worst.kind === 'rating') {
    return `${worst.branch} carries ${apartFrom(100 * worst.loading, 100, 1)} % of its rating${when}.`;
  }
  if (worst.kind === 'exchange') {
    const { bus, direction, value, limit, unit } = worst;
    const isWritten = 'unit' in statement && statement.value === limit;
    const most = isWritten
      ? `the limit of ${tidy(limit)} ${unit}`
      : `today's ${apartFrom(limit, value, 1)} ${unit}, the most that is allowed`;
    return `The feeder ${direction}s ${apartFrom(value, limit, 1)} ${unit} at source ${bus}${when}, over ${most}.`;
  }
  const side = worst.voltagePu < worst.limitPu ? 'below' : 'above';
  const buses = new Set(all.flatMap((violation) => (violation.kind === 'voltage' ? [violation.bus] : [])));
  const others = buses.size > 1 ? ` It is broken at ${counted(buses.size - 1, 'other bus', 'other buses')} too.` : '';
  const voltage = voltageApart(feeder, worst.voltagePu, worst.limitPu);
  const isWritten = 'lowPu' in statement && [statement.lowPu, statement.highPu].includes(worst.limitPu);
  const limit = isWritten
    ? `the limit of ${voltageStated(feeder, worst.limitPu)}`
    : `today's ${voltageApart(feeder, worst.limitPu, worst.voltagePu)}, the ${side === 'below' ? 'least' : 'most'} that is allowed`;
  return `Bus ${busAndPhase(feeder, worst)} is at ${voltage}${when}, ${side} ${limit}.${others}`;
}

export function movesViolated(limit: MoveLimit, name: string, moves: number, noun: StepNoun): Diagnostic {
  return {
    severity: 'warning',
    code: 'limit-violated',
    message: `${name} makes ${counted(moves, noun)}, over the limit of ${limit.moves}.`,
    ...placeOf(limit),
  };
}
