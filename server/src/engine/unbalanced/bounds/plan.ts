// A solve on an unbalanced or meshed feeder: the sequential MILP finds an answer, and the branch and bound proves or betters it.
import { boundUnavailable, type NoBound } from '../../../diagnostics/bound-unavailable.js';
import type { Evaluator } from '../../core/evaluator.js';
import { Job } from '../../core/job.js';
import type { Plan, PlanRequest } from '../../core/plan.js';
import { hasLinks, priceOfPeak } from '../../core/schedule.js';
import { branchAndPrice, gapApart } from '../../search/coupled/solve-coupled.js';
import { gapForMixedSigns, planOf, type Outcome } from '../../search/outcome.js';
import { planSequentially, triesEverySetting } from '../../search/sequential/plan.js';
import { CircuitSolver } from './circuit-solver.js';
import { HorizonProof, SHARE_OF_TIME } from './horizon-proof.js';
import { Prover } from './prover.js';

/** Without a time limit, branch and price gets so much work: about half a minute's. */
const COUPLED_WORK = 3e7;
/** Branch and price is begun only if the work suffices to search each period so many times. */
const LEAST_ROUNDS = 5;

export async function planOnCircuit(evaluator: Evaluator, job: Job, request: PlanRequest): Promise<Plan> {
  const { method, anyWillDo } = request;
  const isBaseline = method === 'published' || method === 'rounding';
  if (isBaseline || evaluator.problem.minimizesExcess) return planSequentially(evaluator, job, request);
  const found = await planSequentially(evaluator, job, { ...request, method: 'sbta' });
  if (found.bound > -Infinity || (anyWillDo && found.schedule)) return found;
  const proven = await proveOnCircuit(evaluator, job, request, found);
  const isOpen = proven.bound === -Infinity && !job.effort.wasInterrupted;
  if (!isOpen || method !== 'search' || !triesEverySetting(evaluator, request)) return proven;
  return planSequentially(evaluator, job, { ...request, start: proven.schedule ?? request.start });
}

/** `found` is a plan without a bound, which need not have a schedule. */
export async function proveOnCircuit(evaluator: Evaluator, job: Job, request: PlanRequest, found: Plan): Promise<Plan> {
  const { periods } = evaluator.devices.feeder.horizon;
  const without = (why: NoBound, plan = found): Plan => ({
    ...plan,
    bound: -Infinity,
    diagnostics: [...(plan.diagnostics ?? []), boundUnavailable(why)],
  });
  if (job.effort.isInterrupted()) return found.schedule ? without('time') : found;
  const prover = new Prover(evaluator, job);
  const horizon = new HorizonProof(prover, request.work);
  if (!horizon.isWithinReach) return found.schedule ? without('size') : found;
  const tried = found.schedule ?? found.attempt ?? [];
  const uncovered = prover.uncovered([...tried, ...(tried.length > 0 ? [] : [evaluator.present(0)])]);
  if (uncovered) return without({ uncovered });

  let outcomes = Array.from({ length: periods }, (_, t): Outcome => {
    const settings = [tried[t], request.start?.[t]].filter((setpoint) => setpoint !== undefined);
    return { incumbent: settings.map((setpoint) => prover.judge(t, setpoint)).find(Boolean), bound: -Infinity };
  });
  const isCoupled = hasLinks(evaluator.devices);
  if (!found.schedule) {
    outcomes = await horizon.close({ gap: Infinity }, outcomes);
    const { bound, schedule } = planOf(outcomes);
    if (bound === Infinity) return { attempt: found.attempt, bound };
    if (!schedule) return found;
    if (!isCoupled && request.anyWillDo) return { schedule, bound: -Infinity };
  }
  const first = outcomes;
  const gap = isCoupled ? gapApart({ devices: evaluator.devices, job }, request.gap) : request.gap;
  outcomes = await horizon.close({ gap }, first);
  const ranOut = job.effort.hasTimeLimit || job.effort.wasInterrupted ? 'time' : 'work';
  if (!horizon.isOfUse(outcomes)) {
    return without(ranOut, isCoupled ? found : planOf(outcomes));
  }
  if (isCoupled) {
    const plan = await proveCoupled(prover, request, found, first, outcomes);
    return plan.bound > -Infinity ? plan : without(ranOut, plan);
  }
  const absoluteGap = gapForMixedSigns(outcomes, request.gap);
  return planOf(absoluteGap === undefined ? outcomes : await horizon.close({ gap: 0, absoluteGap }, outcomes));
}

/** By branch and price where that is affordable. Otherwise the bound is that of the periods apart. */
async function proveCoupled(
  prover: Prover,
  request: PlanRequest,
  found: Plan,
  first: Outcome[],
  apart: Outcome[],
): Promise<Plan> {
  const { evaluator, job: whole } = prover;
  const share = SHARE_OF_TIME[found.schedule ? 'withAnswer' : 'withoutAnswer'];
  const job = new Job({ ...whole.aside('Scheduling across the periods', share).options, gap: whole.options.gap });
  const solver = new CircuitSolver(prover.during(job), apart);
  const price = priceOfPeak(evaluator.devices);
  const bound = planOf(apart).bound + (price > 0 ? price * solver.leastPeak() : 0);
  const work = request.work ?? (job.effort.hasTimeLimit ? Infinity : COUPLED_WORK);
  if (!Number.isFinite(bound) || LEAST_ROUNDS * apart.length * prover.leastWork > work)
    return { ...found, bound: bound < Infinity ? bound : -Infinity };
  const shouldStop = job.effort.allowance(0, work);
  const gap = request.anyWillDo ? 1 : request.gap;
  const plan = await branchAndPrice(solver, { gap, first, solveApart: () => Promise.resolve(apart), shouldStop });
  whole.effort.work += job.effort.work;
  return plan.schedule ? plan : { ...found, bound: plan.bound };
}
