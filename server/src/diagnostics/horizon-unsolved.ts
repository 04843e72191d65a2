import type { Feeder } from '../network/feeder.js';
import type { Diagnostic } from './diagnostic.js';
import { placeOf } from './phrases.js';

export function horizonUnsolved({ horizon }: Feeder): Diagnostic {
  return {
    severity: 'warning',
    code: 'horizon-unsolved',
    message:
      `The solve was stopped before it had one power flow for each of the ${horizon.periods} periods, so it has no ` +
      'settings and no figures for today. Allow more time, or study fewer periods.',
    ...placeOf(horizon),
  };
}
