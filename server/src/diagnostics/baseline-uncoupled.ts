import { budgetsOf } from '../engine/core/controls.js';
import type { Method } from '../engine/core/result.js';
import type { Feeder } from '../network/feeder.js';
import type { Diagnostic } from './diagnostic.js';
import { placeOf } from './phrases.js';

export function baselineUncoupled(feeder: Feeder, method: Method): Diagnostic {
  return {
    severity: 'warning',
    code: 'baseline-uncoupled',
    message: `The ${method} method takes each period alone: it does not plan tap moves, switchings or the peak, and batteries neither charge nor discharge.`,
    ...placeOf(budgetsOf(feeder).at(0) ?? feeder.batteries.at(0) ?? feeder.objective),
  };
}
