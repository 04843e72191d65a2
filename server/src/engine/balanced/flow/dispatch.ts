// The inverters' best dispatch at fixed taps: a local optimum of the true AC problem. It proves nothing.
import { reactiveRoom } from '../../core/inverters.js';
import type { Setpoint } from '../../core/setpoint.js';
import { InteriorPoint } from '../interior-point/interior-point.js';
import { HAIR } from '../interior-point/problem.js';
import type { Snapshot } from '../snapshot.js';
import { cheaperOf, checkSetpoint, type Solution } from './evaluate.js';
import type { PowerFlow } from './power-flow.js';

/** Where the cost is flat the steps stay long, so a gap of `flat` times what is enough ends the method too. */
const DONE = { violation: 1e-11, stride: 1e-6, share: 1e-8, flat: 1e-3 };

/** `power` holds each inverter's range of P and then of Q. `start` must lie within them and within its circles. */
export function optimizeDispatch(
  flow: PowerFlow,
  snapshot: Snapshot,
  power: Float64Array,
  start: Setpoint,
  shouldStop: () => boolean,
): Solution | undefined {
  const unchanged = checkSetpoint(flow, snapshot, start);
  if (power.every((end, n) => end === power[n ^ 1])) return unchanged;
  const positions = new Int32Array(2 * start.positions.length).map((_, end) => start.positions[end >> 1]);
  const method = new InteriorPoint(snapshot, { positions, power }, start);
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
function settle({ problem, point }: InteriorPoint, positions: Float64Array, snap: number): Setpoint {
  const [p, q] = [point.pGiven.slice(), point.qGiven.slice()];
  problem.snapshot.tree.inverters.forEach(({ size }, g) => {
    const within = (value: number, [low, high]: Float64Array, room: number): number => {
      const snapped = value > high - snap * size ? high : value < low + snap * size ? low : value;
      return Math.min(room, Math.max(-room, snapped));
    };
    p[g] = within(p[g], problem.ranges.power.subarray(4 * g), Infinity);
    q[g] = within(q[g], problem.ranges.power.subarray(4 * g + 2), reactiveRoom(size, p[g]));
  });
  return { positions, p, q };
}
