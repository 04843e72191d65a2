import type { Method } from '../engine/core/result.js';
import { START_OF_FILE, type Diagnostic } from './diagnostic.js';

export function methodUnavailable(method: Method): Diagnostic {
  return {
    severity: 'error',
    code: 'method-unavailable',
    message: `The ${method} method rests on the cone model, which is for balanced, radial feeders only. Use sbta, search or rounding.`,
    ...START_OF_FILE,
  };
}
