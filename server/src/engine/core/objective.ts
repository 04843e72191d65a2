// One period's share of the objective. Moves, switchings and the peak span the periods, and are in schedule.ts.
import type { Devices } from './controls.js';
import { hasContinuousControls, type InverterRange } from './inverters.js';
import { CONE_RESOLUTION, OBJECTIVE_RESOLUTION } from './tolerances.js';

/** What a power flow adds to the objective. The powers are in per unit. */
export interface Totals {
  losses: number;
  demand: number;
  /** The sum over the buses of the mean over their phases of (V² − 1)². */
  deviation: number;
}

/** The objective is linear in the totals and the settings. These are the coefficients. */
export interface Costs extends Totals {
  constant: number;
  /** For each control, per position. */
  position: Float64Array;
  /** For each inverter, per unit of active power given. */
  power: Float64Array;
  /** Objectives closer than this count as equal. */
  resolution: number;
}

export function costsOf(devices: Devices, ranges: readonly InverterRange[], buses: number): Costs {
  const { feeder, baseKva, controls, inverters } = devices;
  const { losses = 0, demand = 0, deviation = 0, curtailment = 0 } = feeder.objective.weights;
  const { hours } = feeder.horizon;
  const energy = hours * baseKva;
  const peak = feeder.horizon.periods === 1 ? (feeder.objective.weights.peak ?? 0) * baseKva : 0;
  const power = new Float64Array(inverters.map(({ kind }) => (kind === 'pv' ? -curtailment * energy : 0)));
  // With inverters the bound comes from a linear program, which holds each bus's deviation only so closely.
  const perDeviation = hasContinuousControls(devices) ? CONE_RESOLUTION * buses : OBJECTIVE_RESOLUTION;
  return {
    losses: losses * energy,
    demand: demand * energy + peak,
    deviation: deviation * hours,
    constant: ranges.reduce((sum, { available }, g) => sum - power[g] * available, 0),
    position: new Float64Array(controls.length),
    power,
    resolution:
      OBJECTIVE_RESOLUTION * ((losses + demand + curtailment) * energy + peak) + perDeviation * deviation * hours,
  };
}

export function scaledCosts(costs: Costs, factor: number): Costs {
  return {
    losses: factor * costs.losses,
    demand: factor * costs.demand,
    deviation: factor * costs.deviation,
    constant: factor * costs.constant,
    position: costs.position.map((cost) => factor * cost),
    power: costs.power.map((cost) => factor * cost),
    resolution: factor * costs.resolution,
  };
}

export function objectiveOf(
  costs: Costs,
  { losses, demand, deviation }: Totals,
  { positions, p }: Record<'positions' | 'p', ArrayLike<number>>,
): number {
  // Summed apart, so that PV at its full output cancels the constant exactly.
  let ofPower = 0;
  for (let g = 0; g < p.length; g++) ofPower += costs.power[g] * p[g];
  let cost = costs.constant + ofPower + costs.losses * losses + costs.demand * demand + costs.deviation * deviation;
  for (let c = 0; c < positions.length; c++) cost += costs.position[c] * positions[c];
  return cost;
}
