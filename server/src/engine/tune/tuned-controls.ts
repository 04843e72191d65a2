// A result's settings as the feeder's own controls.
import type { CapControl } from '../../network/devices/capcontrol.js';
import type { RegControl } from '../../network/devices/regcontrol.js';
import type { Branch, Capacitor, Feeder } from '../../network/feeder.js';
import type { CapacitorSettings, ControlSettings, RegulatorSettings } from './result.js';

export type TunedControl =
  | { kind: 'regulator'; device: Branch; settings: RegulatorSettings; today?: RegControl; tuned: RegControl }
  | { kind: 'capacitor'; device: Capacitor; settings: CapacitorSettings; today?: CapControl; tuned: CapControl };

/** In the order of the file. */
export function tunedControls(feeder: Feeder, controls: Record<string, ControlSettings>): TunedControl[] {
  const { branches, capacitors, regControls = [], capControls = [] } = feeder;
  const byName = new Map(Object.entries(controls));
  return [
    ...branches.flatMap((device): TunedControl | [] => {
      const settings = byName.get(device.name);
      if (settings?.kind !== 'regulator') return [];
      const { kind, proposed, ptRatio, end, ...values } = settings;
      const today = regControls.find((control) => control.device === device.name);
      const tuned = { ...today, device: device.name, ...values, ...(end === 'from' && { end }) };
      return { kind, device, settings, today, tuned };
    }),
    ...capacitors.flatMap((device): TunedControl | [] => {
      const settings = byName.get(device.name);
      if (settings?.kind !== 'capacitor') return [];
      const { kind, proposed, ptRatio, ...values } = settings;
      const today = capControls.find((control) => control.device === device.name);
      return { kind, device, settings, today, tuned: { ...today, device: device.name, ...values } };
    }),
  ];
}

export function withTunedControls(feeder: Feeder, controls: Record<string, ControlSettings>): Feeder {
  const all = tunedControls(feeder, controls);
  const merged = <Control extends { device: string }>(today: Control[] = [], tuned: Control[]): Control[] => [
    ...new Map([...today, ...tuned].map((control) => [control.device, control])).values(),
  ];
  return {
    ...feeder,
    regControls: merged(
      feeder.regControls,
      all.flatMap((each) => (each.kind === 'regulator' ? each.tuned : [])),
    ),
    capControls: merged(
      feeder.capControls,
      all.flatMap((each) => (each.kind === 'capacitor' ? each.tuned : [])),
    ),
  };
}
