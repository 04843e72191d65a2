// Where descents begin. Loads that change their law with the voltage give the cost more than one valley.
import { workOf } from '../../core/network-flow.js';
import type { PlanRequest } from '../../core/plan.js';
import { withoutLinkPrices } from '../../core/schedule.js';
import type { Setpoint } from '../../core/setpoint.js';
import { descend, type DescentOptions } from './descent.js';
import { linearizeAll } from './linearize.js';
import { Proposer } from './proposer.js';
import { tapsAlone } from './step-model.js';
import { bestOf, PeriodWindow, type Trial } from './window.js';

/** Further starts are made where linearising the whole horizon works out at most so many voltages. */
const AFFORDABLE = 1e5;
/** An inverter counts as so many controls, since it makes a descent much longer. */
const INVERTER_WORK = 40;

/**
 * The better of the known settings and the last period's positions, or the present ones. If the voltage collapses
 * there, the positions that raise it the most.
 */
export function startOf(window: PeriodWindow, previous: Setpoint | undefined, known: PlanRequest['start'] = []): Trial {
  const { controls } = window.devices;
  const held = window.judge(window.holding(previous?.positions ?? controls.map(({ present }) => present)));
  const given = window.ranges.flatMap((_, t) => known[window.first + t] ?? []);
  const start = given.length === window.ranges.length ? bestOf(held, window.judge(given)) : held;
  if (start.breach < Infinity) return start;
  const boosts = [true, false].map((isUp) => {
    const positions = controls.map((control) =>
      control.kind === 'capacitor' || control.changer.step > 0 === isUp ? control.high : control.low,
    );
    return window.judge(window.holding(positions));
  });
  return bestOf(start, ...boosts);
}

/** About how many voltages are worked out to linearise the whole horizon. */
export function linearizingWork({ evaluator }: PeriodWindow): number {
  const { controls, inverters, feeder } = evaluator.devices;
  const variables = controls.length + INVERTER_WORK * inverters.filter(({ element }) => !element.fixed).length;
  return feeder.horizon.periods * workOf(evaluator.flow) * variables;
}

/** The taps that give the highest voltages within the limits, and those that give the lowest, by the linear model. */
export function extremeStarts(window: PeriodWindow, center: Trial, proposer: Proposer): Trial[] {
  const isLinked = window.links.controls.length > 0 || window.priceOfPeak > 0;
  if (linearizingWork(window) > AFFORDABLE || isLinked || window.minimizesExcess) return [];
  const around = linearizeAll(window, center.schedule);
  if (!around) return [];
  const points = window.evaluator.flow.points.length;
  return [-1, 1].flatMap((sign) => {
    const byVoltage = around.map((linear) => ({
      ...linear,
      variables: linear.variables.map((variable) => ({
        ...variable,
        cost: sign * variable.effects.subarray(0, points).reduce((sum, each) => sum + each, 0),
      })),
    }));
    const proposal = proposer.propose({
      window,
      center: { ...center, cost: points },
      around: byVoltage,
      region: tapsAlone(),
    });
    const trial = proposal && window.judge(proposal.schedule);
    return trial && trial.breach < Infinity ? [trial] : [];
  });
}

/**
 * Where limits give way to today's violations: the settings with the least excess, sought without those limits.
 * A descent from today may not get there. The current of a load at a very low voltage first rises as the voltage
 * recovers, and only then falls, so the settings that overload nothing further need not be connected.
 */
export function leastExcessStart(window: PeriodWindow, start: Trial, options: DescentOptions): Trial | undefined {
  const { evaluator, effort, first, devices } = window;
  if (window.ranges.every((_, t) => evaluator.limitsAt(first + t) === evaluator.written)) return undefined;
  const unlimited = evaluator.under({
    feeder: withoutLinkPrices(evaluator.problem.feeder),
    tolerates: 'everything',
    minimizesExcess: true,
  });
  const free = new PeriodWindow(unlimited, effort, first, { ...devices, feeder: withoutLinkPrices(devices.feeder) });
  const isEnough = (best: Trial): boolean => free.isUnbeatable(best);
  const { schedule } = descend(free, free.judge(start.schedule), { ...options, isEnough, onStep: undefined });
  return window.judge(schedule);
}
