// Fixes that relax the limits only where they fail. The nearest settings, or today's, are the proof that each one works.
import type { Change } from '../../diagnostics/limit-problem.js';
import { breachesIn, excessOf, worstFirst, type Breach } from '../../diagnostics/limit-violated.js';
import { tidy } from '../../diagnostics/phrases.js';
import type { Feeder, Located } from '../../network/feeder.js';
import { voltageLimitsByBus } from '../../network/limits-by-bus.js';
import { reachBuses } from '../../network/topology.js';
import { runToday } from '../core/baseline.js';
import type { Period, Violation } from '../core/result.js';

import { presentKeepsStores } from '../core/stores.js';
import { evaluatorOf } from '../evaluator-of.js';
import { reinforcementsFor } from './reinforcements.js';

/** A statement that names more buses than this would be of no use to anyone. */
const MOST_EXCEPTED = 40;
/** New equipment is offered together with at most so many higher ratings. */
const MOST_BESIDE = 2;

export class Exemptions {
  private readonly breaches: Breach[];
  private readonly canAllow: boolean;
  private reinforcements?: Change[][];

  constructor(
    private readonly feeder: Feeder,
    private readonly nearest: readonly Period[],
    private readonly shouldStop: () => boolean,
  ) {
    this.breaches = breachesIn(feeder, nearest);
    const mayHelp = !feeder.allowExistingViolations && presentKeepsStores(feeder);
    const today = mayHelp ? runToday(evaluatorOf(feeder), shouldStop) : undefined;
    this.canAllow = Boolean(today?.summary && today.isPermitted);
  }

  /** The remedies for a problem on `subject`, after those that relax fewer buses and before those that relax more. New equipment comes last. */
  around(remedies: readonly Change[][], subject: Located | undefined): Change[][] {
    const allowing: Change[][] = this.canAllow ? [[{ kind: 'allow', element: subject ?? {} }]] : [];
    const own = this.breaches.find(({ statement }) => statement === subject);
    const building = own ? this.reinforcementsFor(own) : [];
    if (!own || !this.sparesSomeBus(own)) return [...remedies, ...allowing, ...building];
    const isShort = this.breaches.every((breach) => busesIn(breach).length <= MOST_EXCEPTED);
    const excepting = isShort ? [this.breaches.flatMap((breach) => this.exceptionFor(breach))] : [];
    return [...excepting, ...allowing, ...remedies, ...building];
  }

  /** Where the nearest settings break a statement. */
  violationsOf(subject: Located | undefined): Violation[] {
    return this.breaches.find(({ statement }) => statement === subject)?.all ?? [];
  }

  /** They are placed for the worst voltage. Only where no voltage fails are they placed for an overload. */
  private reinforcementsFor(own: Breach): Change[][] {
    const { feeder, nearest, shouldStop } = this;
    const isVoltage = ({ worst }: Breach): boolean => worst.kind === 'voltage';
    const breaches = worstFirst(this.breaches);
    const voltage = breaches.find(isVoltage);
    const beside = voltage ? breaches.filter((each) => !isVoltage(each)).flatMap(widenedFor) : [];
    if ((voltage && !isVoltage(own)) || beside.length > MOST_BESIDE) return [];
    const breach = voltage ?? breaches[0];
    return (this.reinforcements ??= reinforcementsFor(feeder, { nearest, breach, beside, shouldStop }));
  }

  private sparesSomeBus(breach: Breach): boolean {
    if (!('lowPu' in breach.statement)) return false;
    const limits = voltageLimitsByBus(this.feeder, reachBuses(this.feeder));
    return [...limits.values()].filter((limit) => limit === breach.statement).length > busesIn(breach).length;
  }

  private exceptionFor(breach: Breach): Change[] {
    return widenedFor(breach).map((change) => {
      if (change.kind !== 'band' || !this.sparesSomeBus(breach)) return change;
      const { element, lowPu, highPu } = change;
      return { kind: 'exception', element, limit: { lowPu, highPu, at: busesIn(breach) } };
    });
  }
}

/** The limit or rating, eased outward until the settings that break it meet it. */
export function widenedFor({ statement, all }: Breach): Change[] {
  if ('lowPu' in statement) {
    const band = { lowPu: statement.lowPu, highPu: statement.highPu };
    for (const violation of all) {
      if (violation.kind !== 'voltage') continue;
      if (violation.voltagePu < band.lowPu) band.lowPu = Math.floor(1000 * violation.voltagePu) / 1000;
      if (violation.voltagePu > band.highPu) band.highPu = Math.ceil(1000 * violation.voltagePu) / 1000;
    }
    return [{ kind: 'band', element: statement, ...band }];
  }
  if ('unit' in statement) {
    const over = all.filter((violation) => violation.kind === 'exchange');
    const value = roundedUp(over.reduce((most, each) => Math.max(most, each.value), statement.value));
    return [{ kind: 'grid', element: statement, direction: over[0].direction, value }];
  }
  if (!statement.rating) return [];
  const needed = statement.rating.value * all.reduce((most, violation) => Math.max(most, 1 + excessOf(violation)), 1);
  return [{ kind: 'rating', element: statement, rating: { ...statement.rating, value: roundedUp(needed) } }];
}

/** To three figures. */
function roundedUp(value: number): number {
  const step = 10 ** (Math.floor(Math.log10(Math.abs(value) || 1)) - 2);
  return tidy(Math.ceil(value / step) * step);
}

function busesIn({ all }: Breach): string[] {
  return [...new Set(all.flatMap((violation) => (violation.kind === 'voltage' ? [violation.bus] : [])))];
}
