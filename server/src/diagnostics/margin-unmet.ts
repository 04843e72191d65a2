import type { Margin } from '../engine/appraisal/types.js';
import type { Feeder } from '../network/feeder.js';
import type { Diagnostic } from './diagnostic.js';
import { placeOf, voltageStated } from './phrases.js';

export function marginText(feeder: Feeder, { pu }: Margin): string {
  return voltageStated(feeder, pu);
}

export function marginUnmet(feeder: Feeder, margin: Margin): Diagnostic {
  const kept = `keeps ${marginText(feeder, margin)} inside every voltage limit`;
  const why =
    margin.outcome === 'infeasible'
      ? `It is proven that no setting ${kept}.`
      : `No setting was found that ${kept}, though one may exist.`;
  return {
    severity: 'warning',
    code: 'margin-unmet',
    message: `${why} The answer is the one without a margin.`,
    ...placeOf(feeder.voltageLimits.at(-1)),
  };
}
