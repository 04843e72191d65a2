// The whole horizon of an unbalanced feeder, a stretch at a time.
import { drawnFromStore } from '../../balanced/flow/report.js';
import { linksOf } from '../../balanced/model/coupling.js';
import type { Method, SolveOptions } from '../../core/result.js';
import { BASE_KVA, type Setpoint } from '../flow/circuit.js';
import type { Evaluator } from '../flow/evaluator.js';
import { ROUNDERS } from '../../balanced/solve/baselines.js';
import type { Effort } from '../../core/effort.js';
import { createLinearProgram } from '../../lp/highs.js';
import { movesOf } from '../../balanced/solve/plan.js';
import { descend, type Descent } from './descend.js';
import { countSettings, polishPositions, tryEverySetting, withoutIdleMoves } from './enumerate.js';
import { Proposer } from './propose.js';
import { extremeStarts, startOf } from './starts.js';
import { isBetter, Stretch, type Outset, type Trial } from './stretch.js';
import { trySwitches } from './switching.js';

/** Periods that moves or batteries tie together are planned so many at a time. */
const LONGEST_STRETCH = 48;
/** Every setting is tried where that works out at most so many voltages: about a second's work, or a minute's. */
const ENUMERATION_WORK = { sbta: 2e6, search: 2e8, published: 0, rounding: 0 };
/** Without a time limit, a stretch's descents work out about so many voltages: a minute's work. */
const DESCENT_WORK = 5e7;
/** What a power flow costs besides its voltages, in voltages. */
const FLOW_OVERHEAD = 20;

export interface Request extends Pick<SolveOptions, 'rounding' | 'onProgress'> {
  method: Method;
  /** Asks only for settings that meet the limits. */
  anyWillDo?: boolean;
  /** In place of the method's own. */
  enumerationWork?: number;
  onStep?: (stretch: Stretch, ...step: Parameters<Descent['onStep']>) => void;
}

export interface Found extends Trial {
  /** `best`: no schedule costs less. `none`: some period has no setting that meets the limits. */
  proven?: 'best' | 'none';
  /** The positions before they were rounded. */
  unrounded?: Float64Array[];
}

/** Its schedule is whole, even where it breaks a limit or the search is stopped. */
export async function findSchedule(evaluator: Evaluator, effort: Effort, request: Request): Promise<Found> {
  const { feeder, controls, inverters, points } = evaluator.circuit;
  const { periods } = feeder.horizon;
  let outset: Outset = { feeder, baseKva: BASE_KVA, controls, inverters };
  const { taps, batteries } = linksOf(outset);
  const isCoupled = periods > 1 && taps.length + batteries.length > 0;
  const work = periods * countSettings(outset) * (points.length + FLOW_OVERHEAD);
  const enumerates =
    !isCoupled &&
    (work <= (request.enumerationWork ?? ENUMERATION_WORK[request.method]) || countSettings(outset) === 1);
  const found: Found = { schedule: [], excess: 0, cost: 0 };
  let provenPeriods = 0;
  const program = await createLinearProgram();
  try {
    const proposer = new Proposer(program, evaluator);
    while (found.schedule.length < periods) {
      const first = found.schedule.length;
      request.onProgress?.({
        stage: periods > 1 ? `Solving period ${first + 1} of ${periods}` : 'Solving',
        done: first / periods,
      });
      const length = isCoupled ? Math.min(LONGEST_STRETCH, periods - first) : 1;
      const solve = (share: number): [Stretch, Found] => {
        const stretch = new Stretch(evaluator, effort, first, cutTo(outset, length, share));
        return [stretch, solveStretch(stretch, found.schedule.at(-1), proposer, request)];
      };
      // A stretch takes its share of the moves that are left, and more only if the limits ask for them.
      const share = length / (periods - first);
      const frugal = solve(share);
      const hasBudget = isCoupled && share < 1 && feeder.moveLimits.length > 0;
      const [stretch, solved] = frugal[1].excess > 0 && hasBudget ? solve(1) : frugal;
      const isWanted = enumerates && !stretch.hasContinuousControls && !(request.anyWillDo && solved.excess === 0);
      const { best, isProven } = isWanted ? tryEverySetting(stretch, solved) : { best: solved, isProven: false };
      if (isProven && best.excess > 0) found.proven = 'none';
      provenPeriods += Number(isProven);
      found.schedule.push(...best.schedule);
      found.excess += best.excess;
      found.cost += best.cost;
      if (solved.unrounded) (found.unrounded ??= []).push(...solved.unrounded);
      if (isCoupled) outset = after(outset, best.schedule);
    }
  } finally {
    program.dispose();
  }
  return provenPeriods === periods ? { proven: 'best', ...found } : found;
}

