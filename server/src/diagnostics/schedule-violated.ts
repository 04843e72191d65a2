// What settings can break besides voltages and ratings: budgets of steps, and what an inverter, its store or a source can give.
import { moveLimitOn } from '../engine/core/controls.js';
import { availableKw, invertersOf, varsAtPowerFactor, type Inverter } from '../engine/core/inverters.js';
import type { Dispatch, Period } from '../engine/core/result.js';
import { storeFaultOf } from '../engine/core/stores.js';
import { TYPED_SETTING_TOLERANCE } from '../engine/core/tolerances.js';
import { tapChangerOf, type Battery, type Feeder } from '../network/feeder.js';
import type { Diagnostic } from './diagnostic.js';
import { movesViolated } from './limit-violated.js';
import { inPeriod, placeOf } from './phrases.js';

type Schedule = readonly Pick<Period, 'taps' | 'capacitors' | 'dispatch' | 'sources'>[];

/** One warning for each device, about the first thing that it breaks. */
export function scheduleViolated(feeder: Feeder, periods: Schedule): Diagnostic[] {
  const inverterFaults = invertersOf(feeder, 1).flatMap((inverter): Diagnostic[] => {
    const { name, element } = inverter;
    const fault =
      sizeFault(feeder, inverter, periods) ??
      (inverter.kind === 'pv' ? sunFault(feeder, inverter, periods) : undefined) ??
      (inverter.kind === 'battery' ? storeFault(feeder, inverter.element, periods) : undefined) ??
      capabilityFault(feeder, inverter, periods);
    if (!fault) return [];
    return [{ severity: 'warning', code: 'limit-violated', message: `${name} ${fault}.`, ...placeOf(element) }];
  });
  return [...budgetsViolated(feeder, periods), ...inverterFaults, ...sourcesViolated(feeder, periods)];
}

export function budgetsViolated(feeder: Feeder, periods: Schedule): Diagnostic[] {
  const devices = [
    ...feeder.branches.map((branch) => ({
      kind: 'tap' as const,
      name: branch.name,
      present: tapChangerOf(branch)?.tap,
    })),
    ...feeder.capacitors.map(({ name, on }) => ({ kind: 'capacitor' as const, name, present: on })),
  ];
  return devices.flatMap(({ kind, name, present }) => {
    const field = kind === 'tap' ? 'taps' : 'capacitors';
    const limit =
      present !== undefined && Object.hasOwn(periods[0][field], name) && moveLimitOn(feeder, { kind, name });
    if (!limit) return [];
    const positions = [present, ...periods.map((period) => period[field][name])];
    const moves = periods.reduce((sum, _, t) => sum + Math.abs(positions[t + 1] - positions[t]), 0);
    return moves > limit.moves ? [movesViolated(limit, name, moves, kind === 'tap' ? 'move' : 'switching')] : [];
  });
}

function sourcesViolated(feeder: Feeder, periods: Schedule): Diagnostic[] {
  return feeder.sources.flatMap((source): Diagnostic[] => {
    const { bus, voltageRange: range } = source;
    if (!range) return [];
    const voltages = periods.map(({ sources }) => sources?.[bus] ?? source.voltagePu);
    const t = voltages.findIndex((pu) => pu < range.lowPu || pu > range.highPu);
    if (t < 0) return [];
    const message = `Source ${bus} is at ${figure(voltages[t])} pu${inPeriod(feeder, t)}, outside its range of ${range.lowPu}..${range.highPu} pu.`;
    return [{ severity: 'warning', code: 'limit-violated', message, ...placeOf(source) }];
  });
}

/** A fixed device keeps its present setting, whatever its limits are. */
function capabilityFault(feeder: Feeder, inverter: Inverter, periods: Schedule): string | undefined {
  const { fixed, powerRange: power, varRange: vars } = inverter.element;
  const slack = TYPED_SETTING_TOLERANCE * inverter.size;
  const faultIn = ({ pKw, qKvar }: Dispatch, t: number): string | undefined => {
    const outside = (value: number, low: number, high: number, unit: string): string | undefined =>
      value < low - slack || value > high + slack
        ? `gives ${figure(value)} ${unit}${inPeriod(feeder, t)}, outside its range of ${figure(low)}..${figure(high)} ${unit}`
        : undefined;
    const scale = inverter.kind === 'generator' ? (inverter.profile?.[t] ?? 1) : 1;
    const sun = inverter.kind === 'pv' ? availableKw(inverter, t) : Infinity;
    const ofPower = power && outside(pKw, Math.min(scale * power.lowKw, sun), scale * power.highKw, 'kW');
    const fault = ofPower ?? (vars && outside(qKvar, vars.lowKvar, vars.highKvar, 'kvar'));
    if (fault || !(Math.abs(qKvar) > varsAtPowerFactor(inverter, pKw) + slack)) return fault;
    const factor = (Math.abs(pKw) / Math.hypot(pKw, qKvar)).toFixed(3);
    return `runs at a power factor of ${factor}${inPeriod(feeder, t)}, below its least`;
  };
  return fixed ? undefined : periods.map(({ dispatch }, t) => faultIn(dispatch[inverter.name], t)).find(Boolean);
}

function sizeFault(
  feeder: Feeder,
  { name, element: { sizeKva = Infinity } }: Inverter,
  periods: Schedule,
): string | undefined {
  for (const [t, { dispatch }] of periods.entries()) {
    const kva = Math.hypot(dispatch[name].pKw, dispatch[name].qKvar);
    if (kva > (1 + TYPED_SETTING_TOLERANCE) * sizeKva)
      return `carries ${figure(kva)} kVA${inPeriod(feeder, t)}, over its size of ${figure(sizeKva)} kVA`;
  }
  return undefined;
}

function sunFault(feeder: Feeder, pv: Inverter, periods: Schedule): string | undefined {
  const slack = TYPED_SETTING_TOLERANCE * pv.size;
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
