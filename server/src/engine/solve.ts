// One solve from start to verdict: today's state, a method's plan, the ties, and the nearest settings.
import { controlsHunt } from '../diagnostics/controls-hunt.js';
import { horizonUnsolved } from '../diagnostics/horizon-unsolved.js';
import { limitsAllowed } from '../diagnostics/limit-allowed.js';
import { methodChosen } from '../diagnostics/method-chosen.js';
import type { Feeder } from '../network/feeder.js';
import { hasControls } from '../network/sensing.js';
import { controlledOf, runPresent, runToday, type Baseline } from './core/baseline.js';
import { Evaluator } from './core/evaluator.js';
import { hasContinuousControls } from './core/inverters.js';
import { Job, type EngineOptions } from './core/job.js';
import type { Plan, PlanRequest } from './core/plan.js';
import type { Method, Period, SolveResult } from './core/result.js';
import { keepsLinks } from './core/schedule.js';
import type { Setpoint } from './core/setpoint.js';
import { DEFAULT_GAP } from './core/tolerances.js';
import { replay, verdictOn, type Verdict } from './core/verdict.js';
import { evaluatorOf } from './evaluator-of.js';
import { findNearest } from './nearest.js';
import { isBalanced, planFor } from './plan-for.js';
import { breakTies } from './ties.js';

/** Past either size SBTA takes seconds and the search does not: see docs/performance.md. */
const LARGEST_FOR_SBTA = { buses: 500, busPeriods: 5000 };
/** Once the search has stopped, checking and reporting its schedule takes about so many times as long as today's did. */
const VERDICT_TIMES = 2;
/** Today's power flows go on for so many seconds whatever the time limit, or after a wish to stop. */
const GRACE_SECONDS = 0.5;
/** After that, they are given up once they have taken this share of a time limit. */
const TODAY_SHARE = 0.75;

export interface Extras {
  /** Where there is no answer, also seek the nearest settings. */
  nearest?: boolean;
  /** Asks only for settings that meet the limits. */
  anyWillDo?: boolean;
  /** In place of the method's own most work. */
  work?: number;
  /** The feeder's, if the caller has made it. */
  evaluator?: Evaluator;
}

export async function solveFeeder(
  feeder: Feeder,
  options: EngineOptions = {},
  extras: Extras = {},
): Promise<SolveResult> {
  const job = new Job(options);
  const evaluator = extras.evaluator ?? evaluatorOf(feeder);
  const { method = defaultMethod(evaluator), gap = DEFAULT_GAP } = options;
  const { today, present } = timeToday(evaluator, job);
  const request = { method, gap, anyWillDo: extras.anyWillDo, work: extras.work };
  const plan = today
    ? await planFrom(today, evaluator, job, request)
    : { bound: -Infinity, diagnostics: [horizonUnsolved(feeder)] };
  const seeksNearest = extras.nearest && today && !plan.schedule && !isRefused(plan);
  const { diagnostics, nearest, ...verdict } = seeksNearest
    ? await verdictWithNearest(evaluator, job, plan, request, today)
    : { ...verdictOn(evaluator, plan, gap), nearest: undefined };
  if (!options.method && method !== 'sbta') diagnostics.push(methodChosen());
  const { status, proof, objective, bound, periods } = verdict;
  const { continuousTaps } = plan;
  return {
    ...{ status, proof, method, objective, bound, gap: verdict.gap, seconds: job.effort.seconds },
    ...{ iterations: job.iterations, periods, ...(nearest && { nearest }), present: present?.summary ?? null },
    ...(hasControls(feeder) && { controlled: today ? controlledOf(evaluator, today) : null }),
    ...(continuousTaps && { continuousTaps }),
    ...(feeder.droppedLimits?.length && { droppedLimits: feeder.droppedLimits.map(({ what }) => what) }),
    diagnostics: [...diagnostics, ...controlsHunt(feeder, today?.hunts ?? []), ...limitsAllowed(feeder, periods)],
  };
}

