// One period near where the controls rest, as a function of the stations' positions. It comes from a power flow at that
// center and one for a step of each station, so it holds whatever the controls' settings are.
import { puPerUnitOf, type Limits } from '../core/limits.js';
import type { Setpoint } from '../core/setpoint.js';
import type { Plant } from './plant.js';

/** A linear function of the positions: a slope for each station, and then the constant. */
export type Row = Float64Array;

export interface PeriodModel {
  period: number;
  center: Float64Array;
  /** The meters' channels at the center, and with each station one step up. */
  channels: Float64Array;
  stepped: Float64Array[];
  objective: number;
  slopes: Float64Array;
  /** The objective gains `size` × the steps of `i` from the center × (those of `j` − `offset`). */
  bends: { i: number; j: number; size: number; offset: number }[];
  /** In per unit. */
  demand: Row;
  /** How far each limit that matters is broken, in pu. */
  excesses: Row[];
}

/** A limit is left out if so many steps of every tap would not break it. */
const FAR_STEPS = 8;
/** It is left out too if another, whose slopes differ by at most so many pu in all, is worse within so many steps. */
const ALIKE = { slopes: 3e-3, steps: 3, tolerance: 2e-5 };
/** The most work for the second differences of one period, in readings. */
const BEND_WORK = 2e5;

export function rowAround(center: Float64Array, value: number, slopeOf: (station: number) => number): Row {
  const count = center.length;
  const row = new Float64Array(count + 1);
  row[count] = value;
  for (let j = 0; j < count; j++) row[count] -= (row[j] = slopeOf(j)) * center[j];
  return row;
}

export function valueAt(row: Row, positions: Float64Array): number {
  let value = row[positions.length];
  for (let j = 0; j < positions.length; j++) value += row[j] * positions[j];
  return value;
}

export function steepest(row: Row): number {
  let slope = 0;
  for (let j = 0; j < row.length - 1; j++) slope = Math.max(slope, Math.abs(row[j]));
  return slope;
}

export function modelledObjective({ center, objective, slopes, bends }: PeriodModel, positions: Float64Array): number {
  let sum = objective;
  for (let j = 0; j < center.length; j++) sum += slopes[j] * (positions[j] - center[j]);
  for (const { i, j, size, offset } of bends) {
    sum += size * (positions[i] - center[i]) * (positions[j] - center[j] - offset);
  }
  return sum;
}

/** Undefined if the power flow has no solution at `rest`, or on either side of it. */
export function linearize(plant: Plant, period: number, rest: Setpoint, limits: Limits): PeriodModel | undefined {
  const { stations, modelFlow } = plant;
  const { flow } = plant.evaluator;
  const { readings } = flow;
  const objectiveAfter = (...moves: [station: number, steps: number][]): number => {
    const setpoint = plant.released(rest);
    for (const [j, steps] of moves) setpoint.positions[stations[j].index] += steps;
    return plant.solve(period, setpoint) ? plant.objectiveAt(period, setpoint) : NaN;
  };
  const objective = objectiveAfter();
  if (Number.isNaN(objective)) return undefined;
  const [center, channels, base] = [plant.positionsIn(rest), modelFlow.record(), readings.slice()];
  const centerDemand = flow.demand;
  const demands: number[] = [];
  const slopes = new Float64Array(stations.length);
  const ways: number[] = [];
  const stepped: Float64Array[] = [];
  const effects: Float64Array[] = [];
  const isInRange = (j: number, steps: number): boolean =>
    center[j] + steps >= stations[j].device.first && center[j] + steps <= stations[j].device.last;
  for (const j of stations.keys()) {
    const way = [1, -1]
      .filter((steps) => isInRange(j, steps))
      .find((steps) => {
        slopes[j] = steps * (objectiveAfter([j, steps]) - objective);
        return !Number.isNaN(slopes[j]);
      });
    if (!way) return undefined;
    ways.push(way);
    demands.push(way * (flow.demand - centerDemand));
    stepped.push(modelFlow.record().map((value, c) => channels[c] + way * (value - channels[c])));
    effects.push(readings.map((value, r) => way * (value - base[r])));
  }
  const bends = bentPairs(plant).map(([i, j]) => {
    const along = i === j ? (isInRange(j, -ways[j]) ? -1 : 2) * ways[j] : ways[j];
    const found = i === j ? objectiveAfter([j, along]) : objectiveAfter([i, ways[i]], [j, along]);
    const missed = found - objective - along * slopes[j] - (i === j ? 0 : ways[i] * slopes[i]) || 0;
    return i === j ? { i, j, size: missed / 2, offset: ways[j] } : { i, j, size: missed * ways[i] * along, offset: 0 };
  });
  const excesses = excessRows(plant, center, base, effects, limits);
  const demand = rowAround(center, centerDemand, (j) => demands[j]);
  return { period, center, channels, stepped, objective, slopes, bends, demand, excesses };
}

/** Losses bend with the capacitors' steps, and so does what a tap does to them. The deviation bends with all steps. */
function bentPairs({ stations, evaluator, flowWork }: Plant): [number, number][] {
  const { deviation } = evaluator.devices.feeder.objective.weights;
  const bends = (j: number): boolean => Boolean(deviation) || stations[j].device.kind === 'capacitor';
  const all = [...stations.keys()].flatMap((j) => Array.from({ length: j + 1 }, (_, i): [number, number] => [i, j]));
  const pairs = all.filter((pair) => pair.some(bends));
  const needed = pairs.filter(([i, j]) => i < j || stations[j].device.last - stations[j].device.first > 1);
  return needed.length * flowWork <= BEND_WORK ? needed : needed.filter(([i, j]) => i === j);
}

function excessRows(
  { evaluator: { flow }, stations }: Plant,
  center: Float64Array,
  base: Float64Array,
  effects: readonly Float64Array[],
  limits: Limits,
): Row[] {
  const within = (steps: number): number[] => stations.map(({ device }) => Math.min(steps, device.last - device.first));
  const [far, near] = [within(FAR_STEPS), within(ALIKE.steps)];
  const all: { excess: number; row: Row }[] = [];
  for (let r = 0; r < base.length; r++) {
    if (r < flow.points.length && !flow.points[r].limit) continue;
    const reach = effects.reduce((sum, effect, j) => sum + far[j] * Math.abs(effect[r]), 0);
    for (const side of ['low', 'high'] as const) {
      const scale = (side === 'low' ? -1 : 1) * puPerUnitOf(flow, r);
      const excess = scale * (base[r] - limits[side][r]);
      if (excess + Math.abs(scale) * reach <= 0) continue;
      all.push({ excess, row: rowAround(center, excess, (j) => scale * effects[j][r]) });
    }
  }
  const kept: typeof all = [];
  for (const each of all.sort((a, b) => b.excess - a.excess)) {
    const isCovered = kept.some(({ excess, row }) => {
      let [apart, lead] = [0, excess - each.excess + ALIKE.tolerance];
      for (let j = 0; j < near.length && apart <= ALIKE.slopes && lead >= 0; j++) {
        const difference = Math.abs(row[j] - each.row[j]);
        apart += difference;
        lead -= near[j] * difference;
      }
      return apart <= ALIKE.slopes && lead >= 0;
    });
    if (!isCovered) kept.push(each);
  }
  return kept.map(({ row }) => row);
}
