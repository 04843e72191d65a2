import { nominalVolts } from '../../../network/sensing.js';
import { reachBuses } from '../../../network/topology.js';
import { blankMeter, type Meters } from '../../core/meters.js';
import { nodeAt } from '../tree.js';
import type { PowerFlow } from './power-flow.js';

export function treeMeters({ tree, v, p, q, l }: PowerFlow): Meters {
  const { feeder, baseKva, nodeOf } = tree;
  const buses = new Map(reachBuses(feeder).map((bus) => [bus.name, bus]));
  const spans = new Map(tree.spans.map((span) => [span.branch, span]));
  const baseVolts = (bus: string): number => nominalVolts(feeder.system, buses.get(bus) ?? { baseKv: NaN });
  const voltAmpsPerPhase = (1000 * baseKva) / (feeder.system === 'balanced' ? 3 : 1);
  return {
    bus: (name) => buses.get(name),
    voltmeter(bus) {
      const [node, base] = [nodeAt(nodeOf, bus), baseVolts(bus)];
      return () => base * Math.sqrt(v[node]);
    },
    branchMeter(branch, end) {
      const span = spans.get(branch);
      if (!span) return undefined;
      const { first, last, nearG, nearB, farG, farB } = span;
      const [node, base] = [nodeAt(nodeOf, branch[end]), baseVolts(branch[end])];
      return blankMeter(1, (meter) => {
        const isFar = node === last;
        const active = isFar ? farG * v[node] - p[last] : p[first] + tree.r[first] * l[first] + nearG * v[node];
        const reactive = isFar ? farB * v[node] - q[last] : q[first] + tree.x[first] * l[first] + nearB * v[node];
        const volts = (meter.volts[0] = base * Math.sqrt(v[node]));
        meter.inPhaseAmps[0] = (active * voltAmpsPerPhase) / volts;
        meter.leadingAmps[0] = (-reactive * voltAmpsPerPhase) / volts;
        meter.kw = active * baseKva;
        meter.kvar = reactive * baseKva;
      });
    },
  };
}
