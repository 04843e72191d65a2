// The whole horizon by sequential MILP, a window at a time. It needs only the evaluator, so it serves any power flow.
import type { Diagnostic } from '../../../diagnostics/diagnostic.js';
import { flowUnsolved } from '../../../diagnostics/flow-unsolved.js';
import { methodUnavailable } from '../../../diagnostics/method-unavailable.js';
import { budgetsOf, countSettings, type Devices } from '../../core/controls.js';
import { Evaluator } from '../../core/evaluator.js';
import { hasContinuousControls } from '../../core/inverters.js';
import { Job } from '../../core/job.js';
import { workOf } from '../../core/network-flow.js';
import type { Plan, PlanRequest } from '../../core/plan.js';
import { ROUNDERS } from '../../core/rounding.js';
import { hasLinks, movesOf } from '../../core/schedule.js';
import type { Setpoint } from '../../core/setpoint.js';
import { positionsByName } from '../../core/settings.js';
import { storeLevels } from '../../core/stores.js';
import { createLinearProgram } from '../../lp/highs.js';
import { descend, type DescentOptions } from './descent.js';
import { polishPositions, tryEverySetting } from './enumerate.js';
import { iterationsOf } from './iterations.js';
import { Proposer } from './proposer.js';
import { extremeStarts, leastExcessStart, startOf } from './starts.js';
import { trySwitches } from './switching.js';
import { bestOf, isBetter, PeriodWindow, type Trial } from './window.js';

/** Periods that moves or batteries tie together are planned so many at a time. */
const LONGEST_WINDOW = 48;
/** Every setting is tried where that works out at most so many voltages: about a second's work, or a minute's. */
const ENUMERATION_WORK = { sbta: 2e6, search: 2e8, published: 0, rounding: 0 };
/** Trying so few settings is quicker than one MILP. On a horizon longer than a window, they get no descent. */
const FEW_SETTINGS = 40;
/** Without a time limit, a window's descents work out about so many voltages: a minute's work. */
const DESCENT_WORK = 5e7;
/** What a power flow costs besides its voltages, in voltages. */
const FLOW_OVERHEAD = 20;

export interface SequentialRequest extends PlanRequest {
  /** In place of the method's own. */
  enumerationWork?: number;
}

interface Solved extends Trial {
  /** Whether every setting was tried. */
  isProven?: boolean;
  /** The positions before they were rounded. */
  unrounded?: Float64Array[];
}

export async function planSequentially(evaluator: Evaluator, job: Job, request: SequentialRequest): Promise<Plan> {
  if (request.method === 'published') return { bound: -Infinity, diagnostics: [methodUnavailable(request.method)] };
  const program = await createLinearProgram();
  try {
    return new SequentialPlanner(evaluator, job, request, new Proposer(program)).run();
  } finally {
    program.dispose();
  }
}

export function triesEverySetting({ devices, flow }: Evaluator, request: SequentialRequest): boolean {
  const { periods } = devices.feeder.horizon;
  const settings = countSettings(devices);
  const work = periods * settings * (workOf(flow) + FLOW_OVERHEAD);
  const isAffordable = work <= (request.enumerationWork ?? ENUMERATION_WORK[request.method]) || settings === 1;
  const isFew = periods > LONGEST_WINDOW && settings <= FEW_SETTINGS && request.method !== 'rounding';
  return !(periods > 1 && hasLinks(devices)) && !hasContinuousControls(devices) && (isAffordable || isFew);
}

