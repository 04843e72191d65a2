// What an answer costs and how far it holds. These fields are also in the JSON of `feeder solve`.
import type { Settings, Violation } from '../core/result.js';

export const APPRAISALS = ['none', 'quick', 'full'] as const;
export const DEFAULT_WITHIN = 0.01;

export interface AppraisalOptions {
  /** How much work the appraisal may take. By default `quick`, or `full` with `fewestChanges`. */
  appraise?: (typeof APPRAISALS)[number];
  /** The share of the best objective that fewer changes may give up. By default 0.01. */
  within?: number;
  /** Makes the fewest changes the answer, in place of the best. */
  fewestChanges?: boolean;
  /** In pu. The answer keeps so far inside each voltage limit. */
  margin?: number;
}

/** The buses that have no limit and are outside 0.90..1.058 pu. */
export interface UnlimitedBuses {
  /** The furthest out first. */
  buses: string[];
  /** The period is counted from 1. */
  worst: Omit<Violation & { kind: 'voltage' }, 'kind' | 'limitPu'> & { period: number };
}

/** A device whose setting differs from today's in some period. A source is named by its bus. */
export interface Changed {
  kind: 'tap' | 'capacitor' | 'dispatch' | 'source';
  name: string;
}

export interface Worth {
  /** The fall in the objective that the change brings. */
  saving: number;
  /** Of the settings that were tried. */
  meetsLimits: boolean;
}

/** Each is null where the power flow has no solution. */
export interface ChangeWorth extends Changed {
  /** Today's settings with only this change. */
  alone: Worth | null;
  /** The answer without this change. */
  undone: Worth | null;
}

/** The settings with the fewest changes that were found to meet the limits, and to come within a share of the best. */
export interface Fewest {
  within: number;
  changes: Changed[];
  objective: number;
  periods: Settings[];
  /** Of the buses that have a limit. Null if none has. */
  voltagesPu: [lowest: number, highest: number] | null;
  unlimited?: UnlimitedBuses;
  /** What they are compared with. */
  best: { objective: number; changes: number };
  /** Whether the result's `periods` are these settings. */
  isAnswer: boolean;
  /** Work or time ran out before the search had ended. */
  isCutShort: boolean;
}

export interface LoadRangeEnd {
  /** The last whole per cent of the stated load at which the limits hold. */
  percent: number;
  /** What happens one per cent further, in a period counted from 1. Null at 0 %, and at the most that is tried. */
  beyond: { period: number; /** Null if the power flow has no solution. */ violation: Violation | null } | null;
}

export interface LoadRange {
  low: LoadRangeEnd;
  high: LoadRangeEnd;
}

export type Margin = { pu: number } & (
  | { outcome: 'kept'; /** The rise in the objective. */ cost: number; objectiveWithout: number }
  /** The answer is then the one without a margin. */
  | { outcome: 'infeasible' | 'unknown' }
);

/** A part is absent if it would take more work than was allowed, or if the solve was stopped. */
export interface Appraisal {
  /** The one that matters most first. */
  changes?: ChangeWorth[];
  fewest?: Fewest;
  loadRange?: LoadRange;
}
