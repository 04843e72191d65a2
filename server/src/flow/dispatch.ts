// The inverters' best dispatch at fixed taps: a local optimum of the true AC problem. It proves nothing.
import { copySetpoint, type Setpoint, type Snapshot } from '../network/snapshot.js';
import { LIMIT_TOLERANCE } from '../network/tolerances.js';
import { cheaperOf, checkSetpoint, costOf, squaredLoading, type Answer } from './evaluate.js';
import { minimizeLocally, type Inequality, type SmoothProblem } from './interior-point.js';
import type { PowerFlow } from './power-flow.js';

/** A value this close to the end of its range, as a share of the inverter's size, is put on it. */
const SNAP = 1e-6;

interface Knob {
  inverter: number;
  axis: 'p' | 'q';
  low: number;
  high: number;
}

/** `power` holds each inverter's range of P and then of Q. `start` must lie within them and within its circles. */
export function optimizeDispatch(
  flow: PowerFlow,
  snapshot: Snapshot,
  power: Float64Array,
  start: Setpoint,
  shouldStop: () => boolean,
): Answer | undefined {
  const unchanged = checkSetpoint(flow, snapshot, start);
  const knobs = knobsOf(snapshot, power);
  if (knobs.length === 0) return unchanged;
  const problem = dispatchProblem(flow, snapshot, knobs, copySetpoint(start));
  const values = minimizeLocally(
    problem,
    new Float64Array(knobs.map(({ axis, inverter }) => start[axis][inverter])),
    shouldStop,
  );
  const found =
    checkSetpoint(flow, snapshot, settle(snapshot, knobs, start, values, SNAP)) ??
    checkSetpoint(flow, snapshot, settle(snapshot, knobs, start, values, 0));
  return cheaperOf(unchanged, found);
}

function knobsOf({ tree }: Snapshot, power: Float64Array): Knob[] {
  return tree.inverters
    .flatMap(({ size }, inverter): Knob[] => {
      const [pLow, pHigh, qLow, qHigh] = power.subarray(4 * inverter);
      const room = pLow < pHigh ? size : Math.sqrt(Math.max(0, size * size - pLow * pLow));
      return [
        { inverter, axis: 'p', low: pLow, high: pHigh },
        { inverter, axis: 'q', low: Math.max(qLow, -room), high: Math.min(qHigh, room) },
      ];
    })
    .filter(({ inverter, low, high }) => high - low > SNAP * tree.inverters[inverter].size);
}

/** Puts the values within their ranges and circles, which an interior-point method meets only to a tolerance. */
function settle(
  { tree }: Snapshot,
  knobs: readonly Knob[],
  start: Setpoint,
  values: Float64Array,
  snap: number,
): Setpoint {
  const setpoint = copySetpoint(start);
  knobs.forEach(({ inverter, axis, low, high }, k) => {
    const { size } = tree.inverters[inverter];
    const room = axis === 'p' ? size : Math.sqrt(Math.max(0, size * size - setpoint.p[inverter] ** 2));
    const value = values[k] < low + snap * size ? low : values[k] > high - snap * size ? high : values[k];
    setpoint[axis][inverter] = Math.min(room, Math.max(-room, value));
  });
  return setpoint;
}

function dispatchProblem(
  flow: PowerFlow,
  snapshot: Snapshot,
  knobs: readonly Knob[],
  setpoint: Setpoint,
): SmoothProblem {
  const { tree, costs } = snapshot;
  const { size, ratings, inverters } = tree;
  // The measures, in order: the cost, v, P, Q, the loadings, the knobs, and each knob's inverter's P² + Q².
  const [vAt, pAt, qAt, ratingAt] = [1, 1 + size, 1 + 2 * size, 1 + 3 * size];
  const knobAt = ratingAt + ratings.length;
  const circleAt = knobAt + knobs.length;
  const measures = circleAt + knobs.length;

  const inequalities: Inequality[] = [];
  const leeway = LIMIT_TOLERANCE / 4;
  for (let j = 0; j < size; j++) {
    if (!tree.isBus[j]) continue;
    inequalities.push({ measure: vAt + j, sign: -1, limit: tree.vLow[j] * (1 - leeway) });
    inequalities.push({ measure: vAt + j, sign: 1, limit: tree.vHigh[j] * (1 + leeway) });
  }
  ratings.forEach(({ node, maxSquared }, n) => {
    const curves = { measures: [pAt + node, qAt + node], by: 2 / maxSquared };
    inequalities.push({ measure: ratingAt + n, sign: 1, limit: 1, curves });
  });
  knobs.forEach(({ inverter, axis, low, high }, k) => {
    const circle = inverters[inverter].size;
    const hasCircle = knobs[k + 1]?.inverter === inverter || knobs[k - 1]?.inverter === inverter;
    if (!hasCircle || low > -circle) inequalities.push({ measure: knobAt + k, sign: -1, limit: low });
    if (!hasCircle || high < circle) inequalities.push({ measure: knobAt + k, sign: 1, limit: high });
    if (!hasCircle || axis === 'q') return;
    const curves = { measures: [knobAt + k, knobAt + k + 1], by: 2 };
    inequalities.push({ measure: circleAt + k, sign: 1, limit: circle * circle, curves, scale: 2 * circle });
  });

  const curvature = new Float64Array(measures);
  for (let j = 0; j < size; j++) {
    curvature[vAt + j] = 2 * costs.deviation * tree.isBus[j];
    curvature[pAt + j] = curvature[qAt + j] = 2 * (costs.losses + costs.demand) * tree.lossR[j];
  }

  const measure = (values: Float64Array, into: Float64Array): boolean => {
    knobs.forEach(({ inverter, axis }, k) => (setpoint[axis][inverter] = values[k]));
    if (!(flow.solved ? flow.solveNearby(snapshot, setpoint) : flow.solve(snapshot, setpoint))) return false;
    into[0] = costOf(flow, snapshot, setpoint);
    into.set(flow.v, vAt);
    into.set(flow.p, pAt);
    into.set(flow.q, qAt);
    ratings.forEach((rating, n) => (into[ratingAt + n] = squaredLoading(flow, rating)));
    into.set(values, knobAt);
    knobs.forEach(({ inverter }, k) => (into[circleAt + k] = setpoint.p[inverter] ** 2 + setpoint.q[inverter] ** 2));
    return true;
  };
  return { measures, measure, inequalities, curvature, resolution: costs.resolution };
}
