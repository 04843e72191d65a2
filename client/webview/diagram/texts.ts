import type { Capacitor } from '../../../server/src/network/feeder.js';
import type { NetworkDevice } from '../model/topology.js';
import { shortened, signed } from '../ui/format.js';

/** The ways to label branches that stand side by side, from the fullest to the shortest. */
export function bankTexts(names: string[], taps: Record<string, number>): string[] {
  const positions = names.map((name) => (Object.hasOwn(taps, name) ? signed(taps[name]) : ''));
  const each = names.map((name, at) => [shortened(name, 14), positions[at]].filter(Boolean).join(': '));
  const bare = positions.filter(Boolean).join(' ');
  return [...new Set([each.join('\n'), bare, bare.replaceAll(' ', '\n')])].filter(Boolean);
}

/** The same for a device. A capacitor's label says how much of it is switched in. */
export function deviceTexts({ kind, element }: NetworkDevice, positions: Record<string, number>): string[] {
  const name = shortened(element.name, 14);
  if (kind !== 'capacitor') return [name];
  const { steps, on } = element as Capacitor;
  const position = Object.hasOwn(positions, element.name) ? positions[element.name] : on;
  const state = steps > 1 ? `${position} of ${steps}` : position > 0 ? 'on' : 'off';
  return [`${name}: ${state}`, state];
}
