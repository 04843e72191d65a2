// The inverters' best dispatch at fixed taps: a local optimum of the true AC problem. It proves nothing.
import { varRoom } from '../../core/inverters.js';
import type { Setpoint, SettingRanges } from '../../core/setpoint.js';
import { hasDispatch } from '../bounds/box.js';
import { inRegimesOf } from '../bounds/regimes.js';
import { InteriorPoint } from '../interior-point/interior-point.js';
import { HAIR } from '../interior-point/problem.js';
import type { Snapshot } from '../snapshot.js';
import { cheaperOf, checkSetpoint } from './evaluate.js';
import type { Solution } from '../../search/outcome.js';
import type { PowerFlow } from './power-flow.js';

/** Where the cost is flat the steps stay long, so a gap of `flat` times what is enough ends the method too. */
const DONE = { violation: 1e-11, stride: 1e-6, share: 1e-8, flat: 1e-3 };

/** `start` must lie within the ranges of the inverters and the sources, and within the circles. Its positions stay. */
export function optimizeDispatch(
  flow: PowerFlow,
  snapshot: Snapshot,
  ranges: SettingRanges,
  start: Setpoint,
  shouldStop: () => boolean,
): Solution | undefined {
  const unchanged = checkSetpoint(flow, snapshot, start);
  if (!hasDispatch(snapshot.tree, ranges)) return unchanged;
  const positions = new Int32Array(2 * start.positions.length).map((_, end) => start.positions[end >> 1]);
  const power = inRegimesOf(snapshot.tree, ranges.power, start);
  const method = new InteriorPoint(snapshot, { positions, power, voltages: ranges.voltages }, start);
  while (!shouldStop() && method.advance() && !isDone(method));
  return cheaperOf(unchanged, answerAt(flow, method, start.positions));
}

function isDone({ problem: { barriers, snapshot, unit }, stride, cost }: InteriorPoint): boolean {
  const enough = Math.max(DONE.share * Math.abs(cost), snapshot.costs.resolution / 10) || DONE.share * unit;
  return barriers.violation <= DONE.violation && barriers.gap <= (stride <= DONE.stride ? 1 : DONE.flat) * enough;
}

/** The method's dispatch at these positions, if it holds under AC power flow. */
function answerAt(flow: PowerFlow, method: InteriorPoint, positions: Float64Array): Solution | undefined {
  const { snapshot } = method.problem;
  return (
    checkSetpoint(flow, snapshot, settle(method, positions, HAIR)) ??
    checkSetpoint(flow, snapshot, settle(method, positions, 0))
  );
}

/** The method only nears the ends of the ranges. A value within `snap` of one, as a share of the size, is put on it. */
function settle(method: InteriorPoint, positions: Float64Array, snap: number): Setpoint {
  const { problem, point } = method;
  const within = (value: number, [low, high]: Float64Array, size: number, room = Infinity): number => {
    const snapped = value > high - snap * size ? high : value < low + snap * size ? low : value;
    return Math.min(room, Math.max(-room, snapped));
  };
  const [p, q] = [point.pGiven.slice(), point.qGiven.slice()];
  problem.snapshot.tree.inverters.forEach((inverter, g) => {
    p[g] = within(p[g], problem.ranges.power.subarray(4 * g), inverter.size);
    q[g] = within(q[g], problem.ranges.power.subarray(4 * g + 2), inverter.size, varRoom(inverter, p[g]));
  });
  const voltages = method.voltages.map((pu, s) => within(pu, problem.ranges.voltages.subarray(2 * s), 1));
  return { positions, p, q, voltages };
}
