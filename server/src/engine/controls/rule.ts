// What the simulator asks of a control that moves in steps.
import type { Control } from '../core/controls.js';
import type { NetworkFlow } from '../core/network-flow.js';
import type { Setpoint } from '../core/setpoint.js';

/** As much of a power flow as the controls need. */
export type ControlledFlow = Pick<NetworkFlow, 'devices' | 'meters' | 'solve' | 'solveNearby'>;

/** All that the controls carry from one moment to the next. The arrays are in the order of the devices' controls. */
export interface ControlState {
  setpoint: Setpoint;
  /** 1 where a regulator is in its reverse mode. */
  reversed: Uint8Array;
  /** When each capacitor last opened, in seconds from the start of the horizon. */
  openedAt: Float64Array;
}

export interface Rule {
  /** Among the devices' controls. */
  readonly index: number;
  readonly device: Control;
  /** The delay of its next action, in seconds. Infinity if it wants none. */
  readonly due: number;
  /** What it sensed in the latest sample, in the unit of its thresholds. */
  readonly sensed: number;
  /** Forgets the actions that wait. */
  disarm(): void;
  /** Reads the latest power flow. `now` is in seconds from the start of the horizon. */
  sample(state: ControlState, now: number): void;
  /** Carries out its actions whose delay is at most `delay`. */
  act(state: ControlState, now: number, delay: number): void;
}

/** Folds one more of `count` readings into their mean or extreme. */
export function blended(
  blend: string | undefined,
  soFar: number,
  reading: number,
  index: number,
  count: number,
): number {
  if (blend === 'max') return index === 0 ? reading : Math.max(soFar, reading);
  if (blend === 'min') return index === 0 ? reading : Math.min(soFar, reading);
  return soFar + reading / count;
}

export function blendOf(voltmeters: readonly (() => number)[], blend: string | undefined): number {
  let volts = 0;
  for (let i = 0; i < voltmeters.length; i++) volts = blended(blend, volts, voltmeters[i](), i, voltmeters.length);
  return volts;
}
