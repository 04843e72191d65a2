// One tuning from start to verdict: today, the search, and the ideal.
import { controlsHunt } from '../../diagnostics/controls-hunt.js';
import { flowUnsolved } from '../../diagnostics/flow-unsolved.js';
import { limitsAllowed } from '../../diagnostics/limit-allowed.js';
import { excessInPu } from '../../diagnostics/limit-violated.js';
import { budgetsViolated } from '../../diagnostics/schedule-violated.js';
import { tuningUnmet } from '../../diagnostics/tuning-unmet.js';
import type { Feeder } from '../../network/feeder.js';
import type { Evaluator } from '../core/evaluator.js';
import { Job, type EngineOptions } from '../core/job.js';
import { periodReporter } from '../core/report.js';
import { DEFAULT_GAP } from '../core/tolerances.js';
import { replay } from '../core/verdict.js';
import { evaluatorOf } from '../evaluator-of.js';
import { findIdeal, type Ideal } from './ideal.js';
import { loadLevels, overLevels } from './load-range.js';
import { operationOf } from './operation.js';
import { Plant } from './plant.js';
import { TUNE_DEFAULTS, type Obstacle, type Operation, type TuneOptions, type TuneResult } from './result.js';
import { searchSettings } from './search.js';
import { settingsByName } from './settings.js';
import { stationsOf } from './stations.js';
import { combinationsOf, type Trial } from './trial.js';

/** The search's share of the progress and of a time limit. The ideal has the rest. */
const SEARCH_SHARE = 0.6;
const MOST_OBSTACLES = 10;
/** In readings worked out: about an hour. */
const MOST_PROOF_WORK = 1e10;

const FROM_OTHER_STARTS = 'That is from neutral taps or from the ends of the ranges, as after an outage.';

export class ProofTooLarge extends RangeError {}

type Hooks = Pick<EngineOptions, 'onProgress' | 'shouldStop' | 'pool'>;

export async function tuneFeeder(given: Feeder, options: TuneOptions & Hooks = {}): Promise<TuneResult> {
  const { load, free = [], prove = false, skipIdeal, timeLimit, onProgress, shouldStop, pool } = options;
  const { stepVolts = TUNE_DEFAULTS.stepVolts, maxCompensation = TUNE_DEFAULTS.maxCompensation } = options;
  const job = new Job({ timeLimit, onProgress, shouldStop });
  const part = (from: number, share: number, stage?: string): Job =>
    new Job({
      ...{ pool, shouldStop, timeLimit: timeLimit && Math.max(1e-3, (from + share) * timeLimit - job.effort.seconds) },
      onProgress: onProgress && ((it): void => job.report(stage ?? it.stage, from + share * it.done)),
    });
  const levels = given.horizon.periods === 1 ? loadLevels(given, load ?? TUNE_DEFAULTS.load) : undefined;
  const feeder = levels ? overLevels(given, levels) : given;
  const evaluator = evaluatorOf(feeder);
  const plant = new Plant(evaluator, stationsOf(evaluator.flow, free.includes('devices')));
  if (prove) refuseEndlessProof(plant);

  const today = runToday(evaluator, job);
  const share = skipIdeal ? 1 : SEARCH_SHARE;
  const wholeBand = levels !== undefined || (options.wholeBand ?? false);
  const request = { stepVolts, maxCompensation, free, wholeBand, prove, hardPeriods: hardPeriodsOf(today) };
  const trial = searchSettings(plant, part(0, share), request);
  const replayed = typeof trial === 'object' ? replay(evaluator, trial.schedule) : trial;
  const droppedLimits = given.droppedLimits?.map(({ what }) => what);
  const common = { today, ...(levels && { levels }), ...(droppedLimits && { droppedLimits }) };
  const none = { objective: null, controls: {}, periods: [] };
  if (typeof trial !== 'object' || typeof replayed !== 'object') {
    const diagnostics = typeof replayed === 'number' ? [flowUnsolved(feeder, replayed)] : [];
    const unknown = { status: 'unknown', ...none, resting: null, tuned: null, ideal: null } as const;
    return { ...unknown, periods: [], ...common, seconds: job.effort.seconds, diagnostics };
  }

  const { periods, objective } = replayed;
  const tuning = { objective, controls: settingsByName(plant, trial.settings), periods };
  const tuned = operationOf(evaluator, trial.schedule);
  const holds = trial.excess === 0;
  const obstacles = obstaclesOf(evaluator, trial);
  const ideal =
    skipIdeal || job.effort.isInterrupted()
      ? undefined
      : await findIdeal(evaluator, part(share, 1 - share, 'Finding the ideal schedule'), tuned);
  return {
    status: statusOf(trial, ideal),
    ...(holds ? tuning : { ...none, nearest: { ...tuning, obstacles } }),
    ...{ resting: trial.resting, ...common, tuned, ideal: ideal?.operation ?? null, seconds: job.effort.seconds },
    diagnostics: [
      ...tuningUnmet(feeder, obstacles, levels),
      ...controlsHunt(
        feeder,
        trial.hunts.filter(({ from }) => !from),
      ),
      ...controlsHunt(
        feeder,
        trial.hunts.filter(({ from }) => from),
        FROM_OTHER_STARTS,
      ),
      ...budgetsViolated(feeder, periods),
      ...limitsAllowed(feeder, periods),
    ],
  };
}

function statusOf({ excess, objective, resting }: Trial, ideal: Ideal | undefined): TuneResult['status'] {
  if (excess > 0) return ideal?.isImpossible ? 'infeasible' : 'unknown';
  const gap = objective - (ideal?.bound ?? -Infinity);
  return resting.tried === 'every' && gap <= DEFAULT_GAP * Math.abs(objective) ? 'optimal' : 'feasible';
}

function refuseEndlessProof({ stations, flowWork, evaluator }: Plant): void {
  const flows = combinationsOf(stations) * evaluator.devices.feeder.horizon.periods;
  if (flows * flowWork <= MOST_PROOF_WORK) return;
  throw new ProofTooLarge(
    `Trying every combination would take ${flows.toExponential(1)} power flows, which is too many.`,
  );
}

/** Null if it has no power flow, or is stopped. */
function runToday(evaluator: Evaluator, job: Job): Operation | null {
  const schedule = [];
  for (let t = 0; t < evaluator.devices.feeder.horizon.periods; t++) {
    if (job.effort.isInterrupted() && job.effort.seconds > 1) return null;
    schedule.push(evaluator.today(t));
  }
  return operationOf(evaluator, schedule);
}

/** Those with today's lowest voltage, its highest, and the widest span between the two. */
function hardPeriodsOf(today: Operation | null): number[] {
  const spans = today?.periods.map(({ lowestPu, highestPu }) => [lowestPu ?? 0, highestPu ?? 0]) ?? [];
  const measures = [spans.map(([low]) => -low), spans.map(([, high]) => high), spans.map(([low, high]) => high - low)];
  return measures.map((values) => values.reduce((worst, value, t) => (value > values[worst] ? t : worst), 0));
}

function obstaclesOf(evaluator: Evaluator, { failures }: Trial): Obstacle[] {
  return failures.slice(0, MOST_OBSTACLES).flatMap(({ period, setpoint }) => {
    if (!evaluator.evaluate(period, setpoint)) return [];
    const { taps, capacitors, violations } = periodReporter(evaluator)(setpoint);
    const violation = violations.toSorted((a, b) => excessInPu(b) - excessInPu(a)).at(0);
    return violation ? { period: period + 1, violation, taps, capacitors } : [];
  });
}
