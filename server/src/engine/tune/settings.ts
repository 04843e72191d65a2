// Between the controls that the search works on and the settings that a result gives.
import { CAPCONTROL_DEFAULTS, type CapControl } from '../../network/devices/capcontrol.js';
import { REGCONTROL_DEFAULTS, type RegControl } from '../../network/devices/regcontrol.js';
import { sensesVoltage } from '../../network/sensing.js';
import type { Plant } from './plant.js';
import type { CapacitorSettings, ControlSettings, RegulatorSettings } from './result.js';
import { isRegulator, type Setting } from './stations.js';

/** In the order of the file. */
export function settingsByName(plant: Plant, settings: readonly Setting[]): Record<string, ControlSettings> {
  const { stations, real, evaluator } = plant;
  const entries = evaluator.devices.controlsAsWritten.flatMap((c): [string, ControlSettings][] => {
    const j = stations.findIndex(({ index, isTuned }) => isTuned && index === c);
    if (j < 0) return [];
    const [{ control: first, isProposed: proposed }, setting] = [stations[j], settings[j]];
    const ptRatio = Number(real.stationRules[j].ptRatio.toPrecision(10));
    const own = isRegulator(setting)
      ? regulatorSettings(setting, isRegulator(first) && first.ctAmps !== undefined, proposed, ptRatio)
      : capacitorSettings(setting, proposed, ptRatio);
    return [
      [setting.device, Object.fromEntries(Object.entries(own).filter(([, it]) => it !== undefined)) as typeof own],
    ];
  });
  return Object.fromEntries(entries);
}

function regulatorSettings(control: RegControl, hasCt: boolean, proposed: boolean, ptRatio: number): RegulatorSettings {
  const { setpointVolts, bandVolts, rVolts = 0, xVolts = 0, zVolts, end = 'to' } = control;
  const { reverseSetpointVolts, reverseRVolts, reverseXVolts } = control;
  const isCompensated = hasCt || [rVolts, xVolts, reverseRVolts, reverseXVolts].some(Boolean);
  return {
    ...{ kind: 'regulator', proposed, setpointVolts, bandVolts },
    ...(zVolts === undefined ? control.bus === undefined && { rVolts, xVolts } : { zVolts }),
    reverseSetpointVolts,
    ...(isCompensated && { reverseRVolts, reverseXVolts, ctAmps: control.ctAmps }),
    ...{ delaySeconds: control.delaySeconds ?? REGCONTROL_DEFAULTS.delaySeconds, ptRatio, end },
  };
}

function capacitorSettings(control: CapControl, proposed: boolean, ptRatio: number): CapacitorSettings {
  const { mode, on, off, delaySeconds, offDelaySeconds } = control;
  return {
    ...{ kind: 'capacitor', proposed, mode, on, off },
    delaySeconds: delaySeconds ?? CAPCONTROL_DEFAULTS.delaySeconds,
    offDelaySeconds: offDelaySeconds ?? CAPCONTROL_DEFAULTS.offDelaySeconds,
    ptRatio: sensesVoltage(control) ? ptRatio : undefined,
  };
}
