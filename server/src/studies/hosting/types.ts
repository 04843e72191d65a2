import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Capacity, NewcomerKind, TapMode } from '../../engine/hosting/question.js';

export type { Capacity, HostingLimit } from '../../engine/hosting/question.js';

export interface HostingOptions {
  /** Buses, or phases of them such as `65.a`. By default every bus but the sources. */
  at?: string[];
  /** Leaves out the buses of 1 kV and less. */
  primary?: boolean;
  /** The newcomer's phases, such as `a`. By default all that its bus has. Without `at`, buses that lack them are left out. */
  phases?: string;
  /** By default `generation`. */
  kind?: NewcomerKind;
  /** By default `controls` where a tap or a capacitor has one, and else `fixed`. `all` also fills `answers`. */
  taps?: TapMode | 'all';
  /** The largest size to try, in kW. By default 20 MW, or three times the feeder's load if that is more. */
  upTo?: number;
  /** Positive takes vars, and negative gives them. By default 1. */
  powerFactor?: number;
  /** `ieee1547a`, `ieee1547b`, or points of a voltage in pu and the vars given, as a share of the size. */
  voltVar?: string | [voltagePu: number, share: number][];
  /** One of the feeder's profiles, which multiplies the size in each period. */
  profile?: string;
  /** The most by which any voltage may jump when the newcomer trips, in percent of nominal. */
  voltageStep?: number;
  /** No source may take power back. */
  forwardOnly?: boolean;
  /** The percentage by which a violation that exists today may grow. By default 0. */
  worsening?: number;
  /** In seconds. Past it, the buses that are done are returned. */
  timeLimit?: number;
  /** The most threads among which the buses are shared. By default one for each core. */
  threads?: number;
}

/** Keyed by the bus, with its phases if `at` names them. */
export type Capacities = Record<string, Capacity>;

export interface HostingResult {
  /** `partial`: it was stopped, and some buses are missing. `unsolved`: the feeder has no power flow as it is. */
  status: 'complete' | 'partial' | 'unsolved' | 'invalid';
  kind: NewcomerKind;
  /** What the taps and capacitors do in `buses`. */
  taps: TapMode;
  upToKw: number;
  /** How many buses were asked for. */
  asked: number;
  buses: Capacities;
  /** With `taps: 'all'`. It has no `controls` where the feeder has none. */
  answers?: Partial<Record<TapMode, Capacities>>;
  seconds: number;
  diagnostics: Diagnostic[];
}
