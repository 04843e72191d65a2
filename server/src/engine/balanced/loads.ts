import { zeroedColumns } from '../core/numbers.js';
import { nodeAt, type Tree } from './tree.js';

/** In one period, a node draws power + current × √v + impedance × v. */
export interface Loads {
  /** Counted from 0. */
  period: number;
  pPower: Float64Array;
  qPower: Float64Array;
  pCurrent: Float64Array;
  qCurrent: Float64Array;
  pImpedance: Float64Array;
  qImpedance: Float64Array;
  /** The nodes with a current or an impedance share. */
  voltageDependent: Int32Array;
}

/** Does the look-ups once, and returns the function that makes each period's loads. */
export function loadsOf(tree: Tree): (period: number, loadScale?: number) => Loads {
  const { feeder, baseKva, size } = tree;
  const profiles = new Map<string | undefined, number[]>(feeder.profiles.map(({ name, values }) => [name, values]));
  const loads = feeder.loads.map(({ bus, profile, pKw, qKvar, zip }) => ({
    node: nodeAt(tree.nodeOf, bus),
    values: profiles.get(profile),
    p: pKw / baseKva,
    q: qKvar / baseKva,
    zip,
  }));
  const dependent = new Set<number>();
  for (const { node, zip } of loads) if (zip[0] !== 0 || zip[1] !== 0) dependent.add(node);
  for (let j = 0; j < size; j++) if (tree.shuntP[j] !== 0 || tree.shuntQ[j] !== 0) dependent.add(j);
  const voltageDependent = Int32Array.from(dependent).sort();

  return (period, loadScale = 1) => {
    const [pPower, qPower, pCurrent, qCurrent, pImpedance, qImpedance] = zeroedColumns(6, size);
    pImpedance.set(tree.shuntP);
    qImpedance.set(tree.shuntQ);
    for (const { node, values, p, q, zip } of loads) {
      const scale = (values ? values[period] : 1) * (p < 0 ? 1 : loadScale);
      pImpedance[node] += p * scale * zip[0];
      qImpedance[node] += q * scale * zip[0];
      pCurrent[node] += p * scale * zip[1];
      qCurrent[node] += q * scale * zip[1];
      pPower[node] += p * scale * zip[2];
      qPower[node] += q * scale * zip[2];
    }
    return { period, pPower, qPower, pCurrent, qCurrent, pImpedance, qImpedance, voltageDependent };
  };
}
