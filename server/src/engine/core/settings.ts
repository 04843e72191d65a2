// Between settings under the user's names and a setpoint.
import type { Control, Devices } from './controls.js';
import type { Dispatch, Settings } from './result.js';
import { copySetpoint, type Setpoint } from './setpoint.js';

/** Settings that name no device, or a position that the device does not have. */
export class SettingError extends RangeError {
  override name = 'SettingError';
}

/** `base`, with the settings that are given in place of its own. */
export function withSettings(devices: Devices, base: Setpoint, settings: Settings): Setpoint {
  const { taps = {}, capacitors = {}, dispatch = {}, sources = {} } = settings;
  const setpoint = copySetpoint(base);
  for (const [name, position] of Object.entries(taps)) setPosition(devices, setpoint, 'tap', name, position);
  for (const [name, steps] of Object.entries(capacitors)) setPosition(devices, setpoint, 'capacitor', name, steps);
  for (const [name, { pKw, qKvar }] of Object.entries(dispatch)) {
    const g = devices.inverters.findIndex((inverter) => inverter.name === name);
    if (g < 0) throw new SettingError(`There is no PV, battery or generator named ${name}.`);
    if (!Number.isFinite(pKw + qKvar)) throw new SettingError(`${name} needs numbers for pKw and qKvar.`);
    setpoint.p[g] = pKw / devices.baseKva;
    setpoint.q[g] = qKvar / devices.baseKva;
  }
  for (const [bus, voltagePu] of Object.entries(sources)) {
    const s = devices.adjustableSources.findIndex(({ element }) => element.bus === bus);
    if (s < 0) throw new SettingError(`There is no source with a range of voltages at bus ${bus}.`);
    if (!(voltagePu > 0 && voltagePu < Infinity)) throw new SettingError(`Source ${bus} needs a voltage above 0 pu.`);
    setpoint.voltages[s] = voltagePu;
  }
  return setpoint;
}

/** In the order of the file. */
export function positionsByName(
  { controls, controlsAsWritten }: Devices,
  positions: ArrayLike<number>,
  kind: Control['kind'],
): Record<string, number> {
  const ofKind = controlsAsWritten.filter((c) => controls[c].kind === kind);
  // Adding 0 turns the -0 that rounding can leave into 0.
  return Object.fromEntries(ofKind.map((c) => [controls[c].name, positions[c] + 0]));
}

export function dispatchByName({ inverters, baseKva }: Devices, { p, q }: Setpoint): Record<string, Dispatch> {
  return Object.fromEntries(inverters.map(({ name }, g) => [name, { pKw: p[g] * baseKva, qKvar: q[g] * baseKva }]));
}

function setPosition({ controls }: Devices, setpoint: Setpoint, kind: Control['kind'], name: string, at: number): void {
  const c = controls.findIndex((control) => control.kind === kind && control.name === name);
  if (c < 0) throw new SettingError(`There is no ${kind === 'tap' ? 'tap changer in service' : kind} named ${name}.`);
  const { first, last } = controls[c];
  if (!Number.isInteger(at) || at < first || at > last) {
    throw new SettingError(`${name} has no position ${at}: it takes whole numbers from ${first} to ${last}.`);
  }
  setpoint.positions[c] = at;
}
