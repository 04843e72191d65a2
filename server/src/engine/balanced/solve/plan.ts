import { drawnFromStore } from '../flow/report.js';
import { STORE_TOLERANCE } from '../../core/tolerances.js';
import type { Diagnostic } from '../../../diagnostics/diagnostic.js';
import type { Setpoint } from '../snapshot.js';
import type { Devices } from '../tree.js';

/** What a method found for the whole horizon. */
export interface Plan {
  /** One for each period. Absent if no answer was found. */
  schedule?: Setpoint[];
  /** Holds for the whole problem. Infinity proves that it has no answer; -Infinity says nothing. */
  bound: number;
  continuousTaps?: Record<string, number>[];
  diagnostics?: Diagnostic[];
}

type Positions = readonly { positions: ArrayLike<number> }[];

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

export function costOfMoves(tree: Devices, schedule: Positions): number {
  const price = tree.feeder.objective.weights.moves ?? 0;
  return price > 0 ? price * movesOf(tree, schedule).reduce((sum, moves) => sum + moves, 0) : 0;
}

export function keepsMoveLimits(tree: Devices, schedule: Positions): boolean {
  const moves = movesOf(tree, schedule);
  return tree.controls.every((control, c) => control.kind !== 'tap' || moves[c] <= control.maxMoves);
}

/** No battery runs empty, overflows, or ends emptier than it began. */
export function keepsStores(
  { inverters, feeder, baseKva }: Devices,
  schedule: readonly Pick<Setpoint, 'p'>[],
): boolean {
  return inverters.every((inverter, g) => {
    if (inverter.kind !== 'battery') return true;
    const { energyKwh, soc } = inverter.element;
    const rounding = STORE_TOLERANCE * baseKva;
    let stored = soc * energyKwh;
    const staysWithin = schedule.every(({ p }) => {
      stored -= feeder.horizon.hours * drawnFromStore(inverter.element, p[g] * baseKva);
      return stored >= -rounding && stored <= energyKwh + rounding;
    });
    return staysWithin && stored >= soc * energyKwh - rounding;
  });
}
