// A solve on an unbalanced or meshed feeder: the sequential MILP finds an answer, and the branch and bound proves or betters it.
import { boundUnavailable, type NoBound } from '../../../diagnostics/bound-unavailable.js';
import type { Evaluator } from '../../core/evaluator.js';
import type { Job } from '../../core/job.js';
import type { Plan, PlanRequest } from '../../core/plan.js';
import { hasLinks, priceOfPeak } from '../../core/schedule.js';
import { CLOSED_GAP_RESOLUTIONS } from '../../core/tolerances.js';
import { branchAndPrice, gapApart } from '../../search/coupled/solve-coupled.js';
import { gapForMixedSigns, planOf, type Gap, type Outcome } from '../../search/outcome.js';
import { planSequentially, triesEverySetting } from '../../search/sequential/plan.js';
import { sharePeriods } from '../../search/sharing.js';
import { CircuitSolver } from './circuit-solver.js';
import { Prover, type Allowance } from './prover.js';

/** In the units of `Effort`: a period's first allowance is about a second's, and the most for a horizon about a minute's. */
const WORK = { first: 2e6, firstForAll: 2e7, withoutAnswer: 1e7, most: 4e7, mostForAll: 1.5e8, coupled: 3e7 };
/** Branch and price is begun only if the work suffices to search each period so many times. */
const LEAST_ROUNDS = 5;
/** Under a time limit, periods that are still open are searched again with so many times the work. */
const GROWTH = 6;
/** The share of the time left that a proof may take. The rest is for the ties, or for the nearest settings. */
const TIME = { withAnswer: 0.9, withoutAnswer: 0.5 };

export async function planOnCircuit(evaluator: Evaluator, job: Job, request: PlanRequest): Promise<Plan> {
  const { method, anyWillDo } = request;
  const isBaseline = method === 'published' || method === 'rounding';
  if (isBaseline || evaluator.problem.minimizesExcess) return planSequentially(evaluator, job, request);
  const found = await planSequentially(evaluator, job, { ...request, method: 'sbta' });
  if (found.bound > -Infinity || (anyWillDo && found.schedule)) return found;
  const proven = await proveOnCircuit(evaluator, job, request, found);
  if (
    proven.bound > -Infinity ||
    job.effort.wasInterrupted ||
    method !== 'search' ||
    !triesEverySetting(evaluator, request)
  )
    return proven;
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
  const tried = found.schedule ?? found.attempt ?? [];
  const uncovered = prover.uncovered([...tried, ...(tried.length > 0 ? [] : [evaluator.present(0)])]);
  if (uncovered) return without({ uncovered });

  let outcomes = Array.from({ length: periods }, (_, t): Outcome => {
    const settings = [tried[t], request.start?.[t]].filter((setpoint) => setpoint !== undefined);
    return { incumbent: settings.map((setpoint) => prover.judge(t, setpoint)).find(Boolean), bound: -Infinity };
  });
  const horizon = new HorizonProof(prover, request.work);
  const isCoupled = hasLinks(evaluator.devices);
  if (!found.schedule) {
    outcomes = await horizon.close({ gap: Infinity }, outcomes);
    const { bound, schedule } = planOf(outcomes);
    if (bound === Infinity) return { attempt: found.attempt, bound };
    if (!schedule) return found;
    if (!isCoupled && request.anyWillDo) return { schedule, bound: -Infinity };
  }
  const first = outcomes;
  outcomes = await horizon.close(
    { gap: isCoupled ? gapApart({ devices: evaluator.devices, job }, request.gap) : request.gap },
    first,
  );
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
  const job = whole.aside('Scheduling across the periods', found.schedule ? TIME.withAnswer : TIME.withoutAnswer);
  const solver = new CircuitSolver(prover.during(job), apart);
  const price = priceOfPeak(evaluator.devices);
  const bound = planOf(apart).bound + (price > 0 ? price * solver.leastPeak() : 0);
  const work = request.work ?? (job.effort.hasTimeLimit ? Infinity : WORK.coupled);
  if (!Number.isFinite(bound) || LEAST_ROUNDS * apart.length * prover.leastWork > work)
    return { ...found, bound: bound < Infinity ? bound : -Infinity };
  const shouldStop = job.effort.allowance(0, work);
  const gap = request.anyWillDo ? 1 : request.gap;
  const plan = await branchAndPrice(solver, { gap, first, solveApart: () => Promise.resolve(apart), shouldStop });
  whole.effort.work += job.effort.work;
  return plan.schedule ? plan : { ...found, bound: plan.bound };
}

