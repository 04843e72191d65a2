import type { Diagnostic, Severity } from '../network/diagnostic.js';
import type { Feeder, Located, MoveLimit } from '../network/feeder.js';
import type { Period, Violation } from '../network/result.js';
import { reachBuses, voltageLimitsByBus } from '../network/topology.js';
import { apartFrom, counted, inPeriod, placeOf } from './phrases.js';

interface Breach {
  worst: Violation;
  period: number;
  buses: Set<string>;
}

/** One diagnostic for each limit or rating that is broken, about its worst case. */
export function limitsViolated(feeder: Feeder, periods: readonly Period[], severity: Severity): Diagnostic[] {
  if (periods.every(({ violations }) => violations.length === 0)) return [];
  const limits = voltageLimitsByBus(feeder, reachBuses(feeder));
  const branches = new Map(feeder.branches.map((branch) => [branch.name, branch]));
  const breaches = new Map<Located | undefined, Breach>();
  periods.forEach(({ violations }, period) => {
    for (const violation of violations) {
      const owner = violation.kind === 'voltage' ? limits.get(violation.bus) : branches.get(violation.branch);
      const breach = breaches.get(owner) ?? { worst: violation, period, buses: new Set() };
      breaches.set(owner, breach);
      if (excessOf(violation) > excessOf(breach.worst)) Object.assign(breach, { worst: violation, period });
      if (violation.kind === 'voltage') breach.buses.add(violation.bus);
    }
  });
  return [...breaches].map(([owner, breach]) => ({
    severity,
    code: 'limit-violated',
    message: describe(feeder, breach),
    ...placeOf(owner),
  }));
}

export function excessOf(violation: Violation): number {
  return violation.kind === 'voltage' ? Math.abs(violation.voltagePu - violation.limitPu) : violation.loading - 1;
}

function describe(feeder: Feeder, { worst, period, buses }: Breach): string {
  const when = inPeriod(feeder, period);
  if (worst.kind === 'rating') {
    return `${worst.branch} carries ${apartFrom(100 * worst.loading, 100, 1)} % of its rating${when}.`;
  }
  const side = worst.voltagePu < worst.limitPu ? 'below' : 'above';
  const others = buses.size > 1 ? ` It is broken at ${counted(buses.size - 1, 'other bus', 'other buses')} too.` : '';
  const voltage = apartFrom(worst.voltagePu, worst.limitPu);
  const where = worst.phase ? `Phase ${worst.phase} of bus ${worst.bus}` : `Bus ${worst.bus}`;
  return `${where} is at ${voltage} pu${when}, ${side} the limit of ${worst.limitPu} pu.${others}`;
}

export function movesViolated(limit: MoveLimit, name: string, moves: number): Diagnostic {
  return {
    severity: 'warning',
    code: 'limit-violated',
    message: `${name} makes ${counted(moves, 'move')}, over the limit of ${limit.moves}.`,
    ...placeOf(limit),
  };
}
