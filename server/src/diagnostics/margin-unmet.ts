import type { Margin } from '../engine/appraisal/types.js';
import type { Feeder } from '../network/feeder.js';
import { scaleOf } from '../network/voltage-scale.js';
import type { Diagnostic } from './diagnostic.js';
import { placeOf } from './phrases.js';

export function marginText(feeder: Feeder, { pu }: Margin): string {
  const scale = scaleOf(feeder);
  return `${scale.stated(pu)} ${scale.unit}`;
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
