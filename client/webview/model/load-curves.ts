import { availableKw, invertersOf } from '../../../server/src/engine/core/inverters.js';
import type { Feeder } from '../../../server/src/network/feeder.js';
import type { Network } from './topology.js';

/** For each period, what the supplied loads draw at their nominal voltage, and what the sun offers the PV, in kW. */
export function loadCurvesOf(feeder: Feeder, { buses, indexOf }: Network): { load: number[]; sun?: number[] } {
  const isSupplied = ({ bus }: { bus: string }): boolean => buses[indexOf.get(bus) ?? -1]?.supplied ?? false;
  const kwByProfile = new Map<string | undefined, number>();
  for (const { profile, pKw } of feeder.loads.filter(isSupplied))
    kwByProfile.set(profile, (kwByProfile.get(profile) ?? 0) + pKw);
  const valuesOf = new Map<string | undefined, number[]>(feeder.profiles.map(({ name, values }) => [name, values]));
  const groups = [...kwByProfile].map(([profile, kw]) => ({ kw, values: valuesOf.get(profile) }));
  const pvs = invertersOf(feeder, 1).filter(({ kind, element }) => kind === 'pv' && isSupplied(element));
  const series = (total: (period: number) => number): number[] =>
    Array.from({ length: feeder.horizon.periods }, (_, period) => total(period));
  return {
    load: series((t) => groups.reduce((sum, { kw, values }) => sum + kw * (values?.[t] ?? 1), 0)),
    ...(pvs.length > 0 && { sun: series((t) => pvs.reduce((sum, pv) => sum + availableKw(pv, t), 0)) }),
  };
}
