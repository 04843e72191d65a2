// The value nearest to a demand's own at which it can be met, on a grid of round figures.
import { tidy } from '../../diagnostics/phrases.js';
import type { Setpoint } from '../core/setpoint.js';
import { holding, strictness, worstOf, type Demand, type Terms } from './demands.js';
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

/** Undefined if the held terms cannot be met even without the demand. */
export async function nearestValue(trials: Trials, held: Terms, demand: Demand): Promise<Nearest | undefined> {
  const nearest: Nearest = { value: demand.requirement.value, isCutShort: false };
  let tryIn = trials.under(holding(held, demand, nearest.value));
  for (const period of trials.periods) {
    const { verdict } = await tryIn(period);
    if (verdict === 'met') continue;
    const free = await trials.under(held)(period);
    if (free.verdict !== 'met') return undefined;
    const reach: Reach = { period, setpoint: free.setpoint, reached: valueAt(trials, demand, period, free.setpoint) };
    if (verdict === 'unmet') reach.bound = nearest.value;
    const step = stepFor(demand, reach.reached);
    const value = await closeIn(trials, held, demand, reach, nearest.value, step);
    if (strictness(demand) * value < strictness(demand) * nearest.value) {
      nearest.value = value;
      nearest.isCutShort = reach.bound === undefined || Math.abs(reach.bound - value) > step * (1 + ROUNDING);
    }
    for (let finer = 1; finer <= REFINEMENTS && reach.bound === demand.requirement.value; finer++) {
      await closeIn(trials, held, demand, reach, reach.bound, step / 10 ** finer);
    }
    if (reach.bound !== undefined) nearest.worst = reach;
    tryIn = trials.under(holding(held, demand, nearest.value));
  }
  return nearest;
}

/** Narrows the reach from both sides, and returns the strictest value on the grid that was met. */
async function closeIn(
  trials: Trials,
  held: Terms,
  demand: Demand,
  reach: Reach,
  failed: number,
  step: number,
): Promise<number> {
  const grid = gridOf(demand, step);
  let met = grid.stepsMetBy(reach.reached);
  let notMet = grid.stepsBeyond(failed);
  // A search often lands on the best setting at once, so every other question asks whether it has.
  for (let asksNext = false; met + 1 < notMet;) {
    const steps = asksNext ? met + 1 : Math.floor((met + notMet) / 2);
    const value = grid.valueAt(steps);
    const trial = await trials.under(holding(held, demand, value))(reach.period);
    if (trial.verdict === 'met') {
      reach.setpoint = trial.setpoint;
      reach.reached = valueAt(trials, demand, reach.period, trial.setpoint);
      met = Math.max(steps, grid.stepsMetBy(reach.reached));
    } else {
      notMet = steps;
      if (trial.verdict === 'unmet') reach.bound = value;
    }
    asksNext = !asksNext && trial.verdict !== 'undecided';
  }
  return grid.valueAt(met);
}

/** Counts a demand's values in steps, of which more ask more. */
export function gridOf(
  demand: Demand,
  step: number,
): Record<'stepsMetBy' | 'stepsBeyond' | 'valueAt', (figure: number) => number> {
  const signedStep = strictness(demand) * step;
  return {
    stepsMetBy: (value) => Math.floor(value / signedStep + ROUNDING),
    stepsBeyond: (value) => Math.ceil(value / signedStep - ROUNDING),
    valueAt: (steps) => tidy(steps * signedStep),
  };
}

function valueAt(trials: Trials, demand: Demand, period: number, setpoint: Setpoint): number {
  const flow = trials.flowAt(period, setpoint);
  if (!flow) throw new Error('A setting that passed the power flow has failed it.');
  return worstOf(demand, flow).value;
}

/** A rating gets three figures. */
export function stepFor({ requirement }: Demand, reached: number): number {
  if (requirement.kind !== 'rating') return VOLTAGE_STEP;
  return 10 ** (Math.floor(Math.log10(Math.max(requirement.value, reached))) - 2);
}
