// What `tune` is asked and what it answers. These fields are also the JSON of the `feeder` command.
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Period, Violation } from '../core/result.js';

export const FREEDOMS = ['bands', 'delays', 'devices'] as const;
/** `devices` proposes a control for each tap changer and capacitor that has none, even where others have one. */
export type Freedom = (typeof FREEDOMS)[number];

export const TUNE_DEFAULTS = { load: [30, 100], stepVolts: 0.1, maxCompensation: 24 } as const;

export interface TuneOptions {
  /** For a feeder without a horizon: the least and the most load, in per cent of that stated. */
  load?: [low: number, high: number];
  /** What may change besides set-points, compensation and thresholds. */
  free?: Freedom[];
  /** Settings in volts are multiples of this. */
  stepVolts?: number;
  /** R and X stay within plus and minus so many volts. */
  maxCompensation?: number;
  /** Keeps the limits anywhere in each band, and not only where a tap lands. It is always sought over a range of load. */
  wholeBand?: boolean;
  /** Tries every combination of positions, however long that takes. */
  prove?: boolean;
  skipIdeal?: boolean;
  /** In seconds. Past it, the best settings so far are returned. */
  timeLimit?: number;
}

/** Volts are those behind the PT. What is left out stays as the feeder has it. */
export interface RegulatorSettings {
  kind: 'regulator';
  /** Whether the device has no control today. */
  proposed: boolean;
  setpointVolts: number;
  bandVolts: number;
  rVolts?: number;
  xVolts?: number;
  zVolts?: number;
  reverseSetpointVolts?: number;
  reverseRVolts?: number;
  reverseXVolts?: number;
  delaySeconds: number;
  ptRatio: number;
  ctAmps?: number;
  /** The end of its branch that it senses. */
  end: 'from' | 'to';
}

export interface CapacitorSettings {
  kind: 'capacitor';
  proposed: boolean;
  mode: 'voltage' | 'current' | 'kvar' | 'pf' | 'time';
  /** In volts, amperes, kvar, a power factor that is negative if it leads, or hours of the day. */
  on: number;
  off: number;
  delaySeconds: number;
  offDelaySeconds: number;
  ptRatio?: number;
}

export type ControlSettings = RegulatorSettings | CapacitorSettings;

/** Of the voltages that have a limit. Null where none has. */
export interface VoltageSpan {
  lowestPu: number | null;
  highestPu: number | null;
}

/** One way to run the feeder, under AC power flow. */
export interface Operation extends VoltageSpan {
  objective: number;
  lossesKwh: number;
  demandKwh: number;
  /** The steps of all taps, and of all capacitors, from their present positions. */
  moves: number;
  switchings: number;
  meetsLimits: boolean;
  periods: (Pick<Period, 'taps' | 'capacitors'> & VoltageSpan)[];
}

/** What is known of all the states in which the controls can rest. */
export interface RestingStates extends VoltageSpan {
  /**
   * What was tried by AC power flow. `every`: every combination of positions in every period, which is a proof.
   * `located`: every resting state that the linear models locate. `worst`: of those, the worst for each limit.
   */
  tried: 'every' | 'located' | 'worst';
  /** The resting states among them. */
  count: number;
  /** Whether, by the linear models, the limits also hold anywhere in the regulators' bands. */
  wholeBand: boolean;
}

/** A state in which the controls can rest, and the limit that it breaks most. */
export interface Obstacle extends Pick<Period, 'taps' | 'capacitors'> {
  /** Counted from 1. */
  period: number;
  violation: Violation;
}

/** One period of a range of load. */
export interface LoadLevel {
  percent: number;
  /** Whether PV and generators run. */
  generation: boolean;
}

export interface Tuning {
  objective: number;
  /** By the name of the device. */
  controls: Record<string, ControlSettings>;
  /** As `flow --controls` runs them. */
  periods: Period[];
}

export interface TuneResult extends Omit<Tuning, 'objective'> {
  /** `invalid` is for input with errors. Without an answer, `controls` and `periods` are empty. */
  status: 'optimal' | 'feasible' | 'infeasible' | 'unknown' | 'invalid';
  objective: number | null;
  /** With `infeasible` or `unknown`. The obstacles are the worst of their periods, worst first. */
  nearest?: Tuning & { obstacles: Obstacle[] };
  /** Under the answer, or the nearest settings. */
  resting: RestingStates | null;
  today: Operation | null;
  tuned: Operation | null;
  /** The schedule of `solve`. `bound` is a proven lower bound on its objective. */
  ideal: (Operation & { bound: number | null }) | null;
  /** The periods of a feeder without a horizon. Together they last an hour, so that kWh read as mean kW. */
  levels?: LoadLevel[];
  /** The limits of the original model that an import left out. The status does not speak for them. */
  droppedLimits?: string[];
  seconds: number;
  diagnostics: Diagnostic[];
}
