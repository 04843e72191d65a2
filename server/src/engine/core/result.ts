// What the engine answers. These fields are also the JSON of the `feeder` command.
// Records are keyed by users' names: build them with Object.fromEntries and read them with Object.hasOwn.
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { GridLimit } from '../../network/feeder.js';
import type { Phase } from '../../network/phases.js';
import type { Appraisal, AppraisalOptions, Margin, UnlimitedBuses } from '../appraisal/types.js';
import type { Direction } from './exchanges.js';

export const METHODS = ['sbta', 'search', 'published', 'rounding'] as const;
export type Method = (typeof METHODS)[number];

export const ROUNDINGS = ['nearest', 'up', 'down'] as const;
export type Rounding = (typeof ROUNDINGS)[number];

export type Status = 'optimal' | 'feasible' | 'infeasible' | 'unknown' | 'violated';

/** Positive is into the feeder. */
export interface Dispatch {
  pKw: number;
  qKvar: number;
  /** A battery's stored energy at the end of the period. */
  storedKwh?: number;
}

/** The positions of the controls in one period. What is left out keeps its present setting. */
export interface Settings {
  taps?: Record<string, number>;
  capacitors?: Record<string, number>;
  dispatch?: Record<string, Dispatch>;
  /** By its bus, the voltage in pu of each source that has a range of them. */
  sources?: Record<string, number>;
}

export type Violation =
  | { kind: 'voltage'; bus: string; phase?: Phase; voltagePu: number; limitPu: number }
  | { kind: 'rating'; branch: string; loading: number }
  /** More than `limit` passes the source at `bus`, from the grid or to it. */
  | { kind: 'exchange'; bus: string; direction: Direction; unit: GridLimit['unit']; value: number; limit: number };

/** One period under AC power flow. */
export interface Period extends Required<Omit<Settings, 'sources'>>, Pick<Settings, 'sources'> {
  lossesKw: number;
  demandKw: number;
  /** On an unbalanced feeder the keys are `BUS.a`, `BUS.b` and `BUS.c`. */
  voltagesPu: Record<string, number>;
  /** Unbalanced feeders only: each three-phase bus's negative-sequence voltage over its positive-sequence voltage. */
  unbalance?: Record<string, number>;
  violations: Violation[];
  /** With `allow existing violations`: where the written limits are passed by no more than today. */
  allowed?: Violation[];
}

/** The flow into a closed branch at the end nearer its source. */
export interface BranchFlow {
  pKw: number;
  qKvar: number;
  currentA: number;
  /** Unbalanced feeders only: the current in each phase. `currentA` is the largest. */
  currentsA?: Partial<Record<Phase, number>>;
  lossesKw: number;
  /** The share of its rating in use, if it has one. */
  loading?: number;
}

export interface FlowPeriod extends Period {
  branches: Record<string, BranchFlow>;
}

export interface FlowResult {
  /** Empty if the power flow of some period has no solution; an error then says which. */
  periods: FlowPeriod[];
  /** Only where the controls were let act. */
  controlsRan?: true;
  diagnostics: Diagnostic[];
}

/** One solve of the relaxed model. */
export interface Iteration {
  /** Counted from 1. */
  period: number;
  /** The largest |w − k′² v| over the tap changers, in pu². */
  error: number;
  /** The relaxed model's own objective: the one figure that is not from the power flow. */
  objective: number;
  taps: Record<string, number>;
  /** What each tap changer was allowed in this solve: its positions, and its input voltage. */
  ranges: Record<string, { taps: [number, number]; voltagePu: [number, number] }>;
  seconds: number;
}

/** The whole horizon at the present settings. */
export interface Present {
  objective: number;
  lossesKwh: number;
  demandKwh: number;
  meetsLimits: boolean;
}

/** The whole horizon under the feeder's own controls. */
export interface Controlled extends Present {
  /** Where they come to rest in each period. */
  periods: Pick<Period, keyof Settings>[];
}

/** What an `optimal` or `infeasible` rests on: a lower bound, or the power flow of every setting. */
export type Proof = 'bound' | 'enumeration';

/** The settings that come nearest to limits that are not met. They are nowhere worse than today's. */
export interface Nearest {
  /** Each period lists what still breaks in its `violations`. */
  periods: Period[];
  objective: number;
}

export interface SolveResult {
  status: Status;
  /** Null where nothing is proven. A `feasible` answer with a bound has `bound`. */
  proof: Proof | null;
  method: Method;
  /** Null where there is no answer. */
  objective: number | null;
  /** A proven lower bound for the whole problem. */
  bound: number | null;
  gap: number | null;
  seconds: number;
  iterations: Iteration[];
  /** Empty where there is no answer. */
  periods: Period[];
  /** With `infeasible` or `unknown`, unless no setting that was tried has a power flow. */
  nearest?: Nearest;
  /** Null if the power flow has no solution at the present settings. */
  present: Present | null;
  /** Only where the feeder has controls. Null if the power flow has no solution under them. */
  controlled?: Controlled | null;
  /** The limits of the original model that an import left out. The status is about the feeder without them. */
  droppedLimits?: string[];
  /** Only where there are any: the buses without a limit that the answer, or the nearest settings, leave far from 1 pu. */
  unlimited?: UnlimitedBuses;
  /** Where one was asked for. If it is kept, the status, the bound and the gap are about the settings that keep it. */
  margin?: Margin;
  /** With `optimal` or `feasible`: what the answer's changes are worth, and how far it holds. */
  appraisal?: Appraisal;
  /** Only from the `rounding` method: each period's taps before they were rounded. */
  continuousTaps?: Record<string, number>[];
  diagnostics: Diagnostic[];
}

export interface Progress {
  /** A few words for a person, such as "Closing the gap". */
  stage: string;
  /** From 0 to 1. */
  done: number;
  /** Set when an iteration has just ended. */
  iteration?: Iteration;
}

export interface SolveOptions extends AppraisalOptions {
  /** By default `sbta`, or `search` for a large study that has only taps and capacitors. */
  method?: Method;
  /** The relative gap within which an answer is `optimal`. */
  gap?: number;
  /** In seconds. Past it, the best answer so far is returned with its gap. */
  timeLimit?: number;
  /** SBTA stops when its error is at most this, in pu². */
  epsilon?: number;
  /** The half-width of the voltage ranges in SBTA's second iteration, in pu². */
  zeta?: number;
  /** Which way the `rounding` method rounds. By default to the nearest. */
  rounding?: Rounding;
  /** The most threads among which a long horizon's periods are shared. By default one for each core. */
  threads?: number;
  onProgress?: (progress: Progress) => void;
  /** Polled during the solve. Once it is true, the best answer so far is returned. */
  shouldStop?: () => boolean;
}
