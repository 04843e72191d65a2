// Trying settings one by one under AC power flow, for a stretch of one period.
import type { Setpoint } from '../flow/circuit.js';
import { copyOf, isBetter, type Stretch, type Trial } from './stretch.js';

/** Longer moves are tried only where trying them all works out at most so many voltages. */
const AFFORDABLE = 2e5;

type Move = [control: number, step: number];

/** Moves one control, or two by a step each, while that helps. It takes what the linear models could not see. */
export function polishPositions(stretch: Stretch, start: Trial): Trial {
  const { controls, feeder, points } = stretch.evaluator.circuit;
  const ifAffordable = (moves: Move[][]): Move[][] =>
    moves.length * points.length * feeder.horizon.periods <= AFFORDABLE ? moves : [];
  const singles = controls.flatMap(({ low, high }, c) => (low < high ? [-1, 1].map((step): Move => [c, step]) : []));
  const pairs = singles.flatMap((a) => singles.flatMap((b) => (a[0] < b[0] ? [[a, b]] : [])));
  const leaps = singles.flatMap(([c, sign]) =>
    Array.from({ length: controls[c].high - controls[c].low - 1 }, (_, n): Move[] => [[c, sign * (n + 2)]]),
  );
  const neighbours = [...singles.map((move) => [move]), ...ifAffordable(leaps), ...ifAffordable(pairs)];
  let best = start;
  for (let n = 0, idle = 0; idle < neighbours.length && !stretch.effort.isInterrupted(); n++, idle++) {
    const setpoint = copyOf(best.schedule[0]);
    const exists = neighbours[n % neighbours.length].every(([c, step]) => {
      setpoint.positions[c] += step;
      return setpoint.positions[c] >= controls[c].low && setpoint.positions[c] <= controls[c].high;
    });
    const trial = exists ? stretch.judge([setpoint]) : best;
    if (!isBetter(trial, best)) continue;
    best = trial;
    idle = -1;
  }
  return best;
}

/** A control whose moves gain nothing stays where it is at present. */
export function withoutIdleMoves(stretch: Stretch, start: Trial): Trial {
  return stretch.outset.controls.reduce((best, { present }, c) => {
    if (best.schedule.every(({ positions }) => positions[c] === present)) return best;
    const trial = stretch.judge(best.schedule.map((each) => ({ ...each, positions: each.positions.with(c, present) })));
    return isBetter(best, trial) ? best : trial;
  }, start);
}

export function countSettings({ controls }: Pick<Stretch['outset'], 'controls'>): number {
  return controls.reduce((count, { low, high }) => count * (high - low + 1), 1);
}

/** The best of all positions. It is a proof only if every one was tried, and had a power flow. */
export function tryEverySetting(stretch: Stretch, known: Trial): { best: Trial; isProven: boolean } {
  const { controls } = stretch.outset;
  const setpoint: Setpoint = { ...known.schedule[0], positions: Float64Array.from(controls, ({ low }) => low) };
  let [best, isProven] = [known, true];
  for (;;) {
    if (stretch.effort.isInterrupted()) return { best, isProven: false };
    const trial = stretch.judge([setpoint]);
    isProven &&= trial.excess < Infinity;
    if (isBetter(trial, best)) best = { ...trial, schedule: [copyOf(setpoint)] };
    let c = 0;
    for (; c < controls.length && setpoint.positions[c] === controls[c].high; c++)
      setpoint.positions[c] = controls[c].low;
    if (c === controls.length) return { best, isProven };
    setpoint.positions[c]++;
  }
}
