import type { Evaluator } from '../../core/evaluator.js';
import type { Job } from '../../core/job.js';
import type { Plan, PlanRequest } from '../../core/plan.js';
import { hasLinks } from '../../core/schedule.js';
import { solveCoupled } from './coupled.js';
import type { BalancedFlow } from '../flow/network-flow.js';
import { solveByBaseline } from './baselines.js';
import { Engine } from './engine.js';
import { solveIndependently } from './independent.js';

export async function planOnTree(evaluator: Evaluator<BalancedFlow>, job: Job, request: PlanRequest): Promise<Plan> {
  const engine = new Engine(evaluator, job);
  const { method, gap, work, start } = request;
  try {
    if (method === 'published' || method === 'rounding') return await solveByBaseline(engine, method);
    return await (hasLinks(engine.tree) ? solveCoupled : solveIndependently)(engine, { method, gap, work }, start);
  } finally {
    engine.dispose();
  }
}
