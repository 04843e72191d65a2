// The whole horizon as the feeder runs today.
import { todayOn, type Hunt } from '../controls/run.js';
import type { Evaluator } from './evaluator.js';
import { dispatchByName, positionsByName } from './settings.js';
import type { Controlled, Present } from './result.js';
import { costOfMoves, costOfPeak, keepsLinks, keepsMoveLimits } from './schedule.js';
import { keepsRanges, nearestWithin, SETPOINT_FIELDS, settingRanges, type Setpoint } from './setpoint.js';
import { presentKeepsStores } from './stores.js';

/** An inverter's setting within so many per unit of its range is inside it. */
const ROUNDING = 1e-12;

export interface Baseline {
  schedule: Setpoint[];
  /** By period. One whose power flow has no solution meets none. */
  meetsLimits: boolean[];
  /** Null if the power flow of some period has no solution. */
  summary: Present | null;
  /** Whether an answer may be this schedule. Controls may move a fixed device, or pass a limit on moves. */
  isPermitted: boolean;
  hunts: readonly Hunt[];
}

/** Undefined if it is stopped. The first period is always solved. */
export function runToday(evaluator: Evaluator, shouldStop: () => boolean): Baseline | undefined {
  const controls = todayOn(evaluator.flow);
  if (!controls) return runPresent(evaluator, shouldStop);
  const today = runAt(evaluator, (t) => controls.at(t), shouldStop);
  if (!today) return undefined;
  const { devices } = evaluator;
  const { schedule, summary } = today;
  if (summary) {
    summary.objective += costOfMoves(devices, schedule);
    summary.meetsLimits &&= keepsLinks(devices, schedule);
  }
  const isInRange = schedule.every((setpoint, t) => areAlike(setpoint, permittedNear(evaluator, t, setpoint)));
  const isPermitted = today.isPermitted && isInRange && keepsMoveLimits(devices, schedule);
  return { ...today, isPermitted, hunts: controls.hunts };
}

/** At the settings that the file states, whether or not the feeder has controls. */
export function runPresent(evaluator: Evaluator, shouldStop: () => boolean): Baseline | undefined {
  const present = runAt(evaluator, (t) => evaluator.present(t), shouldStop);
  if (present?.summary) present.summary.meetsLimits &&= presentKeepsStores(evaluator.devices.feeder);
  return present;
}

/** The settings nearest to these that an answer may have in a period. */
export function permittedNear(evaluator: Evaluator, period: number, setpoint: Setpoint): Setpoint {
  const { devices } = evaluator;
  return nearestWithin(devices, settingRanges(devices, evaluator.rangesAt(period)), setpoint);
}

export function controlledOf({ devices }: Evaluator, { summary, schedule }: Baseline): Controlled | null {
  const periods = schedule.map((setpoint) => ({
    taps: positionsByName(devices, setpoint.positions, 'tap'),
    capacitors: positionsByName(devices, setpoint.positions, 'capacitor'),
    dispatch: dispatchByName(devices, setpoint),
  }));
  return summary && { ...summary, periods };
}

function runAt(
  evaluator: Evaluator,
  settingsIn: (period: number) => Setpoint,
  shouldStop: () => boolean,
): Baseline | undefined {
  const { feeder, baseKva } = evaluator.devices;
  const { periods, hours } = feeder.horizon;
  const summary = { objective: 0, lossesKwh: 0, demandKwh: 0, meetsLimits: true };
  const baseline: Baseline = { schedule: [], meetsLimits: [], summary, isPermitted: true, hunts: [] };
  const demands: number[] = [];
  for (let t = 0; t < periods; t++) {
    if (t > 0 && shouldStop()) return undefined;
    baseline.schedule.push(settingsIn(t));
    const isSolved = evaluator.evaluate(t, baseline.schedule[t]);
    baseline.meetsLimits.push(isSolved && evaluator.meetsLimits);
    baseline.isPermitted &&= keepsRanges(evaluator.devices, evaluator.rangesAt(t), baseline.schedule[t]);
    if (!isSolved) baseline.summary = null;
    summary.objective += evaluator.objective;
    demands.push(evaluator.flow.demand);
    summary.lossesKwh += evaluator.flow.losses * baseKva * hours;
    summary.demandKwh += evaluator.flow.demand * baseKva * hours;
    summary.meetsLimits &&= baseline.meetsLimits[t];
  }
  summary.objective += costOfPeak(evaluator.devices, demands);
  return baseline;
}

function areAlike(one: Setpoint, other: Setpoint): boolean {
  return SETPOINT_FIELDS.every((field) =>
    one[field].every((value, i) => Math.abs(value - other[field][i]) <= ROUNDING),
  );
}