class SequentialPlanner {
  private readonly periods: number;
  private readonly isCoupled: boolean;
  private readonly enumerates: boolean;
  private readonly schedule: Setpoint[] = [];
  private readonly windows: Solved[] = [];
  /** As they stand after the windows that are planned. */
  private devices: Devices;
  private hasFailed = false;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly job: Job,
    private readonly request: SequentialRequest,
    private readonly proposer: Proposer,
  ) {
    const devices = (this.devices = evaluator.devices);
    this.periods = devices.feeder.horizon.periods;
    this.isCoupled = this.periods > 1 && hasLinks(devices);
    this.enumerates = triesEverySetting(evaluator, request);
  }

  run(): Plan {
    const { schedule, job, periods } = this;
    while (schedule.length < periods && !(this.hasFailed && this.mustYield())) {
      job.reportPeriod(schedule.length, periods);
      const solved = this.knownPeriod() ?? this.solveNextWindow();
      this.windows.push(solved);
      schedule.push(...solved.schedule);
      this.hasFailed ||= solved.breach > 0;
      if (this.isCoupled) this.devices = after(this.devices, solved.schedule);
    }
    job.iterations.sort((a, b) => a.period - b.period);
    return this.request.method === 'rounding' ? this.roundedPlan() : this.plan();
  }

  private plan(): Plan {
    const { schedule, windows } = this;
    if (windows.some(({ isProven, breach }) => isProven && breach > 0)) {
      return { attempt: schedule, bound: Infinity, proof: 'enumeration' };
    }
    if (this.hasFailed) return { attempt: schedule, bound: -Infinity, diagnostics: this.unsolvedFlow() };
    if (!windows.every(({ isProven }) => isProven)) return { schedule, bound: -Infinity };
    return { schedule, bound: windows.reduce((sum, { cost }) => sum + cost, 0), proof: 'enumeration' };
  }

  /** A baseline's schedule goes to the verdict whatever it breaks. */
  private roundedPlan(): Plan {
    const { schedule, windows, evaluator } = this;
    const diagnostics = this.unsolvedFlow();
    if (diagnostics.length > 0 || schedule.length < this.periods) return { bound: -Infinity, diagnostics };
    const unrounded = windows.flatMap((each) => each.unrounded ?? each.schedule.map(({ positions }) => positions));
    const continuousTaps = unrounded.map((positions) => positionsByName(evaluator.devices, positions, 'tap'));
    return { schedule, bound: -Infinity, continuousTaps };
  }

  private unsolvedFlow(): Diagnostic[] {
    const { evaluator, schedule, windows } = this;
    if (windows.every(({ breach }) => breach < Infinity)) return [];
    const period = schedule.findIndex((setpoint, t) => !evaluator.evaluate(t, setpoint));
    return period < 0 ? [] : [flowUnsolved(evaluator.devices.feeder, period)];
  }

  /** A search that has not met the limits leaves half of a time limit for the nearest settings. */
  private mustYield(): boolean {
    const { job, request } = this;
    return job.effort.isInterrupted() || (job.isPastHalfTime && request.method !== 'rounding');
  }

  /** The next period's start, if it needs no search or there is no time for one. Its cost is not worked out. */
  private knownPeriod(): Solved | undefined {
    const { start, isSettled, anyWillDo } = this.request;
    const t = this.schedule.length;
    const known = this.isCoupled ? undefined : start?.[t];
    const suffices = known && (anyWillDo || isSettled?.[t] || this.job.effort.isInterrupted());
    return suffices ? { schedule: [known], breach: 0, cost: NaN } : undefined;
  }

  /** A window takes its share of the moves that are left, and more only if the limits ask for them. */
  private solveNextWindow(): Solved {
    const { evaluator, job, devices, isCoupled } = this;
    const first = this.schedule.length;
    const length = isCoupled ? Math.min(LONGEST_WINDOW, this.periods - first) : 1;
    const solveWith = (shareOfMoves: number): Solved =>
      this.solveWindow(new PeriodWindow(evaluator, job.effort, first, cutTo(devices, length, shareOfMoves)));
    const share = isCoupled ? length / (this.periods - first) : 1;
    const frugal = solveWith(share);
    return frugal.breach > 0 && share < 1 && budgetsOf(devices.feeder).length > 0 ? solveWith(1) : frugal;
  }

  private solveWindow(window: PeriodWindow): Solved {
    const { method, anyWillDo, start: known } = this.request;
    const start = startOf(window, this.schedule.at(-1), known);
    if (method === 'rounding' && start.breach < Infinity) return this.relaxAndRound(window, start);
    const settings = countSettings(window.devices);
    const hasChoice = settings > 1 || window.hasContinuousControls;
    const skipsDescent = this.enumerates && this.periods > LONGEST_WINDOW && settings <= FEW_SETTINGS;
    const found = start.breach < Infinity && hasChoice && !skipsDescent ? this.improve(window, start) : start;
    const isEnough = (anyWillDo && found.breach === 0) || window.isUnbeatable(found);
    return this.enumerates && !isEnough ? tryEverySetting(window, found) : found;
  }

  private improve(window: PeriodWindow, start: Trial): Trial {
    const options = this.descentOptions(window);
    const seeksFar = !options.isEnough(start) && !Array.isArray(window.evaluator.problem.tolerates);
    const far = seeksFar ? leastExcessStart(window, start, options) : undefined;
    let best = far ? descend(window, far, options, window.minimizesExcess) : start;
    // A start with less excess than today, if it keeps the limits, leaves nothing to gain nearer today.
    const isFarEnough = window.minimizesExcess && isBetter(best, start);
    if (!isFarEnough) best = bestOf(descend(window, start, options), best);
    if (window.isUnbeatable(best) || (this.request.anyWillDo && best.breach === 0)) return best;
    for (const other of extremeStarts(window, best, this.proposer))
      best = bestOf(best, descend(window, other, options));
    if (best.schedule.length > 1) return best;
    const polished = polishPositions(window, best);
    const switched = trySwitches(window, polished, options);
    return switched === polished ? polished : polishPositions(window, switched);
  }

  private relaxAndRound(window: PeriodWindow, start: Trial): Solved {
    const { schedule } = descend(window, start, { ...this.descentOptions(window), isWhole: false, onStep: undefined });
    const round = ROUNDERS[this.job.options.rounding ?? 'nearest'];
    const rounded = schedule.map((setpoint) => ({ ...setpoint, positions: setpoint.positions.map(round) }));
    return { ...window.judge(rounded), unrounded: schedule.map(({ positions }) => positions) };
  }

  private descentOptions(window: PeriodWindow): DescentOptions {
    const { job, proposer } = this;
    const { effort } = job;
    const { anyWillDo, work = effort.hasTimeLimit ? Infinity : DESCENT_WORK } = this.request;
    const lastWork = effort.work + work;
    const isEnough = (best: Trial): boolean =>
      best.breach > 0
        ? this.periods === window.ranges.length && this.mustYield()
        : anyWillDo || effort.work > lastWork || window.isUnbeatable(best);
    const onStep: DescentOptions['onStep'] = (...step) => iterationsOf(...step).forEach((each) => job.record(each));
    return { proposer, isWhole: true, isEnough, onStep: anyWillDo || window.minimizesExcess ? undefined : onStep };
  }
}

