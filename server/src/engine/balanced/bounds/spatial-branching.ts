// Where more loss would pay, the Lagrangian gives up an amount that grows with the square of the flows' ranges.
// This picks the range of a setting that is most to blame for it. The choice decides the search's speed, never its answer.
import { zeroedColumns } from '../../core/numbers.js';
import type { InteriorPoint } from '../interior-point/interior-point.js';
import type { Snapshot } from '../snapshot.js';
import { valueAt } from '../tree.js';
import type { Box, Split } from './box.js';
import { NARROWEST } from './branching.js';
import type { Sweep } from './sweep.js';

/** `lDual` is the Lagrangian's coefficient of each squared current. */
export function splitOfLoss(
  { tree }: Snapshot,
  box: Box,
  { p, q, v }: Sweep,
  { point }: InteriorPoint,
  lDual: Float64Array,
): Split | undefined {
  const { size, parent, controls, inverters } = tree;
  // By node: how fast the amount falls with the width of an injection there, and with that of the voltages from there on.
  const [perP, perQ, perV] = zeroedColumns(3, size);
  for (let j = 0; j < size; j++) {
    const [i, paid] = [parent[j], Math.max(0, -lDual[j])];
    const [a, b, vWidth] = [
      Math.abs(point.p[j]) / point.v[j],
      Math.abs(point.q[j]) / point.v[j],
      v[2 * j + 1] - v[2 * j],
    ];
    const onP = paid * (p[2 * j + 1] - p[2 * j] + a * vWidth);
    const onQ = paid * (q[2 * j + 1] - q[2 * j] + b * vWidth);
    perP[j] = onP + (i < 0 ? 0 : perP[i]);
    perQ[j] = onQ + (i < 0 ? 0 : perQ[i]);
    perV[j] = (a * onP + b * onQ) * vWidth;
  }
  for (let j = size - 1; j > 0; j--) if (parent[j] >= 0) perV[parent[j]] += perV[j];

  let chosen: Split | undefined;
  let most = 0;
  const consider = (blame: number, split: Split): void => {
    if (blame > most) [most, chosen] = [blame, split];
  };
  inverters.forEach(({ node, holds }, g) =>
    [perP, perQ].forEach((per, n) => {
      const index = 2 * g + n;
      const [low, high] = box.power.subarray(2 * index);
      if (high - low > NARROWEST && !holds)
        consider(per[node] * (high - low), { ranges: 'power', index, at: (low + high) / 2 });
    }),
  );
  controls.forEach((control, index) => {
    const { kind, node } = control;
    const [low, high] = box.positions.subarray(2 * index);
    const width = Math.abs(valueAt(control, high) - valueAt(control, low));
    const shareOfVoltage = Math.min(1, width / (v[2 * node + 1] - v[2 * node]));
    const blame = kind === 'tap' ? perV[node] * shareOfVoltage : perQ[node] * width;
    if (low < high) consider(blame, { ranges: 'positions', index, at: Math.floor((low + high) / 2) });
  });
  return chosen;
}
