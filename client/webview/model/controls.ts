import { tapChangerOf, type Capacitor } from '../../../server/src/network/feeder.js';
import type { Settings } from '../../../server/src/engine/core/result.js';
import type { Network, Target } from './topology.js';

export { positionOf } from '../../../server/src/present/controls.js';

/** A device with whole-numbered positions. */
export interface Control {
  /** Its field of the settings. */
  kind: 'taps' | 'capacitors';
  name: string;
  target: Target;
  /** Its bus, or its two. */
  buses: string[];
  /** Where the text names them. */
  phases?: string;
  low: number;
  high: number;
  present: number;
  fixed: boolean;
}

/** Those in service, in the order of the text. */
export function controlsOf({ buses, links, devices }: Network): Control[] {
  const controls: Control[] = [];
  links.forEach(({ branch, inService }, index) => {
    const changer = tapChangerOf(branch);
    if (!changer || !inService) return;
    const { low, high, tap: present, fixed = false } = changer;
    const target: Target = { list: 'links', index };
    controls.push({
      kind: 'taps',
      name: branch.name,
      target,
      buses: [branch.from, branch.to],
      phases: branch.phases,
      low,
      high,
      present,
      fixed,
    });
  });
  devices.forEach(({ kind, element, bus }, index) => {
    if (kind !== 'capacitor' || !buses[bus].supplied) return;
    const { name, phases, steps: high, on: present, fixed = false } = element as Capacitor;
    const target: Target = { list: 'devices', index };
    controls.push({ kind: 'capacitors', name, target, buses: [element.bus], phases, low: 0, high, present, fixed });
  });
  return controls;
}

/** Settings with every control at the position that `pick` gives it. */
export function settingsWith(controls: readonly Control[], pick: (control: Control) => number): Settings {
  const positions = (kind: Control['kind']): Record<string, number> =>
    Object.fromEntries(controls.filter((it) => it.kind === kind).map((control) => [control.name, pick(control)]));
  return { taps: positions('taps'), capacitors: positions('capacitors') };
}
