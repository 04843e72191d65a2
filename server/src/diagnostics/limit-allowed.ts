import type { Period } from '../engine/core/result.js';
import type { Feeder } from '../network/feeder.js';
import type { Diagnostic } from './diagnostic.js';
import { breachesIn, describeBreach, worstFirst } from './limit-violated.js';
import { counted, placeOf } from './phrases.js';

const MOST_NOTES = 10;

/** For a study that allows existing violations: one for each limit or rating that the settings still pass, the worst first. */
export function limitsAllowed(feeder: Feeder, periods: readonly Period[]): Diagnostic[] {
  if (!feeder.allowExistingViolations) return [];
  const breaches = breachesIn(
    feeder,
    periods.map(({ allowed = [] }) => ({ violations: allowed })),
  );
  const unlisted = breaches.length - MOST_NOTES;
  return worstFirst(breaches)
    .slice(0, MOST_NOTES)
    .map((breach, n) => {
      const more =
        unlisted > 0 && n === MOST_NOTES - 1 ? ` So is the excess over ${counted(unlisted, 'more limit')}.` : '';
      return {
        severity: 'info',
        code: 'limit-allowed',
        message: `${describeBreach(feeder, breach)} That is allowed, since today is no better.${more}`,
        ...placeOf(breach.statement),
      };
    });
}