function solveStretch(stretch: Stretch, previous: Setpoint | undefined, proposer: Proposer, request: Request): Found {
  const { method, anyWillDo = false, rounding = 'nearest' } = request;
  const start = startOf(stretch, previous);
  const hasChoice = countSettings(stretch.outset) > 1 || stretch.hasContinuousControls;
  if (start.excess === Infinity || (!hasChoice && method !== 'rounding')) return start;
  const onStep: Descent['onStep'] = (...step) => request.onStep?.(stretch, ...step);
  const lastWork = stretch.effort.hasTimeLimit ? Infinity : stretch.effort.work + DESCENT_WORK;
  const descent = { proposer, isWhole: method !== 'rounding', anyWillDo, lastWork, onStep };
  let best = descend(stretch, start, descent);
  if (method === 'rounding') {
    const rounded = best.schedule.map((setpoint) => ({
      ...setpoint,
      positions: setpoint.positions.map(ROUNDERS[rounding]),
    }));
    return { ...stretch.judge(rounded), unrounded: best.schedule.map(({ positions }) => positions) };
  }
  if (anyWillDo && best.excess === 0) return best;
  for (const other of extremeStarts(stretch, best, proposer)) {
    const rival = descend(stretch, other, descent);
    if (isBetter(rival, best)) best = rival;
  }
  if (best.schedule.length > 1) return withoutIdleMoves(stretch, best);
  const polished = polishPositions(stretch, best);
  const switched = trySwitches(stretch, polished, descent);
  return withoutIdleMoves(stretch, switched === polished ? polished : polishPositions(stretch, switched));
}

function cutTo(outset: Outset, periods: number, shareOfMoves: number): Outset {
  const { feeder } = outset;
  const controls = outset.controls.map((control) => {
    if (control.kind !== 'tap' || control.maxMoves === Infinity) return control;
    const maxMoves = Math.ceil(shareOfMoves * control.maxMoves);
    const [low, high] = [
      Math.max(control.low, control.present - maxMoves),
      Math.min(control.high, control.present + maxMoves),
    ];
    return { ...control, maxMoves, low, high };
  });
  return { ...outset, controls, feeder: { ...feeder, horizon: { ...feeder.horizon, periods } } };
}

function after(outset: Outset, schedule: readonly Setpoint[]): Outset {
  const moves = movesOf(outset, schedule);
  const { positions } = schedule[schedule.length - 1];
  const controls = outset.controls.map((control, c) =>
    control.kind === 'tap' ? { ...control, present: positions[c], maxMoves: control.maxMoves - moves[c] } : control,
  );
  const inverters = outset.inverters.map((inverter, g) => {
    if (inverter.kind !== 'battery' || inverter.element.fixed) return inverter;
    const { element } = inverter;
    const drawn = schedule.reduce((sum, { pKw }) => sum + drawnFromStore(element, pKw[g]), 0);
    const soc = Math.min(1, element.soc - (drawn * outset.feeder.horizon.hours) / element.energyKwh || 0);
    return { ...inverter, element: { ...element, soc } };
  });
  return { ...outset, controls, inverters };
}
