// The baseline is how the feeder runs without us. Every saving, card, chart and table compares with it, and finds it here.
import { listed } from '../diagnostics/phrases.js';
import type { FlowPeriod, Present, Settings, SolveResult } from '../engine/core/result.js';
import { periodFlows, type PeriodFlows } from '../engine/run-flow.js';
import type { Feeder } from '../network/feeder.js';
import { hasControls } from '../network/sensing.js';
import { controlsOf, movesOf, type Control } from './controls.js';
import { counted } from './numbers.js';

/** What a solve has found of the baseline. */
export type Found = Pick<SolveResult, 'present' | 'controlled'>;

export interface Baseline {
  /** Whether it is where the feeder's controls rest, and not the present settings. */
  isControlled: boolean;
  /** Heads a column or a chart. */
  name: string;
  /** Follows a figure: "225 kW at present". */
  when: string;
  /** Stands as a noun: "the present settings break the limits". */
  settings: string;
  /** Says what it is, where the name does not. */
  explanation?: string;
  /** Over the horizon. Null where its power flow has no solution. */
  totalsIn: (result: Found) => Present | null;
  /** Its power flow in a period, counted from 0. Undefined where that has no solution. */
  flowIn: (period: number) => FlowPeriod | undefined;
}

/** A caller that has prepared the feeder's power flow passes it. Otherwise that is done when a period is first asked for. */
export function baselineOf(feeder: Feeder, flows?: PeriodFlows): Baseline {
  const isControlled = hasControls(feeder);
  const words = isControlled
    ? {
        name: 'Today',
        when: 'today',
        settings: "today's settings",
        explanation: `Today is where the controls of ${controlled(feeder)} come to rest.`,
      }
    : { name: 'Present', when: 'at present', settings: 'the present settings' };
  return {
    isControlled,
    ...words,
    totalsIn: (result) => (isControlled ? (result.controlled ?? null) : result.present),
    flowIn: (period) => (flows ??= periodFlows(feeder))(period, 'today'),
  };
}

/** Such as "3 regulators and 1 capacitor". */
export function controlled({ regControls = [], capControls = [], invControls = [] }: Feeder): string {
  const counts = { regulator: regControls.length, capacitor: capControls.length, inverter: invControls.length };
  return listed(Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? counted(count, noun) : [])));
}

export function operationsOf(
  controls: readonly Pick<Control, 'kind' | 'name' | 'present'>[],
  kind: Control['kind'],
  periods: readonly Settings[],
): number {
  return controls.reduce((sum, control) => sum + (control.kind === kind ? movesOf(control, periods) : 0), 0);
}

/** How these settings and the controls' compare in wear, and where the controls do what the study does not allow. */
export function operationSentences(
  feeder: Feeder,
  periods: readonly Settings[],
  today: readonly Settings[],
  name = (text: string): string => text,
): string[] {
  const controls = controlsOf(feeder);
  const counts = Object.entries({ taps: 'tap move', capacitors: 'capacitor switching' }).flatMap(([key, noun]) => {
    const [ours, theirs] = [periods, today].map((each) => operationsOf(controls, key as Control['kind'], each));
    return periods.length > 1 && ours + theirs > 0
      ? `${counted(ours, noun)} (today ${theirs.toLocaleString('en')})`
      : [];
  });
  const held = controls.filter((control) => control.fixed && movesOf(control, today) > 0);
  const others = held.length > 1 ? ` and ${counted(held.length - 1, 'other')}` : '';
  return [
    ...(counts.length > 0 ? [`These settings take ${listed(counts)}, counted from the present positions.`] : []),
    ...(held.length > 0 ? [`The controls move ${name(held[0].name)}${others}, which this study keeps fixed.`] : []),
  ];
}
