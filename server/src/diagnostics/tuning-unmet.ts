import type { LoadLevel, Obstacle } from '../engine/tune/result.js';
import type { Feeder } from '../network/feeder.js';
import { scaleOf } from '../network/voltage-scale.js';
import type { Diagnostic } from './diagnostic.js';
import { breachesIn } from './limit-violated.js';
import { apartFrom, busAndPhase, placeOf } from './phrases.js';

/** A period, counted from 1, by its number or by its level of load. */
export function whenText(period: number, levels: readonly LoadLevel[] | undefined): string {
  if (!levels) return `in period ${period}`;
  const { percent, generation } = levels[period - 1];
  const generates = levels.some((level) => !level.generation) ? ` with${generation ? '' : 'out'} generation` : '';
  return `at ${Number(percent.toFixed(1))} % load${generates}`;
}

/** It begins in lower case. */
export function obstacleText(feeder: Feeder, { period, violation }: Obstacle, levels?: readonly LoadLevel[]): string {
  const when = whenText(period, levels);
  if (violation.kind === 'rating') {
    return `${when} the controls can rest with ${violation.branch} at ${apartFrom(100 * violation.loading, 100, 1)} % of its rating`;
  }
  if (violation.kind === 'exchange') {
    const { direction, bus, value, limit, unit } = violation;
    return `${when} the controls can rest with an ${direction} of ${apartFrom(value, limit, 1)} ${unit} at bus ${bus}, above its limit of ${limit} ${unit}`;
  }
  const { voltagePu, limitPu } = violation;
  const scale = scaleOf(feeder);
  const voltage = apartFrom(scale.perPu * voltagePu, scale.perPu * limitPu, scale.unit === 'V' ? 2 : 4);
  const limit = `${voltagePu < limitPu ? 'below' : 'above'} its limit of ${Number(scale.figure(limitPu, 5))} ${scale.unit}`;
  return `${when} the controls can rest with bus ${busAndPhase(feeder, violation)} at ${voltage} ${scale.unit}, ${limit}`;
}

/** One for each limit or rating that stands in the way, about its worst case. */
export function tuningUnmet(
  feeder: Feeder,
  obstacles: readonly Obstacle[],
  levels?: readonly LoadLevel[],
): Diagnostic[] {
  const breaches = breachesIn(
    feeder,
    obstacles.map(({ violation }) => ({ violations: [violation] })),
  );
  return breaches.map(({ statement, period: k, worst }) => ({
    severity: 'warning',
    code: 'tuning-unmet',
    message: `No settings were found that keep this limit. With the nearest, ${obstacleText(feeder, obstacles[k], levels)}.`,
    ...placeOf(statement),
    ...(worst.kind === 'rating' ? { branches: [worst.branch] } : { buses: [worst.bus] }),
    ...(!levels && { period: obstacles[k].period }),
  }));
}