/** Proves each period of a horizon apart. */
class HorizonProof {
  /** `work` is the most for all the periods together. By default a time limit decides, if there is one. */
  constructor(
    private readonly prover: Prover,
    private readonly work: number | undefined,
  ) {}

  /** Whether the bound of the first so many periods says more than that a cost is not negative. */
  isOfUse(outcomes: readonly Outcome[]): boolean {
    const margin = outcomes.reduce((sum, { incumbent, bound }, t) => {
      const { cost = Infinity } = incumbent ?? {};
      return sum + bound - cost + Math.abs(cost) + CLOSED_GAP_RESOLUTIONS * this.prover.evaluator.costsAt(t).resolution;
    }, 0);
    return margin > 0;
  }

  async close(gap: Gap, known: readonly Outcome[]): Promise<Outcome[]> {
    const { evaluator, job: whole } = this.prover;
    const seeksAnswer = gap.gap === Infinity;
    const job = seeksAnswer
      ? whole.aside('Seeking a proof that the limits cannot be met', TIME.withoutAnswer)
      : whole.aside('Closing the gap', TIME.withAnswer);
    const prover = this.prover.during(job);
    let outcomes = [...known];
    const openPeriods = (): number[] => [...outcomes.keys()].filter((t) => !prover.isClosed(t, gap, outcomes[t]));
    const isTimed = job.effort.hasTimeLimit && this.work === undefined;
    let allowance = this.allowanceFor(seeksAnswer, openPeriods().length, isTimed);
    for (let open = openPeriods(); open.length > 0 && allowance; open = openPeriods()) {
      // One period shows whether the others are worth starting.
      const [pilot] = open;
      const aim = {
        ...gap,
        allowance: isTimed && open.length === 1 ? { ...allowance, most: Infinity, persists: true } : allowance,
      };
      job.report('', 0);
      outcomes[pilot] = prover.provePeriod(pilot, aim, outcomes[pilot]);
      if (outcomes[pilot].bound === Infinity) break;
      const isWorthIt = seeksAnswer || prover.isClosed(pilot, gap, outcomes[pilot]) || this.isOfUse([outcomes[pilot]]);
      if (isWorthIt && open.length > 1) {
        const share = { problem: evaluator.problem, aim: { ...aim, skipped: pilot }, known: outcomes };
        outcomes = await sharePeriods(job, share, (t, each) => prover.provePeriod(t, share.aim, each));
      }
      const isOver = !isTimed || job.effort.isInterrupted() || outcomes.some(({ bound }) => bound === Infinity);
      const most: number = GROWTH * allowance.most;
      allowance =
        isOver || aim.allowance.most === Infinity || most === Infinity
          ? undefined
          : { first: allowance.first, most, persists: true };
    }
    whole.effort.work += job.effort.work;
    return outcomes;
  }

  /** Undefined where each period's share of the work is too little to get anywhere. */
  private allowanceFor(seeksAnswer: boolean, open: number, isTimed: boolean): Allowance | undefined {
    const least = this.prover.leastWork;
    const usual = seeksAnswer ? WORK.withoutAnswer : WORK.first;
    const first = Math.max(least, Math.min(usual, WORK.firstForAll / open));
    if (isTimed) return { first, most: first };
    const most = Math.min(WORK.most, (this.work ?? WORK.mostForAll) / open);
    return most < least ? undefined : { first: Math.min(first, most), most };
  }
}
