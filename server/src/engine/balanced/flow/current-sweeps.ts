// The backward/forward sweep of complex currents. It converges only linearly, but what it does depends on the sum of the
// impedances along a path and not on their order, so a series capacitor does not mislead it.
import { zeroedColumns } from '../../core/numbers.js';
import type { Tree } from '../tree.js';

const MOST_SWEEPS = 400;
/** It gives up after so many sweeps that come no nearer. */
const MOST_IDLE = 10;
/** In pu. Newton's method does the rest. */
const NEAR_ENOUGH = 1e-8;

interface Flow {
  tree: Tree;
  /** Squared voltages, what each node draws, and each edge's squared ratio. */
  v: Float64Array;
  p: Float64Array;
  q: Float64Array;
  ratio: Float64Array;
}

/** From the flow's voltages, taken to be in phase. `drawLoads` sets its `p` and `q` at them. False if it does not settle. */
export function sweepCurrents({ tree, v, p, q, ratio }: Flow, drawLoads: () => void): boolean {
  const { parent, r, x, size } = tree;
  const [re, im, currentRe, currentIm] = zeroedColumns(4, size);
  re.set(v.map(Math.sqrt));
  const turns = ratio.map(Math.sqrt);
  for (let sweeps = 0, idle = 0, least = Infinity; sweeps < MOST_SWEEPS && idle < MOST_IDLE; sweeps++) {
    drawLoads();
    for (let j = 0; j < size; j++) {
      currentRe[j] = (p[j] * re[j] + q[j] * im[j]) / v[j];
      currentIm[j] = (p[j] * im[j] - q[j] * re[j]) / v[j];
    }
    for (let j = size - 1; j >= 0; j--) {
      if (parent[j] < 0) continue;
      currentRe[parent[j]] += turns[j] * currentRe[j];
      currentIm[parent[j]] += turns[j] * currentIm[j];
    }
    let change = 0;
    for (let j = 0; j < size; j++) {
      const i = parent[j];
      const nextRe = turns[j] * (i < 0 ? 1 : re[i]) - r[j] * currentRe[j] + x[j] * currentIm[j];
      const nextIm = turns[j] * (i < 0 ? 0 : im[i]) - r[j] * currentIm[j] - x[j] * currentRe[j];
      change = Math.max(change, Math.abs(nextRe - re[j]) + Math.abs(nextIm - im[j]));
      re[j] = nextRe;
      im[j] = nextIm;
      v[j] = nextRe * nextRe + nextIm * nextIm;
    }
    if (change <= NEAR_ENOUGH) return true;
    [idle, least] = change < least ? [0, change] : [idle + 1, least];
  }
  return false;
}
