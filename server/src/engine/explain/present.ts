// The limits that are broken today, on a feeder that has a schedule.
import type { DeviceState } from '../../diagnostics/limit-problem.js';
import type { Breach } from '../../diagnostics/limit-reachable.js';
import type { Setpoint } from '../core/setpoint.js';
import { breaks, strictness, worstOf, type Constraint } from './constraints.js';
import type { Trials } from './trials.js';

const MOST_HINTS = 10;

export function breachesAtPresent(trials: Trials, schedule: readonly Setpoint[]): Breach[] {
  const worst = new Map<Constraint, { period: number; node: number; value: number }>();
  for (const period of trials.periods) {
    if (trials.workBudget.isInterrupted()) break;
    const flow = trials.flowAt(period, trials.today(period));
    if (!flow) return [{ period, moved: movedIn(trials, period, schedule[period]) }];
    for (const constraint of trials.constraints) {
      const here = worstOf(constraint, flow);
      const before = worst.get(constraint);
      const isWorse = !before || strictness(constraint) * (before.value - here.value) > 0;
      if (isWorse && breaks(constraint, here.value, constraint.requirement.value))
        worst.set(constraint, { period, ...here });
    }
  }
  return [...worst].slice(0, MOST_HINTS).map(([{ requirement }, { period, node, value }]) => ({
    period,
    worst: { requirement, bus: trials.tree.names[node], reached: value },
    moved: movedIn(trials, period, schedule[period]),
  }));
}

function movedIn(trials: Trials, period: number, { positions, p, q, voltages }: Setpoint): DeviceState[] {
  const present = trials.today(period);
  if (p.some((value, g) => value !== present.p[g] || q[g] !== present.q[g])) return [];
  if (voltages.some((pu, s) => pu !== present.voltages[s])) return [];
  const { controls, controlsAsWritten } = trials.tree;
  return controlsAsWritten
    .filter((c) => positions[c] !== present.positions[c])
    .map((c) => ({ kind: controls[c].kind, element: controls[c].element, position: positions[c] }));
}
