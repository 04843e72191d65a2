import type { Feeder } from '../network/feeder.js';
import { isBalancedTree } from '../network/loops.js';
import { BalancedFlow } from './balanced/flow/network-flow.js';
import { planOnTree } from './balanced/solve/plan.js';
import { Evaluator } from './core/evaluator.js';
import { Job } from './core/job.js';
import type { Plan, PlanRequest } from './core/plan.js';
import type { Method } from './core/result.js';
import { planOnCircuit, proveOnCircuit } from './unbalanced/bounds/plan.js';

/** Runs the method of the evaluator's own power flow. */
export function planFor(evaluator: Evaluator, job: Job, request: PlanRequest): Promise<Plan> {
  return isBalanced(evaluator) ? planOnTree(evaluator, job, request) : planOnCircuit(evaluator, job, request);
}

/** For limits that are thought to be out of reach: goes straight to the search for a proof, which may still find an answer. */
export function refutationFor(evaluator: Evaluator, job: Job, request: PlanRequest): Promise<Plan> {
  return isBalanced(evaluator)
    ? planOnTree(evaluator, job, request)
    : proveOnCircuit(evaluator, job, request, { bound: -Infinity });
}

export function isBalanced(evaluator: Evaluator): evaluator is Evaluator<BalancedFlow> {
  return evaluator.flow instanceof BalancedFlow;
}

/** The quickest method, for solves that serve another. On an unbalanced or meshed feeder, the search would try every setting. */
export function quickestMethod(feeder: Feeder): Method {
  return isBalancedTree(feeder) ? 'search' : 'sbta';
}
