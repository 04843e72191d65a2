// What a hosting study asks, and what it answers for each bus. The answer's fields are also the JSON of `feeder hosting`.
import type { DevicePhases } from '../../network/phases.js';
import type { Proof, Settings, Violation } from '../core/result.js';

export const NEWCOMER_KINDS = ['generation', 'load'] as const;
export type NewcomerKind = (typeof NEWCOMER_KINDS)[number];

/** What the taps and capacitors do: they stay as today, their controls act, or they take any setting. */
export const TAP_MODES = ['fixed', 'controls', 'optimal'] as const;
export type TapMode = (typeof TAP_MODES)[number];

/** It survives structured cloning. */
export interface Question {
  kind: NewcomerKind;
  /** The vars that the newcomer gives for each kW that it gives or draws. */
  varsPerWatt: number;
  /** In place of those: the vars that it gives, as a share of its size. */
  voltVar?: [voltagePu: number, share: number][];
  /** Multiplies its size in each period. */
  profile?: readonly number[];
  upToKw: number;
  /** The most, in pu, by which any voltage may jump when it trips. */
  stepPu?: number;
  /** The share by which a violation that exists today may grow. */
  worsening: number;
}

/** Where the newcomer is connected. */
export interface Site extends DevicePhases {
  bus: string;
}

/** What fails at a size: a limit of the study, or else one of these. */
export type HostingLimit =
  | Violation
  /** When the newcomer trips, the voltage there jumps by more than is allowed. */
  | { kind: 'step'; bus: string; phase?: string; stepPu: number; limitPu: number }
  /** The controls never come to rest. */
  | { kind: 'hunting' }
  /** The power flow has no solution. */
  | { kind: 'collapse' };

export interface Capacity extends Site {
  /** Every size from 0 to this keeps the limits, in every period. */
  kw: number;
  /** A size that does not, at most 1 % + 1 kW above `kw`. Null if `kw` is the largest size that was tried. */
  failsAtKw: number | null;
  /** What fails there, and in which period, counted from 1. */
  limit: HostingLimit | null;
  period: number | null;
  /** That limit is broken today, and the newcomer makes it worse. */
  worsens?: true;
  /** At `kw`, in `period` or else in the first in which it runs: its bus's voltage that is farthest from 1 pu. */
  voltagePu: number;
  /** There too: the power and the vars that the newcomer gives. A load's are negative. */
  output: { pKw: number; qKvar: number };
  /** There too: the taps and capacitors, and the inverters if they follow curves. */
  settings: Settings;
  /** What each period would take on its own, or null where the newcomer does not run. */
  kwByPeriod?: (number | null)[];
  /** Optimal settings only: a size at which no setting keeps the limits, and what proves that. Null where none is proven. */
  boundKw?: number | null;
  proof?: Proof | null;
  /** Optimal settings over a horizon only: those of every period, at `kw`. */
  schedule?: Settings[];
}
