// The taps act otherwise once a capacitor has switched, which a linear model from before the switch cannot see.
// So a descent can end one switch away from a better valley.
import { descend, type DescentOptions } from './descent.js';
import { linearize } from './linearize.js';
import { linearizingWork } from './starts.js';
import { tapsAlone } from './step-model.js';
import { isBetter, PeriodWindow, type Trial } from './window.js';

/** Switches are tried where linearising the whole horizon works out at most so many voltages. */
const AFFORDABLE = { forAnswer: 3e5, forNearest: 3e4 };
/** A switch that the descent has not made already will not mend a breach of more than so many pu. */
const MENDABLE = 0.03;
/** Without a time limit, no switch is begun after so many voltages. */
const WORK = 1e7;
/** The MILP that tells whether a switch promises anything need be solved only to about this share of the cost. */
const ROUGH_GAIN = 1e-3;

/** Switches one capacitor step and descends with it held, until no such switch helps. The window is one period. */
export function trySwitches(window: PeriodWindow, start: Trial, options: DescentOptions): Trial {
  const affordable = window.evaluator.problem.tolerates ? AFFORDABLE.forNearest : AFFORDABLE.forAnswer;
  if (linearizingWork(window) > affordable || start.breach > MENDABLE) return start;
  const { effort, devices } = window;
  const switches = devices.controls.flatMap(({ kind }, c) =>
    kind === 'capacitor' ? [-1, 1].map((step) => [c, step]) : [],
  );
  const lastWork = effort.hasTimeLimit ? Infinity : effort.work + WORK;
  let best = start;
  for (let n = 0, idle = 0; idle < switches.length; n++, idle++) {
    if (effort.isInterrupted() || effort.work > lastWork || options.isEnough(best)) break;
    const [c, step] = switches[n % switches.length];
    const rival = descendAfterSwitch(window, best, c, step, options);
    if (!rival || !isBetter(rival, best)) continue;
    best = rival;
    idle = 0;
  }
  return best;
}

function descendAfterSwitch(
  window: PeriodWindow,
  best: Trial,
  c: number,
  step: number,
  options: DescentOptions,
): Trial | undefined {
  const { evaluator, effort, first, devices } = window;
  const [setpoint] = best.schedule;
  const [control, position] = [devices.controls[c], setpoint.positions[c] + step];
  if (position < control.low || position > control.high) return undefined;
  const controls = devices.controls.with(c, { ...control, low: position, high: position });
  const held = new PeriodWindow(evaluator, effort, first, { ...devices, controls });
  const center = held.judge([{ ...setpoint, positions: setpoint.positions.with(c, position) }]);
  const around = center.breach < Infinity && linearize(held, 0, center.schedule[0]);
  if (!around) return undefined;
  const expectedGain = ROUGH_GAIN * Math.abs(best.cost);
  const proposal = options.proposer.propose({
    window: held,
    center,
    around: [around],
    region: { ...tapsAlone(), expectedGain },
  });
  if (!proposal) return undefined;
  const trial = held.judge(proposal.schedule);
  const isPromising = best.breach === 0 ? proposal.cost < best.cost : isBetter(trial, best);
  return isPromising && trial.breach < Infinity ? descend(held, trial, options) : undefined;
}
