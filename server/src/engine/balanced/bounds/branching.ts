// Which range the interval search splits next. The order decides its speed, never its answer.
import type { Snapshot } from '../snapshot.js';
import type { Box, Split } from './box.js';
import type { Sweep } from './sweep.js';

/** Ranges of power or squared voltage narrower than this, in per unit, are not split again. */
export const NARROWEST = 1e-7;

/**
 * Capacitors first, as they change every flow above them. Then the tap changer with the most at stake below it, weighed
 * by its range: one that is left wide blurs the voltages before it, and the search then cannot tell their limits.
 */
export function splitOfPositions(snapshot: Snapshot, { positions }: Box, sweep: Sweep): Split | undefined {
  const { controls } = snapshot.tree;
  let best: Split | undefined;
  let bestWeight = -1;
  // The capacitors stand last among the controls.
  for (let c = controls.length - 1; c >= 0; c--) {
    const [low, high] = [positions[2 * c], positions[2 * c + 1]];
    const { kind, node, values } = controls[c];
    if (kind === 'tap' && best && controls[best.index].kind === 'capacitor') break;
    if (low === high) continue;
    const weight =
      kind === 'tap' ? stakeBelow(snapshot, sweep, node) * Math.sqrt(high - low) : values[high] - values[low];
    if (weight < bestWeight) continue;
    best = { ranges: 'positions', index: c, at: Math.floor((low + high) / 2) };
    bestWeight = weight;
  }
  return best;
}

/** A step of a control changes the losses below it by about a hundredth. */
export function stakeOfStep(snapshot: Snapshot, sweep: Sweep, c: number): number {
  const { kind, node } = snapshot.tree.controls[c];
  return stakeBelow(snapshot, sweep, kind === 'tap' ? node : 0) / 100;
}

/** Roughly, the part of the cost that the voltage at a node acts on. */
export function stakeBelow(
  { tree, costs, pImpedance, pCurrent }: Snapshot,
  { l, laterals }: Sweep,
  node: number,
): number {
  let [losses, following, tabulated] = [0, 0, 0];
  for (let j = node; j < tree.end[node]; j++) {
    losses += tree.r[j] * l[2 * j];
    if (laterals) tabulated += laterals.stakes[j];
    following += Math.abs(pImpedance[j] + pCurrent[j] / 2);
  }
  const buses = tree.end[node] - node;
  // The last term keeps a sensible order where the objective ignores the losses.
  return (
    tabulated +
    costs.losses * losses +
    costs.demand * (losses + following) +
    0.1 * costs.deviation * buses +
    1e-9 * losses
  );
}

/** The widest range of a power or of a source's voltage. */
export function splitOfPower(box: Box): Split | undefined {
  let best: Split | undefined;
  let widest = NARROWEST;
  for (const ranges of ['power', 'voltages'] as const) {
    for (let index = 0; 2 * index < box[ranges].length; index++) {
      const [low, high] = [box[ranges][2 * index], box[ranges][2 * index + 1]];
      if (high - low <= widest) continue;
      widest = high - low;
      best = { ranges, index, at: (low + high) / 2 };
    }
  }
  return best;
}
