// The causes of broken limits, each beside the baseline's value in its worst place.
import { groupByCause, type Cause } from '../diagnostics/causes.js';
import type { FlowPeriod, Period, Violation } from '../engine/core/result.js';
import type { Feeder } from '../network/feeder.js';
import { nodeName } from '../network/phases.js';
import { baselineOf } from './baseline.js';

export type { Cause, CauseKind } from '../diagnostics/causes.js';

/** Worst first. Unless `everyCause` is set, the lesser ones of each kind are taken together. */
export function causesOf(feeder: Feeder, periods: readonly Period[], everyCause = false): Cause[] {
  const { flowIn } = baselineOf(feeder);
  const flows = new Map<number, FlowPeriod | undefined>();
  return groupByCause(feeder, periods, everyCause).map(({ cause }) => {
    if (!flows.has(cause.period)) flows.set(cause.period, flowIn(cause.period - 1));
    const flow = flows.get(cause.period);
    return { ...cause, baseline: flow && valueIn(flow, cause.worst) };
  });
}

function valueIn({ voltagesPu, branches, violations }: FlowPeriod, violation: Violation): number | undefined {
  if (violation.kind === 'exchange') {
    const { bus, direction, unit } = violation;
    const exchanges = violations.filter((each) => each.kind === 'exchange');
    return exchanges.find((each) => each.bus === bus && each.direction === direction && each.unit === unit)?.value;
  }
  if (violation.kind === 'rating') return branches[violation.branch].loading;
  return voltagesPu[violation.phase ? nodeName(violation.bus, violation.phase) : violation.bus];
}
