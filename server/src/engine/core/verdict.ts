// From a method's plan to the result. Every number is worked out again here by AC power flow, whatever the method did.
import { flowUnsolved } from '../../diagnostics/flow-unsolved.js';
import { limitsViolated } from '../../diagnostics/limit-violated.js';
import { budgetsViolated } from '../../diagnostics/schedule-violated.js';
import type { Evaluator } from './evaluator.js';
import type { Plan } from './plan.js';
import { periodReporter } from './report.js';
import type { Period, SolveResult } from './result.js';
import { costOfMoves, costOfPeak, keepsLinks } from './schedule.js';
import type { Setpoint } from './setpoint.js';
import { CLOSED_GAP_RESOLUTIONS } from './tolerances.js';

export type Verdict = Pick<SolveResult, 'status' | 'proof' | 'objective' | 'bound' | 'gap' | 'periods' | 'diagnostics'>;

export interface Replay {
  periods: Period[];
  objective: number;
  /** Whether every limit holds, the move budgets and the stores included. */
  holds: boolean;
  /** Objectives closer than this count as equal. */
  resolution: number;
}

export function verdictOn(evaluator: Evaluator, plan: Plan, wantedGap: number): Verdict {
  const { feeder } = evaluator.devices;
  const bound = Number.isFinite(plan.bound) ? plan.bound : null;
  const proof = plan.bound > -Infinity ? (plan.proof ?? 'bound') : null;
  const diagnostics = [...(plan.diagnostics ?? [])];
  const without = { proof: null, objective: null, bound, gap: null, periods: [], diagnostics };
  if (!plan.schedule) {
    return plan.bound === Infinity ? { ...without, status: 'infeasible', proof } : { ...without, status: 'unknown' };
  }
  const replayed = replay(evaluator, plan.schedule);
  if (typeof replayed === 'number') {
    return { ...without, status: 'violated', diagnostics: [...diagnostics, flowUnsolved(feeder, replayed)] };
  }
  const { periods, objective, holds, resolution } = replayed;
  const answer = { ...without, objective, periods };
  if (!holds) {
    const broken = limitsViolated(feeder, periods, 'warning').concat(budgetsViolated(feeder, periods));
    return { ...answer, status: 'violated', diagnostics: diagnostics.concat(broken) };
  }
  if (bound === null) return { ...answer, status: 'feasible' };
  const open = objective - bound;
  const gap = open <= CLOSED_GAP_RESOLUTIONS * resolution ? 0 : open / (Math.abs(objective) || Math.abs(bound));
  const status = gap <= wantedGap ? 'optimal' : 'feasible';
  return { ...answer, status, proof, bound: Math.min(bound, objective), gap };
}

/** Gives the period instead, if its power flow has no solution. */
export function replay(evaluator: Evaluator, schedule: readonly Setpoint[]): Replay | number {
  const { devices } = evaluator;
  const report = periodReporter(evaluator);
  const replayed: Replay = {
    periods: [],
    objective: costOfMoves(devices, schedule),
    holds: keepsLinks(devices, schedule),
    resolution: 0,
  };
  for (const [t, setpoint] of schedule.entries()) {
    if (!evaluator.evaluate(t, setpoint)) return t;
    replayed.periods.push(report(setpoint));
    replayed.objective += evaluator.objective;
    replayed.holds &&= evaluator.meetsLimits;
    replayed.resolution += evaluator.costsAt(t).resolution;
  }
  const demands = replayed.periods.map(({ demandKw }) => demandKw / devices.baseKva);
  return { ...replayed, objective: replayed.objective + costOfPeak(devices, demands) };
}
