import type { Period } from '../engine/core/result.js';
import type { Feeder } from '../network/feeder.js';
import type { Diagnostic } from './diagnostic.js';
import { breachesIn, describeBreach, worstFirst } from './limit-violated.js';
import { counted, placeOf } from './phrases.js';

const MOST_WARNINGS = 3;

/** For a hosting study: one for each limit or rating that is broken before the newcomer comes, the worst first. */
export function limitsExisting(feeder: Feeder, periods: readonly Pick<Period, 'violations'>[]): Diagnostic[] {
  const breaches = worstFirst(breachesIn(feeder, periods));
  const unlisted = breaches.length - MOST_WARNINGS;
  return breaches.slice(0, MOST_WARNINGS).map((breach, n) => {
    const more =
      unlisted > 0 && n === MOST_WARNINGS - 1 ? ` The same holds for ${counted(unlisted, 'more limit')}.` : '';
    return {
      severity: 'warning',
      code: 'limit-existing',
      message: `${describeBreach(feeder, breach)} That is so today, and counts only where the newcomer makes it worse.${more}`,
      ...placeOf(breach.statement),
    };
  });
}
