// What a method is asked, and what it hands back.
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Method, Proof } from './result.js';
import type { Setpoint } from './setpoint.js';

export interface PlanRequest {
  method: Method;
  /** The relative gap to the bound at which the search may end. */
  gap: number;
  /** By period, settings that are known to meet its limits. */
  start?: readonly (Setpoint | undefined)[];
  /** By period, whether a method may take its start for the best. */
  isSettled?: readonly boolean[];
  /** The most work to spend, in the units of `Effort`. By default about a minute's, or all of a time limit. */
  work?: number;
  /** Asks only for settings that meet the limits. */
  anyWillDo?: boolean;
}

/** A method gives only settings and a bound. The verdict works out every number from them. */
export interface Plan {
  /** One for each period. Absent if no answer was found. */
  schedule?: Setpoint[];
  /** Without an answer: the settings at which the search ended, for as many periods as it reached. */
  attempt?: Setpoint[];
  /** Holds for the whole problem. Infinity proves that it has no answer; -Infinity says nothing. */
  bound: number;
  /** What the bound rests on. By default a relaxation. */
  proof?: Proof;
  continuousTaps?: Record<string, number>[];
  diagnostics?: Diagnostic[];
}
