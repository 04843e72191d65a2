// Other tools list every bus. A feeder states only what its branches do not imply.
import { keepDevices } from '../../network/devices/list.js';
import type { Place } from '../../network/place.js';
import type { Bus, Device, Feeder, VoltageLimit } from '../../network/feeder.js';
import { reachBuses } from '../../network/topology.js';
import type { ImportLog } from './log.js';

export interface ListedBus {
  name: string;
  place: Place;
  baseKv: number;
  label?: string;
  x?: number;
  y?: number;
  lowPu?: number;
  highPu?: number;
}

/** What MATPOWER and pandapower write for a bus without limits. */
const NO_LIMIT = { lowPu: 0, highPu: 2 };

/** Drops what no source supplies, then adds the `bus` statements and the limits. Gives the buses' labels. */
export function settleBuses(feeder: Feeder, listed: readonly ListedBus[], log: ImportLog): Map<string, string> {
  if (feeder.sources.length === 0) return new Map();
  const supplied = new Set(reachBuses(feeder).map(({ name }) => name));
  dropUnsupplied(feeder, supplied, log);
  const live = listed.filter((bus) => supplied.has(bus.name));
  for (const bus of listed) if (!supplied.has(bus.name)) log.leaveOut('bus[es] that no source supplies', bus);

  const levels = new Map(live.map(({ name, baseKv }) => [name, baseKv]));
  const offNominal = new Set<string>();
  for (const branch of feeder.branches) {
    if (branch.kind !== 'transformer') continue;
    if (levels.get(branch.from) !== branch.primaryKv) offNominal.add(branch.from);
    if (levels.get(branch.to) !== branch.secondaryKv) offNominal.add(branch.to);
  }
  feeder.buses = live
    .filter(({ name, x, label }) => offNominal.has(name) || x !== undefined || label)
    .map(({ name, place, x, y, baseKv }): Bus => ({ name, place, x, y, ...(offNominal.has(name) && { baseKv }) }));
  const sources = new Set(feeder.sources.map(({ bus }) => bus));
  feeder.voltageLimits = limitsOf(
    live.filter(({ name }) => !sources.has(name)),
    log,
  );
  return new Map(live.flatMap(({ name, label }) => (label ? [[name, label]] : [])));
}

function dropUnsupplied(feeder: Feeder, supplied: ReadonlySet<string>, log: ImportLog): void {
  feeder.branches = feeder.branches.filter((branch) => {
    if (supplied.has(branch.from) || supplied.has(branch.to)) return true;
    log.leaveOut('branch[es] that no source supplies', branch);
    return false;
  });
  const isSupplied = (device: Device): boolean => {
    if (supplied.has(device.bus)) return true;
    log.warn('load[s] or other device[s] without supply', device, 'Left out, since no power flows there.');
    return false;
  };
  keepDevices(feeder, isSupplied);
}

/** The commonest band holds for all buses, if all have one. The others name theirs. */
export function limitsOf(buses: readonly Omit<ListedBus, 'baseKv'>[], log: ImportLog): VoltageLimit[] {
  const bands = new Map<string, VoltageLimit & { at: string[] }>();
  let limited = 0;
  for (const bus of buses) {
    const { name, place, lowPu = NO_LIMIT.lowPu, highPu = NO_LIMIT.highPu } = bus;
    if (lowPu <= NO_LIMIT.lowPu && (highPu >= NO_LIMIT.highPu || highPu === 0)) continue;
    if (!(lowPu < highPu)) {
      log.dropLimit('bus[es] whose lower voltage limit is not below the upper', bus, 'These limits are left out.');
      continue;
    }
    const key = `${lowPu} ${highPu}`;
    const band = bands.get(key) ?? {
      lowPu: Math.max(lowPu, 0),
      highPu: Math.min(highPu, NO_LIMIT.highPu),
      at: [],
      place,
    };
    bands.set(key, band);
    band.at.push(name);
    limited++;
  }
  const limits: VoltageLimit[] = [...bands.values()].sort((a, b) => b.at.length - a.at.length);
  if (limited > 0 && limited === buses.length) limits[0].at = 'all';
  return limits;
}
