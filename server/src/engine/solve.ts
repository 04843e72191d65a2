import { methodChosen } from '../diagnostics/method-chosen.js';
import { linksOf } from './balanced/model/coupling.js';
import type { Feeder } from '../network/feeder.js';
import type { Method, SolveResult } from './core/result.js';
import { hasContinuousControls } from './balanced/snapshot.js';
import { DEFAULT_GAP } from './core/tolerances.js';
import type { Tree } from './balanced/tree.js';
import { solveByBaseline } from './balanced/solve/baselines.js';
import { solveCoupled } from './balanced/coupled/solve-coupled.js';
import { Engine, type EngineOptions } from './balanced/solve/engine.js';
import { solveIndependently } from './balanced/solve/independent.js';
import type { Plan } from './balanced/solve/plan.js';
import { solveUnbalanced } from './unbalanced/solve/solve-unbalanced.js';
import { atPresentSettings, verdictOn } from './balanced/solve/verdict.js';

/** Past either size SBTA takes seconds and the search does not: see docs/performance.md. */
const LARGEST_FOR_SBTA = { buses: 500, busPeriods: 5000 };

export async function solveFeeder(feeder: Feeder, options: EngineOptions = {}): Promise<SolveResult> {
  if (feeder.system === 'unbalanced') return (await solveUnbalanced(feeder, options)).result;
  const engine = new Engine(feeder, options);
  try {
    const { method = defaultMethod(engine.tree), gap: wantedGap = DEFAULT_GAP } = options;
    const plan = await planBy(engine, method, wantedGap);
    const { status, objective, bound, gap, periods, diagnostics } = verdictOn(engine, plan, wantedGap);
    if (!options.method && method !== 'sbta') diagnostics.push(methodChosen());
    const present = atPresentSettings(engine);
    const { continuousTaps } = plan;
    const { iterations, effort } = engine;
    return {
      proof: bound !== null || status === 'infeasible' ? 'bound' : null,
      ...{ status, method, objective, bound, gap, seconds: effort.seconds, iterations, periods, present },
      ...(continuousTaps && { continuousTaps }),
      diagnostics,
    };
  } finally {
    engine.dispose();
  }
}

function defaultMethod(tree: Tree): Method {
  const buses = tree.nodeOf.size;
  const isLarge = buses > LARGEST_FOR_SBTA.buses || buses * tree.feeder.horizon.periods > LARGEST_FOR_SBTA.busPeriods;
  return isLarge && !hasContinuousControls(tree) ? 'search' : 'sbta';
}

function planBy(engine: Engine, method: Method, gap: number): Promise<Plan> {
  if (method === 'published' || method === 'rounding') return solveByBaseline(engine, method);
  const { taps, batteries } = linksOf(engine.tree);
  return (taps.length + batteries.length > 0 ? solveCoupled : solveIndependently)(engine, { method, gap });
}
