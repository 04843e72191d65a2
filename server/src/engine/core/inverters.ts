// What PV plants and batteries can give in a period.
import type { Battery, Feeder, Pv } from '../../network/feeder.js';
import type { Devices } from './controls.js';

/** `size` is the radius of its circle of P and Q, in per unit. */
export type Inverter = { name: string; size: number } & (
  { kind: 'pv'; element: Pv; sun: readonly number[] | undefined } | { kind: 'battery'; element: Battery }
);

/** In per unit. Positive is into the feeder. */
export interface InverterRange {
  pLow: number;
  pHigh: number;
  qLow: number;
  qHigh: number;
  presentP: number;
  presentQ: number;
  /** What the sun offers; 0 for a battery. */
  available: number;
}

export function invertersOf({ pvs, batteries, profiles }: Feeder, baseKva: number): Inverter[] {
  const valuesOf = new Map<string | undefined, number[]>(profiles.map(({ name, values }) => [name, values]));
  const common = (element: Pv | Battery): Pick<Inverter, 'name' | 'size'> => ({
    name: element.name,
    size: element.sizeKva / baseKva,
  });
  return [
    ...pvs.map((pv): Inverter => ({ ...common(pv), kind: 'pv', element: pv, sun: valuesOf.get(pv.profile) })),
    ...batteries.map((battery): Inverter => ({ ...common(battery), kind: 'battery', element: battery })),
  ];
}

/** What the sun offers in a period, counted from 0. */
export function availableKw(inverter: Inverter, period: number): number {
  return inverter.kind === 'pv' ? inverter.element.pKw * (inverter.sun?.[period] ?? 1) : 0;
}

export function hasContinuousControls({ inverters }: Pick<Devices, 'inverters'>): boolean {
  return inverters.some((inverter) => !inverter.element.fixed && inverter.size > 0);
}

/** What an inverter's circle leaves for one kind of power beside so much of the other. */
export function reactiveRoom(size: number, p: number): number {
  return Math.sqrt(Math.max(0, size * size - p * p));
}

export function inverterRanges(devices: Devices, period: number): InverterRange[] {
  return devices.inverters.map((inverter) => rangeOf(devices, inverter, period));
}

function rangeOf({ baseKva, feeder }: Devices, inverter: Inverter, period: number): InverterRange {
  const { element, size } = inverter;
  const available = availableKw(inverter, period) / baseKva;
  const writtenQ = (element.outputKvar ?? 0) / baseKva;
  const presentP =
    inverter.kind === 'pv'
      ? Math.min(available, reactiveRoom(size, writtenQ), (element.outputKw ?? Infinity) / baseKva)
      : (element.outputKw ?? 0) / baseKva;
  // Rounding can leave a setting a hair outside its circle, where no bound would count it.
  const presentQ = Math.sign(writtenQ) * Math.min(Math.abs(writtenQ), reactiveRoom(size, presentP));
  const present = { presentP, presentQ, available };
  if (element.fixed) return { pLow: presentP, pHigh: presentP, qLow: presentQ, qHigh: presentQ, ...present };
  if (inverter.kind === 'pv')
    return { pLow: 0, pHigh: Math.min(available, size), qLow: -size, qHigh: size, ...present };

  // What the store allows in any one period. With a single period, that is all that it asks.
  const { energyKwh, soc, efficiency } = inverter.element;
  const { periods, hours } = feeder.horizon;
  const full = energyKwh / baseKva / hours;
  const [canTake, canGive] = periods === 1 ? [full * (1 - soc), 0] : [full, full];
  const pLow = -Math.min(size, canTake / efficiency);
  return { pLow, pHigh: Math.min(size, canGive * efficiency), qLow: -size, qHigh: size, ...present };
}
