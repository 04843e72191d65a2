// The settings that come nearest to limits that are not met. They are nowhere worse than today's; among such settings
// they have the least excess in all, and then the least objective. Each of the two is an ordinary solve.
import { assess, independentSpans } from './core/assessment.js';
import type { Baseline } from './core/baseline.js';
import { Evaluator } from './core/evaluator.js';
import { hasContinuousControls } from './core/inverters.js';
import { Job } from './core/job.js';
import type { PlanRequest } from './core/plan.js';
import type { Method } from './core/result.js';
import { hasLinks, withoutLinkPrices } from './core/schedule.js';
import type { Setpoint } from './core/setpoint.js';
import { DEFAULT_GAP, OBJECTIVE_RESOLUTION } from './core/tolerances.js';
import { isBalanced, planFor, quickestMethod } from './plan-for.js';
import { planSequentially } from './search/sequential/plan.js';
import { breakTies } from './ties.js';

/** Each solve may take this much work: a few seconds'. */
const WORK = 1e7;
const EXCESS_GAP = 1e-6;
const STAGE = 'Seeking the nearest settings';

export interface NearestRequest {
  today: Baseline;
  /** The settings at which the search for an answer ended. */
  attempt?: readonly Setpoint[];
  /** Leaves the objective aside. */
  anyWillDo?: boolean;
}

/** Undefined if no setting that was tried has a power flow. */
export async function findNearest(
  evaluator: Evaluator,
  job: Job,
  { today, attempt = [], anyWillDo }: NearestRequest,
): Promise<Setpoint[] | undefined> {
  const { feeder } = evaluator.devices;
  const byExcess = evaluator.under({
    feeder: withoutLinkPrices(feeder),
    tolerates: today.summary ? 'today' : 'everything',
    minimizesExcess: true,
  });
  const { start, isSettled } = startFrom(byExcess, today, attempt, hasLinks(evaluator.devices));
  const least = await leastExcessOf(byExcess, job.aside(STAGE, 0.5), { start, isSettled });
  // Where an answer may not do as the controls do, it may be unable to be as good as they are everywhere.
  if (!least && today.summary && !today.isPermitted)
    return findNearest(evaluator, job, { today: { ...today, summary: null }, attempt, anyWillDo });
  if (!least || anyWillDo || job.effort.isInterrupted()) return least;

  // Whatever is no worse than those settings at any point has no more excess in all.
  const byObjective = evaluator.under({ feeder, tolerates: least });
  const request = { method: quickestMethod(feeder), gap: DEFAULT_GAP, work: WORK, start: least, isSettled };
  const aside = job.aside(STAGE, 0.5);
  const { schedule = least } = await planFor(byObjective, aside, request);
  return breakTies(byObjective, aside, schedule, request);
}

type Start = Required<Pick<PlanRequest, 'start' | 'isSettled'>>;

/** Today's settings, or the attempt's where those are no worse. A period that the attempt has solved is settled. */
function startFrom(byExcess: Evaluator, today: Baseline, attempt: readonly Setpoint[], isCoupled: boolean): Start {
  const start = today.schedule.map((setpoint) => (today.summary && today.isPermitted ? setpoint : undefined));
  const isSettled = start.map(() => false);
  for (const [first, end] of isCoupled ? [[0, start.length]] : independentSpans(byExcess.devices)) {
    const assessment = end <= attempt.length ? assess(byExcess, attempt.slice(first, end), first) : undefined;
    if (!assessment) continue;
    for (let t = first; t < end; t++) start[t] = attempt[t];
    isSettled.fill(!isCoupled && assessment.cost === 0, first, end);
  }
  return { start, isSettled };
}

/** On a tree with only taps and capacitors the sweeps bound the excess, so the search is exact unless work runs out. */
async function leastExcessOf(byExcess: Evaluator, job: Job, known: Start): Promise<Setpoint[] | undefined> {
  let { start } = known;
  const request = (method: Method): PlanRequest => ({ ...known, start, method, gap: EXCESS_GAP, work: WORK });
  if (isBalanced(byExcess) && !hasContinuousControls(byExcess.devices) && !job.effort.isInterrupted()) {
    const { schedule, bound } = await planFor(byExcess, job, request('search'));
    const cost = schedule && assess(byExcess, schedule)?.cost;
    if (cost !== undefined && cost - bound <= EXCESS_GAP * cost + start.length * OBJECTIVE_RESOLUTION) return schedule;
    start = schedule ?? start;
  }
  const found = job.effort.isInterrupted() ? undefined : await planSequentially(byExcess, job, request('sbta'));
  return found?.schedule ?? (start.every((setpoint) => setpoint !== undefined) ? [...start] : undefined);
}
