import type { Feeder } from '../network/feeder.js';
import type { Diagnostic } from './diagnostic.js';
import { inPeriod, placeOf } from './phrases.js';

export function flowUnsolved(feeder: Feeder, period: number): Diagnostic {
  return {
    severity: 'error',
    code: 'flow-unsolved',
    message:
      `The power flow finds no solution${inPeriod(feeder, period)}: the voltage collapses at these settings. ` +
      'The feeder looks overloaded; check the units of the loads and impedances, and the base voltage.',
    ...placeOf(feeder.sources[0]),
  };
}
