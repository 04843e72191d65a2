// The editor's one use of the power flow: a single period as it is today, so that no horizon makes it slow.
import { todayFlows } from '../../engine/run-flow.js';
import type { Feeder } from '../../network/feeder.js';
import { nodeName, PHASES } from '../../network/phases.js';
import type { FlowPeriod } from '../../engine/core/result.js';
import { hasControls } from '../../network/sensing.js';

/** Buses times periods. Past this the controls are not run up to the period, and the present settings stand in. */
const MOST_CONTROL_WORK = 2e4;

export interface PresentFlow {
  isControlled: boolean;
  /** The period with the most load, counted from 0. */
  period: number;
  /** Undefined where the power flow has no solution. */
  flow?: FlowPeriod;
}

const flows = new WeakMap<Feeder, PresentFlow>();

export function presentFlowOf(feeder: Feeder): PresentFlow {
  let present = flows.get(feeder);
  if (!present) {
    const period = peakPeriod(feeder);
    const isControlled = hasControls(feeder) && period * feeder.branches.length <= MOST_CONTROL_WORK;
    const run = isControlled ? feeder : { ...feeder, regControls: [], capControls: [], invControls: [] };
    flows.set(feeder, (present = { isControlled, period, flow: todayFlows(run)(period) }));
  }
  return present;
}

/** One voltage, or one for each phase that the bus has. None where it is switched off. */
export function voltagesAt({ voltagesPu, unbalance }: FlowPeriod, bus: string): { pu: number; phase?: string }[] {
  if (!unbalance) return Object.hasOwn(voltagesPu, bus) ? [{ pu: voltagesPu[bus] }] : [];
  const phases = PHASES.filter((phase) => Object.hasOwn(voltagesPu, nodeName(bus, phase)));
  return phases.map((phase) => ({ pu: voltagesPu[nodeName(bus, phase)], phase }));
}

function peakPeriod({ loads, profiles, horizon }: Feeder): number {
  const followingKw = new Map<string | undefined, number>();
  for (const { profile, pKw } of loads) followingKw.set(profile, (followingKw.get(profile) ?? 0) + pKw);
  const totals = new Float64Array(horizon.periods);
  for (const { name, values } of profiles) {
    const kw = followingKw.get(name) ?? 0;
    values.forEach((value, period) => (totals[period] += kw * value));
  }
  return totals.indexOf(totals.reduce((a, b) => Math.max(a, b)));
}
