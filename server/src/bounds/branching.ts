// Which range the interval search cuts next. The order decides its speed, never its answer.
import type { Snapshot } from '../network/snapshot.js';
import type { Box, Split } from './box.js';
import type { Sweep } from './sweep.js';

/** Ranges of power or squared voltage narrower than this, in per unit, are not cut again. */
export const NARROWEST = 1e-7;

/** Capacitors first, as they change every flow above them; then the tap changer with the most at stake below it. */
export function splitOfPositions(snapshot: Snapshot, { positions }: Box, sweep: Sweep): Split | undefined {
  const { controls } = snapshot.tree;
  let best: Split | undefined;
  let bestStake = -1;
  let bestIsCapacitor = false;
  let coveredUpTo = 0;
  for (let c = 0; c < controls.length; c++) {
    const [low, high] = [positions[2 * c], positions[2 * c + 1]];
    if (low === high) continue;
    const { kind, node, values } = controls[c];
    // A tap changer further up has all of this one's stake and more.
    if (kind === 'tap' && node < coveredUpTo) continue;
    if (kind === 'tap') coveredUpTo = snapshot.tree.end[node];
    const stake = kind === 'tap' ? stakeBelow(snapshot, sweep, node) : values[high] - values[low];
    if (stake > bestStake || (kind === 'capacitor' && !bestIsCapacitor)) {
      // The best tap is most often near the highest ratio, and the smaller part then holds it.
      const share = kind === 'capacitor' ? 0.5 : values[1] > values[0] ? 0.7 : 0.3;
      best = { ranges: 'positions', index: c, at: Math.floor(low + share * (high - low)) };
      bestStake = stake;
      bestIsCapacitor = kind === 'capacitor';
    }
  }
  return best;
}

/** Roughly, the part of the cost that the voltage at a node acts on. */
export function stakeBelow(
  { tree, costs, pImpedance, pCurrent }: Snapshot,
  { l, laterals }: Sweep,
  node: number,
): number {
  let [losses, following] = [0, 0];
  for (let j = node; j < tree.end[node]; j++) {
    losses += tree.r[j] * l[2 * j] + (laterals ? laterals.leastLoss[j] : 0);
    following += Math.abs(pImpedance[j] + pCurrent[j] / 2);
  }
  const buses = tree.end[node] - node;
  // The last term keeps a sensible order where the objective ignores the losses.
  return costs.losses * losses + costs.demand * (losses + following) + 0.1 * costs.deviation * buses + 1e-9 * losses;
}

export function splitOfPower({ power }: Box): Split | undefined {
  let best: Split | undefined;
  let widest = NARROWEST;
  for (let index = 0; 2 * index < power.length; index++) {
    const [low, high] = [power[2 * index], power[2 * index + 1]];
    if (high - low <= widest) continue;
    widest = high - low;
    best = { ranges: 'power', index, at: (low + high) / 2 };
  }
  return best;
}
