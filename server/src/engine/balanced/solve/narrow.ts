// Bound tightening by optimisation: how far can a variable go in the relaxed model, among points that beat the incumbent?
// A secant is loose by the square of its range, so narrowing these is what stops invented loss and misjudged loads.
import type { OuterApproximation } from '../../lp/outer-approximation.js';
import { unlimitedFlows, type Box, type Ranges } from '../bounds/box.js';
import type { PeriodModel } from '../model/formulation.js';

const MOST_NODES = 12;
/** Narrowing is worth repeating while the secants' room falls below this share of what it was. */
const WORTH_REPEATING = 0.7;

/** A variable, the range that it has now, and where the box keeps that range. */
interface Target {
  variable: number;
  low: number;
  high: number;
  ranges: Ranges;
  index: number;
}

/** Gives the box its own copy of the flows' ranges. */
export function flowsInto({ model, at }: PeriodModel, box: Box, edges: readonly number[]): Target[] {
  const ranges = (box.flows = box.flows?.slice() ?? unlimitedFlows(box));
  return edges.slice(0, MOST_NODES).flatMap((j) =>
    [at.p[j], at.q[j]].map((variable, n) => {
      const { low, high } = model.variables[variable];
      return { variable, low, high, ranges, index: 2 * j + n };
    }),
  );
}

/** Gives the box its own copy of the swept voltages. */
export function voltagesAt({ at }: PeriodModel, box: Box, swept: Ranges, nodes: readonly number[]): Target[] {
  const ranges = (box.v = swept.slice());
  return nodes
    .slice(0, MOST_NODES)
    .map((j) => ({ variable: at.v[j], low: swept[2 * j], high: swept[2 * j + 1], ranges, index: j }));
}

/** Narrows the targets' ranges in place. The relaxation must be updated before it is solved again. */
export function narrow(
  relaxation: OuterApproximation,
  targets: readonly Target[],
  cutoff: number,
  shouldStop: () => boolean,
): 'empty' | 'much' | 'little' {
  relaxation.keepBelow(cutoff);
  let [before, after] = [0, 0];
  for (const { variable, low, high, ranges, index } of targets) {
    if (shouldStop()) return 'little';
    const least = (ranges[2 * index] = Math.max(low, relaxation.least(variable, 1)));
    const most = (ranges[2 * index + 1] = Math.min(high, -relaxation.least(variable, -1)));
    if (least > most) return 'empty';
    before += (high - low) ** 2;
    after += (most - least) ** 2;
  }
  return after < WORTH_REPEATING * before ? 'much' : 'little';
}
