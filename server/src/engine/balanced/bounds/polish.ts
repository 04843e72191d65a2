import { copySetpoint } from '../../core/setpoint.js';
import { checkSetpoint } from '../flow/evaluate.js';
import type { Solution } from '../../search/outcome.js';
import type { PowerFlow } from '../flow/power-flow.js';
import type { Snapshot } from '../snapshot.js';
import type { Box } from './box.js';

/**
 * Moves one control at a time while that helps. A search stops anywhere within its gap, which leaves a tap with little
 * effect wherever it happened to be. A control with no effect at all goes back toward its present position.
 */
export function polish(
  flow: PowerFlow,
  snapshot: Snapshot,
  box: Box,
  start: Solution,
  shouldStop: () => boolean,
): Solution {
  const { controls } = snapshot.tree;
  let best = start;
  const tryStep = (c: number, step: number): boolean => {
    const position = best.setpoint.positions[c] + step;
    if (position < box.positions[2 * c] || position > box.positions[2 * c + 1]) return false;
    const setpoint = copySetpoint(best.setpoint);
    setpoint.positions[c] = position;
    const answer = checkSetpoint(flow, snapshot, setpoint);
    const isHomeward = (controls[c].present - position) * step >= 0;
    const rounding = 1e-13 * Math.abs(best.cost);
    if (!answer || answer.cost > best.cost + (isHomeward ? rounding : -2 * rounding - Number.MIN_VALUE)) return false;
    best = answer;
    return true;
  };
  // Stops once every control has been tried since the last move.
  for (let c = 0, unmoved = 0; unmoved < controls.length && !shouldStop(); c = (c + 1) % controls.length) {
    const before = best;
    while (tryStep(c, 1));
    if (best === before) while (tryStep(c, -1));
    unmoved = best === before ? unmoved + 1 : 1;
  }
  return best;
}
