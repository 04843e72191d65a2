// The taps act otherwise once a capacitor has switched, which a linear model from before the switch cannot see.
// So a descent can end one switch away from a better valley.
import { descend, type Descent } from './descend.js';
import { linearize } from './linearize.js';
import { linearizingWork } from './starts.js';
import { tapsAlone } from './step-model.js';
import { isBetter, Stretch, type Trial } from './stretch.js';

/** Switches are tried where linearising the whole horizon works out at most so many voltages. */
const AFFORDABLE = 3e5;
/** Without a time limit, no switch is begun after so many voltages. */
const WORK = 1e7;
/** The MILP that tells whether a switch promises anything need be solved only to about this share of the cost. */
const ROUGH_GAIN = 1e-3;

/** Switches one capacitor step and descends with it held, until no such switch helps. The stretch is one period. */
export function trySwitches(stretch: Stretch, start: Trial, descent: Descent): Trial {
  if (linearizingWork(stretch) > AFFORDABLE) return start;
  const { effort, outset } = stretch;
  const switches = outset.controls.flatMap(({ kind }, c) =>
    kind === 'capacitor' ? [-1, 1].map((step) => [c, step]) : [],
  );
  const lastWork = effort.hasTimeLimit ? Infinity : Math.min(descent.lastWork, effort.work + WORK);
  let best = start;
  for (let n = 0, idle = 0; idle < switches.length; n++, idle++) {
    if (effort.isInterrupted() || effort.work > lastWork || (descent.anyWillDo && best.excess === 0)) break;
    const [c, step] = switches[n % switches.length];
    const rival = descendAfterSwitch(stretch, best, c, step, descent);
    if (!rival || !isBetter(rival, best)) continue;
    best = rival;
    idle = 0;
  }
  return best;
}

function descendAfterSwitch(
  stretch: Stretch,
  best: Trial,
  c: number,
  step: number,
  descent: Descent,
): Trial | undefined {
  const { evaluator, effort, first, outset } = stretch;
  const [setpoint] = best.schedule;
  const [control, position] = [outset.controls[c], setpoint.positions[c] + step];
  if (position < control.low || position > control.high) return undefined;
  const controls = outset.controls.with(c, { ...control, low: position, high: position });
  const held = new Stretch(evaluator, effort, first, { ...outset, controls });
  const center = held.judge([{ ...setpoint, positions: setpoint.positions.with(c, position) }]);
  const around = center.excess < Infinity && linearize(held, 0, center.schedule[0]);
  if (!around) return undefined;
  const expectedGain = ROUGH_GAIN * Math.abs(best.cost);
  const proposal = descent.proposer.propose(held, center, [around], { ...tapsAlone(), expectedGain });
  if (!proposal) return undefined;
  const trial = held.judge(proposal.schedule);
  const isPromising = best.excess === 0 ? proposal.cost < best.cost : isBetter(trial, best);
  return isPromising && trial.excess < Infinity ? descend(held, trial, descent) : undefined;
}
