// The baseline is how the feeder runs without us. Every saving, card, chart and table compares with it, and finds it here.
import type { FlowPeriod, Present, SolveResult } from '../engine/core/result.js';
import { periodFlows } from '../engine/run-flow.js';
import type { Feeder } from '../network/feeder.js';

export interface Baseline {
  /** Heads a column or a chart. */
  name: string;
  /** Follows a figure: "225 kW at present". */
  when: string;
  /** Stands as a noun: "the present settings break the limits". */
  settings: string;
  /** Over the horizon. Null where its power flow has no solution. */
  totalsIn: (result: Pick<SolveResult, 'present'>) => Present | null;
  /** Its power flow in a period, counted from 0. Undefined where that has no solution. */
  flowIn: (period: number) => FlowPeriod | undefined;
}

/** A caller that has prepared the feeder's power flow passes it. Otherwise that is done when a period is first asked for. */
export function baselineOf(feeder: Feeder, flows?: ReturnType<typeof periodFlows>): Baseline {
  return {
    name: 'Present',
    when: 'at present',
    settings: 'the present settings',
    totalsIn: ({ present }) => present,
    flowIn: (period) => (flows ??= periodFlows(feeder))(period),
  };
}
