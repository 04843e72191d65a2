// What ties the periods of a horizon together: tap moves and stored energy.
import type { Feeder } from '../../network/feeder.js';
import type { Devices } from './controls.js';
import type { Setpoint } from './setpoint.js';
import { keepsStores } from './stores.js';

/** The indices of the controls and the inverters that carry something from one period to the next. */
export interface Links {
  taps: number[];
  batteries: number[];
}

type Positions = readonly Pick<Setpoint, 'positions'>[];

export function linksOf({ feeder, controls, inverters }: Devices): Links {
  const isPriced = (feeder.objective.weights.moves ?? 0) > 0;
  // With one period, a budget and a store are only ranges, which the controls and the inverters already hold.
  const isLong = feeder.horizon.periods > 1;
  return {
    taps: [...controls.keys()].filter((c) => {
      const control = controls[c];
      return (
        control.kind === 'tap' && control.low < control.high && (isPriced || (isLong && control.maxMoves < Infinity))
      );
    }),
    batteries: [...inverters.keys()].filter(
      (g) => isLong && inverters[g].kind === 'battery' && !inverters[g].element.fixed,
    ),
  };
}

export function hasLinks(devices: Devices): boolean {
  const { taps, batteries } = linksOf(devices);
  return taps.length + batteries.length > 0;
}

/** The steps that each control makes, counted from its present position. A capacitor's do not count. */
export function movesOf({ controls }: Devices, schedule: Positions): number[] {
  return controls.map((control, c) => {
    if (control.kind !== 'tap') return 0;
    return schedule.reduce(
      (sum, { positions }, t) => sum + Math.abs(positions[c] - (t ? schedule[t - 1].positions[c] : control.present)),
      0,
    );
  });
}

export function costOfMoves(devices: Devices, schedule: Positions): number {
  const price = devices.feeder.objective.weights.moves ?? 0;
  return price > 0 ? price * movesOf(devices, schedule).reduce((sum, moves) => sum + moves, 0) : 0;
}

export function withoutMovePrice(feeder: Feeder): Feeder {
  const { moves, ...weights } = feeder.objective.weights;
  return { ...feeder, objective: { weights } };
}

export function keepsMoveLimits(devices: Devices, schedule: Positions): boolean {
  const moves = movesOf(devices, schedule);
  return devices.controls.every((control, c) => control.kind !== 'tap' || moves[c] <= control.maxMoves);
}

export function keepsLinks(devices: Devices, schedule: readonly Setpoint[]): boolean {
  return keepsMoveLimits(devices, schedule) && keepsStores(devices, schedule);
}
