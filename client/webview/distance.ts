import type { Branch } from '../../server/src/network/feeder.js';
import type { ReachedBus } from '../../server/src/network/topology.js';

/** Ohms over kV², which is the same on both sides of a transformer. */
function relativeImpedance(branch: Branch, baseKv: number): number {
  if (branch.kind === 'transformer') return (1000 * Math.hypot(branch.rPu, branch.xPu)) / branch.sizeKva;
  return Math.hypot(branch.rOhm, branch.xOhm) / baseKv ** 2;
}

/** In km where every line has a length; else in ohms, referred to the source's voltage. */
export function distancesFromSource(buses: readonly ReachedBus[]): { distances: number[]; label: string } {
  const lines = buses.flatMap(({ branch }) => (branch?.kind === 'line' ? [branch] : []));
  const byLength = lines.length > 0 && lines.every((line) => line.lengthKm !== undefined);
  const distances: number[] = [];
  let sourceKv = 0;
  for (const { parent, branch, baseKv } of buses) {
    if (!branch) {
      sourceKv = baseKv;
      distances.push(0);
      continue;
    }
    const lengthKm = branch.kind === 'line' ? (branch.lengthKm ?? 0) : 0;
    distances.push(distances[parent] + (byLength ? lengthKm : relativeImpedance(branch, baseKv) * sourceKv ** 2));
  }
  return { distances, label: byLength ? 'Distance from the source (km)' : 'Impedance from the source (Ω)' };
}
