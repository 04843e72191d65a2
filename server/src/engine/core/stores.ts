// The energy in the batteries.
import type { Battery, Feeder } from '../../network/feeder.js';
import type { Devices } from './controls.js';
import type { Setpoint } from './setpoint.js';
import { STORE_TOLERANCE, TYPED_SETTING_TOLERANCE } from './tolerances.js';

export type StoreFault = { kind: 'empty' | 'overfull'; period: number } | { kind: 'depleted'; storedKwh: number };

/** The power that leaves a battery's store while it gives `power` to the feeder. */
export function drawnFromStore({ efficiency }: Battery, power: number): number {
  return power > 0 ? power / efficiency : power * efficiency;
}

/** The stored energy at the end of each period, in kWh, where the battery gives these kW. */
export function storeLevels(battery: Battery, hours: number, powersKw: readonly number[]): number[] {
  let stored = battery.soc * battery.energyKwh;
  return powersKw.map((kw) => (stored -= hours * drawnFromStore(battery, kw)));
}

/**
 * The first way in which a battery runs empty, overfills, or ends emptier than it began. The default tolerance suits
 * settings that a person has rounded.
 */
export function storeFaultOf(
  battery: Battery,
  hours: number,
  powersKw: readonly number[],
  toleranceKwh = TYPED_SETTING_TOLERANCE * battery.energyKwh,
): StoreFault | undefined {
  const { energyKwh, soc } = battery;
  const levels = storeLevels(battery, hours, powersKw);
  const period = levels.findIndex((stored) => stored < -toleranceKwh || stored > energyKwh + toleranceKwh);
  if (period >= 0) return { kind: levels[period] < 0 ? 'empty' : 'overfull', period };
  const storedKwh = levels[levels.length - 1];
  return storedKwh < soc * energyKwh - toleranceKwh ? { kind: 'depleted', storedKwh } : undefined;
}

/** The reader has checked the stores of the fixed batteries. */
export function keepsStores({ inverters, feeder, baseKva }: Devices, schedule: readonly Setpoint[]): boolean {
  return inverters.every((inverter, g) => {
    if (inverter.kind !== 'battery' || inverter.element.fixed) return true;
    const powersKw = schedule.map(({ p }) => p[g] * baseKva);
    return !storeFaultOf(inverter.element, feeder.horizon.hours, powersKw, STORE_TOLERANCE * baseKva);
  });
}

/** Whether each battery may stay at its present output for the whole horizon. */
export function presentKeepsStores({ batteries, horizon: { periods, hours } }: Feeder): boolean {
  return batteries.every((battery) => !storeFaultOf(battery, periods * hours, [battery.outputKw ?? 0]));
}
