import { limitInfeasible } from '../findings/limit-infeasible.js';
import { limitUndecided } from '../findings/limit-undecided.js';
import type { Feeder } from '../network/feeder.js';
import type { SolveOptions, SolveResult } from '../network/result.js';
import { DEFAULT_GAP } from '../network/tolerances.js';
import { linksOf } from '../model/coupling.js';
import { solveCoupled } from './coupled/solve-coupled.js';
import { Engine } from './engine.js';
import { solveIndependently } from './independent.js';
import { atPresentSettings, verdictOn } from './verdict.js';

export async function solveFeeder(feeder: Feeder, options: SolveOptions = {}): Promise<SolveResult> {
  const engine = new Engine(feeder, options);
  try {
    const { method = 'sbta', gap = DEFAULT_GAP } = options;
    const { taps, batteries } = linksOf(engine.tree);
    const plan = await (taps.length + batteries.length > 0 ? solveCoupled : solveIndependently)(engine, {
      method,
      gap,
    });
    const { status, objective, bound, gap: reached, periods } = verdictOn(engine, plan, gap);
    const diagnostics =
      status === 'infeasible'
        ? [limitInfeasible(feeder, plan.infeasiblePeriod)]
        : status === 'unknown'
          ? [limitUndecided(feeder)]
          : [];
    const present = atPresentSettings(engine);
    const { iterations, effort } = engine;
    return {
      status,
      method,
      objective,
      bound,
      gap: reached,
      seconds: effort.seconds,
      iterations,
      periods,
      present,
      diagnostics,
    };
  } finally {
    engine.dispose();
  }
}
