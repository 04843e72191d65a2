// The limits that the present settings break, on a feeder that has a schedule.
import type { DeviceState } from '../../diagnostics/limit-problem.js';
import type { Breach } from '../../diagnostics/limit-reachable.js';
import { presentIn } from '../balanced/snapshot.js';
import type { Setpoint } from '../core/setpoint.js';
import { breaks, strictness, worstOf, type Demand } from './demands.js';
import type { Trials } from './trials.js';

const MOST_HINTS = 10;

export function breachesAtPresent(trials: Trials, schedule: readonly Setpoint[]): Breach[] {
  const worst = new Map<Demand, { period: number; node: number; value: number }>();
  for (const period of trials.periods) {
    if (trials.patience.isInterrupted()) break;
    const flow = trials.flowAt(period);
    if (!flow) return [{ period, moved: movedIn(trials, period, schedule[period]) }];
    for (const demand of trials.demands) {
      const here = worstOf(demand, flow);
      const before = worst.get(demand);
      const isWorse = !before || strictness(demand) * (before.value - here.value) > 0;
      if (isWorse && breaks(demand, here.value, demand.requirement.value)) worst.set(demand, { period, ...here });
    }
  }
  return [...worst].slice(0, MOST_HINTS).map(([{ requirement }, { period, node, value }]) => ({
    period,
    worst: { requirement, bus: trials.tree.names[node], reached: value },
    moved: movedIn(trials, period, schedule[period]),
  }));
}

function movedIn(trials: Trials, period: number, { positions, p, q }: Setpoint): DeviceState[] {
  const present = presentIn(trials.snapshotAt(period));
  if (p.some((value, g) => value !== present.p[g] || q[g] !== present.q[g])) return [];
  const { controls, controlsAsWritten } = trials.tree;
  return controlsAsWritten
    .filter((c) => positions[c] !== present.positions[c])
    .map((c) => ({ kind: controls[c].kind, element: controls[c].element, position: positions[c] }));
}
