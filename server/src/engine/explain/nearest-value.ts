// The value nearest to a constraint's own at which it can be met, on a grid of round figures.
import { isBand } from '../../diagnostics/limit-problem.js';
import { tidy } from '../../diagnostics/phrases.js';
import type { Setpoint } from '../core/setpoint.js';
import { holding, strictness, worstOf, type Constraint, type Terms } from './constraints.js';
import type { Trials } from './trials.js';

const VOLTAGE_STEP = 0.001;
/** A shortfall of less than one step is measured on finer grids, at most this many. */
const REFINEMENTS = 3;
/** In steps. It keeps a voltage that is exactly on the grid there, and is within the limits' tolerance. */
const ROUNDING = 1e-8;

/** How far one period gets. */
export interface Reach {
  period: number;
  /** The best setting found, and the value that it gives. */
  setpoint: Setpoint;
  reached: number;
  /** The mildest value that is proven out of reach. */
  bound?: number;
}

export interface Nearest {
  /** Met in every period, and rounded outward. */
  value: number;
  /** The period that falls furthest short, of those with a proof. */
  worst?: Reach;
  /** Whether the next value on the grid was left undecided. */
  isCutShort: boolean;
}

/** Undefined if the held terms cannot be met even without the constraint. */
export async function nearestValue(trials: Trials, held: Terms, constraint: Constraint): Promise<Nearest | undefined> {
  const nearest: Nearest = { value: constraint.requirement.value, isCutShort: false };
  let tryIn = trials.under(holding(held, constraint, nearest.value));
  for (const period of trials.periods) {
    const { verdict } = await tryIn(period);
    if (verdict === 'met') continue;
    const free = await trials.under(held)(period);
    if (free.verdict !== 'met') return undefined;
    const reach: Reach = {
      period,
      setpoint: free.setpoint,
      reached: valueAt(trials, constraint, period, free.setpoint),
    };
    if (verdict === 'unmet') reach.bound = nearest.value;
    const step = stepFor(constraint, reach.reached);
    const value = await closeIn(trials, held, constraint, reach, nearest.value, step);
    if (strictness(constraint) * value < strictness(constraint) * nearest.value) {
      nearest.value = value;
      nearest.isCutShort = reach.bound === undefined || Math.abs(reach.bound - value) > step * (1 + ROUNDING);
    }
    for (let finer = 1; finer <= REFINEMENTS && reach.bound === constraint.requirement.value; finer++) {
      await closeIn(trials, held, constraint, reach, reach.bound, step / 10 ** finer);
    }
    if (reach.bound !== undefined) nearest.worst = reach;
    tryIn = trials.under(holding(held, constraint, nearest.value));
  }
  return nearest;
}

/** Narrows the reach from both sides, and returns the strictest value on the grid that was met. */
async function closeIn(
  trials: Trials,
  held: Terms,
  constraint: Constraint,
  reach: Reach,
  failed: number,
  step: number,
): Promise<number> {
  const grid = gridOf(constraint, step);
  let met = grid.stepsMetBy(reach.reached);
  let notMet = grid.stepsBeyond(failed);
  // A search often lands on the best setting at once, so every other question asks whether it has.
  for (let asksNext = false; met + 1 < notMet;) {
    const steps = asksNext ? met + 1 : Math.floor((met + notMet) / 2);
    const value = grid.valueAt(steps);
    const trial = await trials.under(holding(held, constraint, value))(reach.period);
    if (trial.verdict === 'met') {
      reach.setpoint = trial.setpoint;
      reach.reached = valueAt(trials, constraint, reach.period, trial.setpoint);
      met = Math.max(steps, grid.stepsMetBy(reach.reached));
    } else {
      notMet = steps;
      if (trial.verdict === 'unmet') reach.bound = value;
    }
    asksNext = !asksNext && trial.verdict !== 'undecided';
  }
  return grid.valueAt(met);
}

/** Counts a constraint's values in steps, of which more ask more. */
export function gridOf(
  constraint: Constraint,
  step: number,
): Record<'stepsMetBy' | 'stepsBeyond' | 'valueAt', (figure: number) => number> {
  const signedStep = strictness(constraint) * step;
  return {
    stepsMetBy: (value) => Math.floor(value / signedStep + ROUNDING),
    stepsBeyond: (value) => Math.ceil(value / signedStep - ROUNDING),
    valueAt: (steps) => tidy(steps * signedStep),
  };
}

function valueAt(trials: Trials, constraint: Constraint, period: number, setpoint: Setpoint): number {
  const flow = trials.flowAt(period, setpoint);
  if (!flow) throw new Error('A setting that passed the power flow has failed it.');
  return worstOf(constraint, flow).value;
}

/** A rating or a power gets three figures. */
export function stepFor({ requirement }: Constraint, reached: number): number {
  if (isBand(requirement)) return VOLTAGE_STEP;
  return 10 ** (Math.floor(Math.log10(Math.max(Math.abs(requirement.value), Math.abs(reached)) || 1)) - 2);
}
