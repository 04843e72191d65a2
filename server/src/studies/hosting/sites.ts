// The places at which the newcomer is tried.
import type { Site } from '../../engine/hosting/question.js';
import type { Feeder } from '../../network/feeder.js';
import { traceSupply } from '../../network/supply.js';
import { reachBuses, type ReachedBus } from '../../network/topology.js';
import { OptionError } from '../options.js';
import type { HostingOptions } from './types.js';

const LOW_VOLTAGE_KV = 1;

export interface NamedSite {
  /** Its key in the result. */
  name: string;
  site: Site;
  /** Sites with the same voltage and phases, close in this list, take about the same. */
  kin: string;
}

type Wish = [name: string, bus: ReachedBus, phases: string | undefined];

/** Depth first from the sources, or in the order of `at`. */
export function sitesOf(feeder: Feeder, { at, primary, phases }: HostingOptions): NamedSite[] {
  const buses = reachBuses(feeder);
  const isUnbalanced = feeder.system === 'unbalanced';
  if (phases && !isUnbalanced) throw new OptionError('This feeder is not unbalanced, so it has no phases.', 'phases');
  const floating = new Set(
    isUnbalanced ? traceSupply(feeder).buses.flatMap((it) => (it.ungrounded === undefined ? [] : it.name)) : [],
  );
  const faultOf = ([, bus, wanted]: Wish): string | undefined => {
    const lacking = [...(wanted ?? '')].filter((phase) => !bus.phases?.includes(phase));
    if (lacking.length > 0 && !bus.phases) return `This feeder is not unbalanced, so bus ${bus.name} has no phases.`;
    if (lacking.length > 0) return `Bus ${bus.name} has no phase ${lacking.join(' or ')}. It has only ${bus.phases}.`;
    if (floating.has(bus.name) && (wanted ?? bus.phases)?.length === 1)
      return `Bus ${bus.name} is not grounded, so the newcomer needs two or three of its phases.`;
    return primary && bus.baseKv <= LOW_VOLTAGE_KV ? `Bus ${bus.name} is not above ${LOW_VOLTAGE_KV} kV.` : undefined;
  };
  const byName = new Map(buses.map((bus) => [bus.name, bus]));
  const wishes = at?.length
    ? at.map((text) => wishFor(feeder, byName, text, phases))
    : buses.map((bus): Wish => [bus.name, bus, phases]).filter((wish) => wish[1].parent >= 0 && !faultOf(wish));
  const sites = new Map<string, NamedSite>();
  for (const wish of wishes) {
    const [name, bus, wanted] = wish;
    const fault = faultOf(wish);
    if (fault) throw new OptionError(fault, 'at');
    const used = wanted ?? bus.phases;
    const site: Site = { bus: bus.name, ...(used && { phases: used }) };
    if (floating.has(bus.name)) site.connection = 'delta';
    sites.set(name, { name, site, kin: `${bus.baseKv} ${used}` });
  }
  if (at?.length === 0) throw new OptionError('It names no bus.', 'at');
  if (sites.size === 0 && phases) throw new OptionError(`No bus has the phases ${phases}.`, 'phases');
  if (sites.size === 0 && primary) throw new OptionError(`No bus is above ${LOW_VOLTAGE_KV} kV.`, 'primary');
  return [...sites.values()];
}

function wishFor(feeder: Feeder, byName: Map<string, ReachedBus>, text: string, phases: string | undefined): Wish {
  // OpenDSS ignores letter case, so its users do.
  const find = (name: string): ReachedBus | undefined => {
    const alike = byName.has(name)
      ? [name]
      : [...byName.keys()].filter((it) => it.toLowerCase() === name.toLowerCase());
    return alike.length === 1 ? byName.get(alike[0]) : undefined;
  };
  const whole = find(text);
  if (whole) return [whole.name, whole, phases];
  const [, name = text, ending = ''] = /^(.+?)((?:\.[123])+|\.[a-z]+)$/is.exec(text) ?? [];
  const bus = find(name);
  const letters = ending.replace(/\.|\d/g, (part) => ' abc'.charAt(Number(part) || 4)).toLowerCase();
  if (bus) return [`${bus.name}.${letters}`, bus, [...new Set(letters)].join('')];
  const isCutOff = feeder.branches.some(({ from, to }) => from === name || to === name);
  throw new OptionError(isCutOff ? `No source reaches bus ${name}.` : `There is no bus named ${text}.`, 'at');
}