function cutTo(devices: Devices, periods: number, shareOfMoves: number): Devices {
  const { feeder } = devices;
  const controls = devices.controls.map((control) => {
    if (control.maxMoves === Infinity) return control;
    const { low, high, present } = control;
    const maxMoves = Math.ceil(shareOfMoves * control.maxMoves);
    return { ...control, maxMoves, low: Math.max(low, present - maxMoves), high: Math.min(high, present + maxMoves) };
  });
  return { ...devices, controls, feeder: { ...feeder, horizon: { ...feeder.horizon, periods } } };
}

function after(devices: Devices, schedule: readonly Setpoint[]): Devices {
  const moves = movesOf(devices, schedule);
  const { positions } = schedule[schedule.length - 1];
  const controls = devices.controls.map((control, c) => ({
    ...control,
    present: positions[c],
    maxMoves: control.maxMoves - moves[c],
  }));
  const inverters = devices.inverters.map((inverter, g) => {
    if (inverter.kind !== 'battery' || inverter.element.fixed) return inverter;
    const { element } = inverter;
    const powersKw = schedule.map(({ p }) => p[g] * devices.baseKva);
    const levels = storeLevels(element, devices.feeder.horizon.hours, powersKw);
    const soc = Math.min(1, levels[levels.length - 1] / element.energyKwh || 0);
    return { ...inverter, element: { ...element, soc } };
  });
  return { ...devices, controls, inverters };
}
