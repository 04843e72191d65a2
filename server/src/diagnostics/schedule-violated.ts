// What settings can break besides voltages and ratings: move budgets, and what an inverter or its store can give.
import { moveLimitOn } from '../engine/core/controls.js';
import { availableKw, invertersOf, type Inverter } from '../engine/core/inverters.js';
import type { Period } from '../engine/core/result.js';
import { storeFaultOf } from '../engine/core/stores.js';
import { TYPED_SETTING_TOLERANCE } from '../engine/core/tolerances.js';
import { tapChangerOf, type Battery, type Feeder, type Pv } from '../network/feeder.js';
import type { Diagnostic } from './diagnostic.js';
import { movesViolated } from './limit-violated.js';
import { inPeriod, placeOf } from './phrases.js';

type Schedule = readonly Pick<Period, 'taps' | 'dispatch'>[];

/** One warning for each device, about the first thing that it breaks. */
export function scheduleViolated(feeder: Feeder, periods: Schedule): Diagnostic[] {
  const inverterFaults = invertersOf(feeder, 1).flatMap((inverter): Diagnostic[] => {
    const { name, element } = inverter;
    const fault =
      sizeFault(feeder, element, periods) ??
      (inverter.kind === 'pv' ? sunFault(feeder, inverter, periods) : storeFault(feeder, inverter.element, periods));
    if (!fault) return [];
    return [{ severity: 'warning', code: 'limit-violated', message: `${name} ${fault}.`, ...placeOf(element) }];
  });
  return [...budgetsViolated(feeder, periods), ...inverterFaults];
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
    if (kva > (1 + TYPED_SETTING_TOLERANCE) * sizeKva)
      return `carries ${figure(kva)} kVA${inPeriod(feeder, t)}, over its size of ${figure(sizeKva)} kVA`;
  }
  return undefined;
}

function sunFault(feeder: Feeder, pv: Inverter, periods: Schedule): string | undefined {
  const slack = TYPED_SETTING_TOLERANCE * pv.element.sizeKva;
  for (const [t, { dispatch }] of periods.entries()) {
    const [{ pKw }, offered] = [dispatch[pv.name], availableKw(pv, t)];
    if (pKw < -slack || pKw > offered + slack)
      return `gives ${figure(pKw)} kW${inPeriod(feeder, t)}, but the sun allows from 0 to ${figure(offered)} kW`;
  }
  return undefined;
}

function storeFault(feeder: Feeder, battery: Battery, periods: Schedule): string | undefined {
  const powersKw = periods.map(({ dispatch }) => dispatch[battery.name].pKw);
  const fault = storeFaultOf(battery, feeder.horizon.hours, powersKw);
  if (!fault) return undefined;
  if (fault.kind !== 'depleted')
    return `${fault.kind === 'empty' ? 'runs empty' : 'overfills'}${inPeriod(feeder, fault.period)}`;
  const first = figure(battery.soc * battery.energyKwh);
  return `ends with ${figure(fault.storedKwh)} kWh, but may not end emptier than the ${first} kWh that it began with`;
}

function figure(value: number): number {
  return Number(value.toPrecision(6));
}
