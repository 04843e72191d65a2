// What a search of one period finds, whichever power flow it works on.
import type { Plan } from '../core/plan.js';
import type { Setpoint } from '../core/setpoint.js';

/** Settings that meet the limits under AC power flow. */
export interface Solution {
  setpoint: Setpoint;
  cost: number;
  /** In per unit. */
  demand: number;
}

export interface Outcome {
  incumbent?: Solution;
  /** No answer in the box costs less. Infinity proves that there is none. */
  bound: number;
}

export interface Gap {
  /** Relative to the incumbent's cost. Infinity asks only whether any answer exists. */
  gap: number;
  /** If given, it replaces the relative gap. */
  absoluteGap?: number;
}

/** A box whose bound is at least this needs no more work. */
export function cutoffOf(incumbent: Solution | undefined, { gap, absoluteGap }: Gap, resolution: number): number {
  if (!incumbent) return Infinity;
  if (gap === Infinity) return -Infinity;
  // A hair inside the gap, so that rounding in the sum over periods cannot push the total outside it.
  const allowed = 0.999 * (absoluteGap ?? gap * Math.abs(incumbent.cost));
  return incumbent.cost - Math.max(allowed, resolution);
}

export function planOf(outcomes: readonly Outcome[]): Plan {
  if (outcomes.some(({ bound }) => bound === Infinity)) return { bound: Infinity };
  const schedule = outcomes.flatMap(({ incumbent }) => (incumbent ? [incumbent.setpoint] : []));
  return {
    schedule: schedule.length === outcomes.length ? schedule : undefined,
    bound: sumOf(outcomes, ({ bound }) => bound),
  };
}

/**
 * Costs of both signs make the total smaller than its parts, so that the same share of each is too coarse. Where that
 * is so, this is the absolute gap that each period may have.
 */
export function gapForMixedSigns(outcomes: readonly Outcome[], gap: number): number | undefined {
  const total = Math.abs(sumOf(outcomes, ({ incumbent }) => incumbent?.cost ?? NaN));
  const parts = sumOf(outcomes, ({ incumbent }) => Math.abs(incumbent?.cost ?? NaN));
  return total < 0.999 * parts ? (0.9 * gap * total) / outcomes.length : undefined;
}

function sumOf(outcomes: readonly Outcome[], term: (outcome: Outcome) => number): number {
  return outcomes.reduce((sum, outcome) => sum + term(outcome), 0);
}
