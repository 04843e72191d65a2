// The choice of the operating point, the stiffness and the limits' multipliers. The bound holds for any choice.
import { workOf } from '../../../core/network-flow.js';
import { clamp } from '../../../core/numbers.js';
import { objectiveOf } from '../../../core/objective.js';
import type { Setpoint } from '../../../core/setpoint.js';
import type { Question, Relaxation } from '../relaxation.js';
import type { OperatingPoint } from './form.js';
import { Lagrangian, type Stiffness } from './lagrangian.js';
import { LimitProgram } from './limit-program.js';

/** Each is tried in turn, until the form is convex. */
const STIFFNESSES: Stiffness[] = [
  { load: 0.2, inverter: 0.003, tap: 0.3, current: 0.2, other: 0.02 },
  { load: 0.2, inverter: 0.003, tap: 1, current: 0.2, other: 0.03 },
  { load: 0.3, inverter: 0.003, tap: 3, current: 0.3, other: 0.03 },
  { load: 1, inverter: 0.01, tap: 3, current: 1, other: 0.3 },
  { load: 3, inverter: 0.1, tap: 10, current: 3, other: 1 },
];
/** The operating point moves so far toward the linear program's solution, one step after another (Frank and Wolfe). */
const STEPS = [0, 0.3, 0.25, 0.2, 0.15, 0.1, 0.1, 0.05];
/** At each point, the limits' multipliers and the devices' are chosen in turn so many times. */
const ROUNDS = 3;

/** Whether the study has only what the Lagrangian covers, and a cost of losses to make it convex. */
export function hasDualBound({ flow }: Relaxation, { costs }: Question): boolean {
  const { loops, adjustableSources, holders } = flow.devices;
  const isCovered = loops.length + adjustableSources.length === 0 && holders.every(({ inverter }) => inverter >= 0);
  return isCovered && costs.losses + costs.demand > 0 && costs.position.every((cost) => cost === 0);
}

/**
 * No solution in the question's box costs less. `ranges` must hold them all, and the relaxation be set to their period.
 * `start` is a good setting.
 */
export function dualBound(
  relaxation: Relaxation,
  question: Question,
  ranges: Float64Array,
  start: Setpoint,
  isEnough: (bound: number) => boolean,
): number {
  const { layout, enclosure } = relaxation;
  const box = layout.boxOf(question.settings);
  const pointAt = (settings: Float64Array): OperatingPoint | undefined =>
    operatingPoint(relaxation, question, settings);
  relaxation.flow.solve(question.period, start);
  let point = pointAt(layout.settingsOf(start, () => 0).map((at, s) => clamp(at, box.low[s], box.high[s])));
  const program = point && LimitProgram.around(relaxation, question, box, point, pointAt);
  if (!point || !program) return -Infinity;

  const gains = new Float64Array(enclosure.system.size);
  const stiffnesses = [...STIFFNESSES];
  let slopes = program.slopesOfCost;
  let best = -Infinity;
  for (const step of STEPS) {
    const target = program.settings;
    if (step > 0) point = pointAt(point.settings.map((at, s) => at + step * (target[s] - at)));
    if (!point) break;
    const lagrangian = new Lagrangian(relaxation, question, box, ranges, point, gains);
    for (let rounds = ROUNDS; ; rounds = 1, stiffnesses.shift()) {
      if (stiffnesses.length === 0 || isEnough(best)) return best;
      lagrangian.stiffen(stiffnesses[0]);
      for (let round = 0; round < rounds; round++) {
        const limits = program.solve(point, slopes);
        lagrangian.settle(limits);
        slopes = program.withoutLimits(lagrangian.slopes, limits);
      }
      const bound = lagrangian.promise > best ? lagrangian.bound() : best;
      best = Math.max(best, bound);
      if (bound > -Infinity) break;
    }
  }
  return best;
}

function operatingPoint(
  relaxation: Relaxation,
  { period, costs }: Question,
  settings: Float64Array,
): OperatingPoint | undefined {
  const { flow, layout } = relaxation;
  const setpoint = { ...layout.setpointOf(settings), positions: settings.slice(0, layout.controls) };
  relaxation.spend(2 * workOf(flow));
  if (!flow.solveNearby(period, setpoint)) return undefined;
  const { network } = flow.phaseFlow;
  for (const link of flow.devices.links) network.solveCurrents(link);
  return {
    settings: layout.settingsOf(setpoint, (leg) => flow.phaseFlow.ratedPowerOf(leg)[1]),
    unknowns: network.unknowns.slice(),
    cost: objectiveOf(costs, flow, setpoint),
  };
}
