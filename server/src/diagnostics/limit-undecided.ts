import type { Feeder } from '../network/feeder.js';
import type { Diagnostic } from './diagnostic.js';
import { placeOf } from './phrases.js';

export function limitUndecided(feeder: Feeder): Diagnostic {
  return {
    severity: 'warning',
    code: 'limit-undecided',
    message: 'Not decided: the search stopped before it found settings that meet the limits, or proved that none do.',
    ...placeOf(feeder.voltageLimits.at(-1)),
  };
}
