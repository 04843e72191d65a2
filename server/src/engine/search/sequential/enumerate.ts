// Trying settings one by one under AC power flow, for a window of one period.
import { workOf } from '../../core/network-flow.js';
import { copySetpoint, type Setpoint } from '../../core/setpoint.js';
import { isBetter, type PeriodWindow, type Trial } from './window.js';

/** Longer moves are tried only where trying them all works out at most so many voltages. */
const AFFORDABLE = 2e5;

type Move = [control: number, step: number];

/** Moves one control, or two by a step each, while that helps. It takes what the linear models could not see. */
export function polishPositions(window: PeriodWindow, start: Trial): Trial {
  const { controls } = window.devices;
  const { flow, devices } = window.evaluator;
  const ifAffordable = (moves: Move[][]): Move[][] =>
    moves.length * workOf(flow) * devices.feeder.horizon.periods <= AFFORDABLE ? moves : [];
  const singles = controls.flatMap(({ low, high }, c) => (low < high ? [-1, 1].map((step): Move => [c, step]) : []));
  const pairs = singles.flatMap((a) => singles.flatMap((b) => (a[0] < b[0] ? [[a, b]] : [])));
  const leaps = singles.flatMap(([c, sign]) =>
    Array.from({ length: controls[c].high - controls[c].low - 1 }, (_, n): Move[] => [[c, sign * (n + 2)]]),
  );
  const neighbours = [...singles.map((move) => [move]), ...ifAffordable(leaps), ...ifAffordable(pairs)];
  let best = start;
  for (let n = 0, idle = 0; idle < neighbours.length && !window.effort.isInterrupted(); n++, idle++) {
    const setpoint = copySetpoint(best.schedule[0]);
    const exists = neighbours[n % neighbours.length].every(([c, step]) => {
      setpoint.positions[c] += step;
      return setpoint.positions[c] >= controls[c].low && setpoint.positions[c] <= controls[c].high;
    });
    const trial = exists ? window.judge([setpoint]) : best;
    if (!isBetter(trial, best)) continue;
    best = trial;
    idle = -1;
  }
  return best;
}

/** The best of all positions. It is a proof only if every one was tried, and had a power flow. */
export function tryEverySetting(window: PeriodWindow, known: Trial): Trial & { isProven: boolean } {
  const { controls } = window.devices;
  const setpoint: Setpoint = { ...known.schedule[0], positions: Float64Array.from(controls, ({ low }) => low) };
  let [best, isProven] = [known, true];
  for (;;) {
    if (window.effort.isInterrupted()) return { ...best, isProven: false };
    const trial = window.judge([setpoint]);
    isProven &&= trial.breach < Infinity;
    if (isBetter(trial, best)) best = { ...trial, schedule: [copySetpoint(setpoint)] };
    let c = 0;
    for (; c < controls.length && setpoint.positions[c] === controls[c].high; c++)
      setpoint.positions[c] = controls[c].low;
    if (c === controls.length) return { ...best, isProven };
    setpoint.positions[c]++;
  }
}
