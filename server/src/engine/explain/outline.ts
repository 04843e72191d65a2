// A long horizon's move budgets, decided on a few of its periods. Leaving periods out can only save moves, so a budget
// that fails on the few fails on all; and a schedule for the few often serves the periods between them.
import type { Feeder } from '../../network/feeder.js';
import { keepsMoveLimits } from '../core/schedule.js';
import type { Setpoint } from '../core/setpoint.js';
import type { HorizonTrial } from './horizon.js';
import type { Trials } from './trials.js';
import type { Question } from './work-budget.js';

const FIRST_PERIODS = 2;
/** A horizon up to this long is solved whole. */
export const LONGEST_OUTLINE = 48;

/** Only without batteries that tie the periods. Undefined where the few periods settle nothing. */
export async function tryOutline(
  trials: Trials,
  question: Question,
  solve: (feeder: Feeder) => Promise<HorizonTrial>,
): Promise<HorizonTrial | undefined> {
  const { tree } = trials;
  const chosen = trials.periods.slice(0, FIRST_PERIODS);
  while (chosen.length <= LONGEST_OUTLINE) {
    chosen.sort((a, b) => a - b);
    const outline = await solve(inPeriods(tree.feeder, chosen));
    if (outline.verdict !== 'met') return outline;
    const filled = await fill(trials, question, chosen, outline.schedule);
    if (!filled) return undefined;
    const { schedule, strays } = filled;
    if (keepsMoveLimits(tree, schedule)) return { verdict: 'met', tree, schedule };
    if (strays.size === 0) return undefined;
    const hardestFirst = new Set([...trials.periods.filter((period) => strays.has(period)), ...strays]);
    chosen.push(...[...hardestFirst].slice(0, Math.ceil(chosen.length / 2)));
  }
  return undefined;
}

function inPeriods(feeder: Feeder, periods: readonly number[]): Feeder {
  return {
    ...feeder,
    horizon: { ...feeder.horizon, periods: periods.length },
    profiles: feeder.profiles.map((profile) => ({ ...profile, values: periods.map((t) => profile.values[t]) })),
  };
}

/** Keeps each chosen period's taps until they fail, then takes the next one's. `strays` are served by neither. */
async function fill(
  trials: Trials,
  question: Question,
  chosen: readonly number[],
  outline: readonly Setpoint[],
): Promise<{ schedule: Setpoint[]; strays: Set<number> } | undefined> {
  const { controls, feeder } = trials.tree;
  const counted = [...controls.keys()].filter((c) => controls[c].kind === 'tap' || controls[c].maxMoves < Infinity);
  const haveSameTaps = (a: Setpoint, b: Setpoint): boolean => counted.every((c) => a.positions[c] === b.positions[c]);
  const tryIn = trials.under(trials.written, question);
  const schedule: Setpoint[] = [];
  const strays = new Set<number>();
  let kept = outline[0];
  for (let period = 0, next = 0; period < feeder.horizon.periods; period++) {
    if (period === chosen[next]) {
      schedule.push((kept = outline[next++]));
      continue;
    }
    const coming = outline.at(next) ?? kept;
    const trial = await tryIn(period, kept, coming);
    if (trial.verdict !== 'met') return undefined;
    if (haveSameTaps(trial.setpoint, coming)) kept = coming;
    else if (!haveSameTaps(trial.setpoint, kept)) strays.add(period);
    schedule.push(trial.setpoint);
  }
  return { schedule, strays };
}
