// What ties the periods of a horizon together: the steps of taps and capacitors, stored energy, and the peak.
import type { Feeder } from '../../network/feeder.js';
import type { Control, Devices } from './controls.js';
import type { Setpoint } from './setpoint.js';
import { keepsStores } from './stores.js';

/** The indices of the controls and the inverters that carry something from one period to the next. */
export interface Links {
  controls: number[];
  batteries: number[];
}

type Positions = readonly Pick<Setpoint, 'positions'>[];

export function priceOfStep({ objective: { weights } }: Feeder, { kind }: Control): number {
  return (kind === 'tap' ? weights.moves : weights.switchings) ?? 0;
}

/** What each per unit of the highest demand costs. With one period that is a cost of the period's own, and no link. */
export function priceOfPeak({ feeder: { objective, horizon }, baseKva }: Devices): number {
  return horizon.periods > 1 ? (objective.weights.peak ?? 0) * baseKva : 0;
}

export function linksOf({ feeder, controls, inverters }: Devices): Links {
  // With one period, a budget and a store are only ranges, which the controls and the inverters already hold.
  const isLong = feeder.horizon.periods > 1;
  return {
    controls: [...controls.keys()].filter((c) => {
      const { low, high, maxMoves } = controls[c];
      return low < high && (priceOfStep(feeder, controls[c]) > 0 || (isLong && maxMoves < Infinity));
    }),
    batteries: [...inverters.keys()].filter((g) => {
      const { kind, element } = inverters[g];
      return isLong && kind === 'battery' && !element.fixed && element.mode !== 'vars';
    }),
  };
}

export function hasLinks(devices: Devices): boolean {
  const { controls, batteries } = linksOf(devices);
  return controls.length + batteries.length > 0 || priceOfPeak(devices) > 0;
}

/** The steps that each control makes, counted from its present position. */
export function movesOf({ controls }: Devices, schedule: Positions): number[] {
  return controls.map(({ present }, c) =>
    schedule.reduce(
      (sum, { positions }, t) => sum + Math.abs(positions[c] - (t ? schedule[t - 1].positions[c] : present)),
      0,
    ),
  );
}

/** Of the taps' moves and the capacitors' switchings. */
export function costOfMoves(devices: Devices, schedule: Positions): number {
  const prices = devices.controls.map((control) => priceOfStep(devices.feeder, control));
  if (prices.every((price) => price === 0)) return 0;
  return movesOf(devices, schedule).reduce((sum, moves, c) => sum + prices[c] * moves, 0);
}

/** `demands` are those of the periods, in per unit. */
export function costOfPeak(devices: Devices, demands: readonly number[]): number {
  const price = priceOfPeak(devices);
  return price > 0 ? price * demands.reduce((most, demand) => Math.max(most, demand), -Infinity) : 0;
}

/** The same study with only the terms of the objective that are sums over the periods. */
export function withoutLinkPrices(feeder: Feeder): Feeder {
  const { moves, switchings, peak, ...weights } = feeder.objective.weights;
  return { ...feeder, objective: { weights } };
}

export function keepsMoveLimits(devices: Devices, schedule: Positions): boolean {
  const moves = movesOf(devices, schedule);
  return devices.controls.every(({ maxMoves }, c) => moves[c] <= maxMoves);
}

export function keepsLinks(devices: Devices, schedule: readonly Setpoint[]): boolean {
  return keepsMoveLimits(devices, schedule) && keepsStores(devices, schedule);
}
