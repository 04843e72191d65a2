// What settings can break besides voltages and ratings: move budgets, and what an inverter or its store can give.
import { moveLimitOn } from '../engine/balanced/controls.js';
import type { Diagnostic } from './diagnostic.js';
import { tapChangerOf, type Battery, type Feeder, type Pv } from '../network/feeder.js';
import type { Period } from '../engine/core/result.js';
import { movesViolated } from './limit-violated.js';
import { inPeriod, placeOf } from './phrases.js';

/** As a share of a device's size, so that a solver's rounding is no breach. */
const SLACK = 1e-4;

type Schedule = readonly Pick<Period, 'taps' | 'dispatch'>[];

/** One warning for each device, about the first thing that it breaks. */
export function scheduleViolated(feeder: Feeder, periods: Schedule): Diagnostic[] {
  const profiles = new Map<string | undefined, readonly number[]>(feeder.profiles.map((p) => [p.name, p.values]));
  const warn = (device: Pv | Battery, fault: string | undefined): Diagnostic[] =>
    fault
      ? [{ severity: 'warning', code: 'limit-violated', message: `${device.name} ${fault}.`, ...placeOf(device) }]
      : [];
  return [
    ...budgetsViolated(feeder, periods),
    ...feeder.pvs.flatMap((pv) =>
      warn(pv, sizeFault(feeder, pv, periods) ?? sunFault(feeder, pv, periods, profiles.get(pv.profile))),
    ),
    ...feeder.batteries.flatMap((battery) =>
      warn(battery, sizeFault(feeder, battery, periods) ?? storeFault(feeder, battery, periods)),
    ),
  ];
}

/** Whether each battery, held at its present output, ends no emptier than it began and does not overfill. */
export function presentKeepsStores({ batteries, horizon }: Feeder): boolean {
  return batteries.every(({ outputKw = 0, energyKwh, soc, efficiency }) => {
    const storedKwh = -outputKw * efficiency * horizon.periods * horizon.hours;
    return storedKwh >= 0 && storedKwh <= (1 - soc + SLACK) * energyKwh;
  });
}

export function budgetsViolated(feeder: Feeder, periods: Schedule): Diagnostic[] {
  return feeder.branches.flatMap((branch) => {
    const { name } = branch;
    const changer = tapChangerOf(branch);
    const limit = changer && Object.hasOwn(periods[0].taps, name) && moveLimitOn(feeder, name);
    if (!limit) return [];
    const positions = [changer.tap, ...periods.map(({ taps }) => taps[name])];
    const moves = periods.reduce((sum, _, t) => sum + Math.abs(positions[t + 1] - positions[t]), 0);
    return moves > limit.moves ? [movesViolated(limit, name, moves)] : [];
  });
}

function sizeFault(feeder: Feeder, { name, sizeKva }: Pv | Battery, periods: Schedule): string | undefined {
  for (const [t, { dispatch }] of periods.entries()) {
    const kva = Math.hypot(dispatch[name].pKw, dispatch[name].qKvar);
    if (kva > (1 + SLACK) * sizeKva)
      return `carries ${figure(kva)} kVA${inPeriod(feeder, t)}, over its size of ${figure(sizeKva)} kVA`;
  }
  return undefined;
}

function sunFault(feeder: Feeder, pv: Pv, periods: Schedule, sun?: readonly number[]): string | undefined {
  const slack = SLACK * pv.sizeKva;
  for (const [t, { dispatch }] of periods.entries()) {
    const [{ pKw }, offered] = [dispatch[pv.name], pv.pKw * (sun?.[t] ?? 1)];
    if (pKw < -slack || pKw > offered + slack)
      return `gives ${figure(pKw)} kW${inPeriod(feeder, t)}, but the sun allows from 0 to ${figure(offered)} kW`;
  }
  return undefined;
}

function storeFault(feeder: Feeder, { name, energyKwh, soc }: Battery, periods: Schedule): string | undefined {
  const [slack, first] = [SLACK * energyKwh, soc * energyKwh];
  let stored = first;
  for (const [t, { dispatch }] of periods.entries()) {
    stored = dispatch[name].storedKwh ?? stored;
    if (stored < -slack) return `runs empty${inPeriod(feeder, t)}`;
    if (stored > energyKwh + slack) return `overfills${inPeriod(feeder, t)}`;
  }
  if (stored >= first - slack) return undefined;
  return `ends with ${figure(stored)} kWh, but may not end emptier than the ${figure(first)} kWh that it began with`;
}

function figure(value: number): number {
  return Number(value.toPrecision(6));
}
