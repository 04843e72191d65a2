// Where descents begin. Loads that change their law with the voltage give the cost more than one valley.
import { tapChangerOf } from '../../../network/feeder.js';
import type { Setpoint } from '../flow/circuit.js';
import { linearize } from './linearize.js';
import type { Proposer } from './propose.js';
import { tapsAlone } from './step-model.js';
import { isBetter, type Stretch, type Trial } from './stretch.js';

/** Further starts are made where linearising the whole horizon works out at most so many voltages. */
const AFFORDABLE = 1e5;
/** An inverter counts as so many controls, since it makes a descent much longer. */
const INVERTER_WORK = 40;

/** The last period's positions or the present ones. If the voltage collapses there, those that raise it the most. */
export function startOf(stretch: Stretch, previous: Setpoint | undefined): Trial {
  const { controls } = stretch.outset;
  const start = stretch.judge(stretch.holding(previous?.positions ?? controls.map(({ present }) => present)));
  if (start.excess < Infinity) return start;
  const boosts = [true, false].map((isUp) => {
    const positions = controls.map(({ kind, element, low, high }) =>
      kind === 'capacitor' || (tapChangerOf(element)?.step ?? 1) > 0 === isUp ? high : low,
    );
    return stretch.judge(stretch.holding(positions));
  });
  return boosts.reduce((best, trial) => (isBetter(trial, best) ? trial : best), start);
}

/** About how many voltages are worked out to linearise the whole horizon. */
export function linearizingWork({ evaluator }: Stretch): number {
  const { controls, inverters, points, feeder } = evaluator.circuit;
  const levers = controls.length + INVERTER_WORK * inverters.filter(({ element }) => !element.fixed).length;
  return feeder.horizon.periods * points.length * levers;
}

/** The taps that give the highest voltages within the limits, and those that give the lowest, by the linear model. */
export function extremeStarts(stretch: Stretch, center: Trial, proposer: Proposer): Trial[] {
  if (linearizingWork(stretch) > AFFORDABLE || stretch.links.taps.length > 0) return [];
  const around = center.schedule.map((setpoint, t) => linearize(stretch, t, setpoint));
  if (!around.every((linear) => linear !== undefined)) return [];
  return [-1, 1].flatMap((sign) => {
    const byVoltage = around.map((linear) => ({
      ...linear,
      levers: linear.levers.map((lever) => ({
        ...lever,
        cost: sign * lever.effects.reduce((sum, each) => sum + each, 0),
      })),
    }));
    const proposal = proposer.propose(
      stretch,
      { ...center, cost: stretch.evaluator.circuit.points.length },
      byVoltage,
      tapsAlone(),
    );
    const trial = proposal && stretch.judge(proposal.schedule);
    return trial && trial.excess < Infinity ? [trial] : [];
  });
}