/** The periods at the settings with the least excess, for a feeder that is known to have no answer. */
export async function nearestPeriods(feeder: Feeder, shouldStop: () => boolean): Promise<Period[] | undefined> {
  const job = new Job({ shouldStop });
  const evaluator = evaluatorOf(feeder);
  const today = runToday(evaluator, shouldStop);
  const schedule = today && (await findNearest(evaluator, job, { today, anyWillDo: true }));
  const replayed = schedule && replay(evaluator, schedule);
  return typeof replayed === 'object' ? replayed.periods : undefined;
}

function defaultMethod(evaluator: Evaluator): Method {
  const { devices, flow } = evaluator;
  const busPeriods = flow.busCount * devices.feeder.horizon.periods;
  const isLarge = flow.busCount > LARGEST_FOR_SBTA.buses || busPeriods > LARGEST_FOR_SBTA.busPeriods;
  return isBalanced(evaluator) && isLarge && !hasContinuousControls(devices) ? 'search' : 'sbta';
}

/** The present power flows show how much of a time limit the verdict will need. Both are absent if they alone take most of it. */
function timeToday(evaluator: Evaluator, { effort, options }: Job): { today?: Baseline; present?: Baseline } {
  const began = effort.seconds;
  const shouldStop = (): boolean => {
    const overtime = effort.seconds - began - GRACE_SECONDS;
    return (
      overtime > 0 && (overtime > TODAY_SHARE * (options.timeLimit ?? Infinity) || (options.shouldStop?.() ?? false))
    );
  };
  const isControlled = hasControls(evaluator.devices.feeder);
  const controlled = isControlled ? runToday(evaluator, shouldStop) : undefined;
  const settled = effort.seconds;
  const present = isControlled && !controlled ? undefined : runPresent(evaluator, shouldStop);
  effort.reserve(VERDICT_TIMES * (effort.seconds - settled));
  return present ? { today: controlled ?? present, present } : {};
}

async function planFrom(today: Baseline, evaluator: Evaluator, job: Job, request: PlanRequest): Promise<Plan> {
  // A baseline's settings are reported as they are.
  if (request.method === 'published' || request.method === 'rounding') return planFor(evaluator, job, request);
  const start = today.schedule.map((setpoint, t) => (today.isPermitted && today.meetsLimits[t] ? setpoint : undefined));
  const plan = await planFor(evaluator, job, { ...request, start });
  if (plan.schedule) {
    return request.anyWillDo ? plan : { ...plan, schedule: await breakTies(evaluator, job, plan.schedule, request) };
  }
  const holdsToday = today.isPermitted && today.summary?.meetsLimits && keepsLinks(evaluator.devices, today.schedule);
  return holdsToday ? withSchedule(plan, today.schedule) : plan;
}

function isRefused({ diagnostics = [] }: Plan): boolean {
  return diagnostics.some(({ code }) => code === 'method-unavailable');
}

/** The search for the nearest settings may find an answer that the method missed. */
async function verdictWithNearest(
  evaluator: Evaluator,
  job: Job,
  plan: Plan,
  { gap, anyWillDo }: PlanRequest,
  today: Baseline,
): Promise<Verdict & Pick<SolveResult, 'nearest'>> {
  const schedule = await findNearest(evaluator, job, { today, attempt: plan.attempt, anyWillDo });
  const replayed = schedule && replay(evaluator, schedule);
  if (!schedule || typeof replayed !== 'object') return verdictOn(evaluator, plan, gap);
  if (replayed.holds) return verdictOn(evaluator, withSchedule(plan, schedule), gap);
  const { periods, objective } = replayed;
  // These settings have a power flow, whatever became of the method's own.
  const diagnostics = plan.diagnostics?.filter(({ code }) => code !== 'flow-unsolved');
  return { ...verdictOn(evaluator, { ...plan, diagnostics }, gap), nearest: { periods, objective } };
}

/** Settings that hold under AC power flow outweigh a claim that there are none. */
function withSchedule({ bound, proof }: Plan, schedule: Setpoint[]): Plan {
  return { schedule, bound: bound < Infinity ? bound : -Infinity, proof };
}
