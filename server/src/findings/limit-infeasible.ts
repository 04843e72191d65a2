import type { Diagnostic } from '../network/diagnostic.js';
import type { Feeder } from '../network/feeder.js';
import { inPeriod, placeOf } from './phrases.js';

/** Only for limits that are proven out of reach. */
export function limitInfeasible(feeder: Feeder, period?: number): Diagnostic {
  return {
    severity: 'error',
    code: 'limit-infeasible',
    message: `No setting of the controls meets the limits${period === undefined ? '' : inPeriod(feeder, period)}.`,
    ...placeOf(feeder.voltageLimits[0]),
  };
}
