// The voltages and taps that the editor shows beside the text. This is its only use of the power flow.
import type { Feeder } from '../../network/feeder.js';
import type { SolveOptions } from '../core/result.js';
import { quickestMethod } from '../plan-for.js';
import { todayFlows } from '../run-flow.js';
import { solveFeeder } from '../solve.js';

/** The least and the most over the periods, by name. Voltages have the keys of a period's `voltagesPu`. */
export type Spans = Map<string, [least: number, most: number]>;

export interface Optimum {
  /** Otherwise these are only the best settings that were found. */
  isProven: boolean;
  taps: Spans;
  voltages: Spans;
}

/** Today's. Empty unless every period has a solution. */
export function presentVoltages(feeder: Feeder, shouldStop: () => boolean): Spans {
  const flowIn = todayFlows(feeder);
  const voltages: Spans = new Map();
  for (let t = 0; t < feeder.horizon.periods; t++) {
    const period = shouldStop() ? undefined : flowIn(t);
    if (!period) return new Map();
    widen(voltages, period.voltagesPu);
  }
  return voltages;
}

export async function optimumOf(feeder: Feeder, options: SolveOptions): Promise<Optimum | undefined> {
  const { status, periods } = await solveFeeder(feeder, { ...options, method: quickestMethod(feeder) });
  if (status !== 'optimal' && status !== 'feasible') return undefined;
  const optimum: Optimum = { isProven: status === 'optimal', taps: new Map(), voltages: new Map() };
  for (const { taps, voltagesPu } of periods) {
    widen(optimum.taps, taps);
    widen(optimum.voltages, voltagesPu);
  }
  return optimum;
}

function widen(spans: Spans, values: Record<string, number>): void {
  for (const name in values) {
    const value = values[name];
    const span = spans.get(name);
    if (!span) spans.set(name, [value, value]);
    else if (value < span[0]) span[0] = value;
    else if (value > span[1]) span[1] = value;
  }
}
