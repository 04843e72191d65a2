// Bound tightening by optimisation: how far can a flow go in the relaxed model, among points that beat the best answer?
// The cap on a current is loose by the square of its flow's range, so narrowing these is what stops invented loss.
import { unlimitedFlows, type Box } from '../bounds/box.js';
import type { PeriodModel } from '../model/formulation.js';
import type { OuterApproximation } from './outer-approximation.js';

const MOST_EDGES = 12;
/** Narrowing is worth repeating while the caps' room falls below this share of what it was. */
const WORTH_REPEATING = 0.7;

/** Narrows the box in place. The relaxation must be updated before it is solved again. */
export function narrowFlows(
  relaxation: OuterApproximation,
  { model, at }: PeriodModel,
  box: Box,
  edges: readonly number[],
  cutoff: number,
  shouldStop: () => boolean,
): 'empty' | 'much' | 'little' {
  const flows = (box.flows = box.flows?.slice() ?? unlimitedFlows(box));
  relaxation.keepBelow(cutoff);
  let [before, after] = [0, 0];
  for (const j of edges.slice(0, MOST_EDGES)) {
    for (const [variable, range] of [
      [at.p[j], 4 * j],
      [at.q[j], 4 * j + 2],
    ]) {
      if (shouldStop()) return 'little';
      const { low, high } = model.variables[variable];
      flows[range] = Math.max(low, relaxation.least(variable, 1));
      flows[range + 1] = Math.min(high, -relaxation.least(variable, -1));
      if (flows[range] > flows[range + 1]) return 'empty';
      before += (high - low) ** 2;
      after += (flows[range + 1] - flows[range]) ** 2;
    }
  }
  return after < WORTH_REPEATING * before ? 'much' : 'little';
}
