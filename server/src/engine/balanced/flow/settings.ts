import type { Settings } from '../../core/result.js';
import { presentSetpoint, type Setpoint, type Snapshot } from '../snapshot.js';
import type { Control, Tree } from '../tree.js';

/** Settings that name no device, or a position that the device does not have. */
export class SettingError extends RangeError {
  override name = 'SettingError';
}

/** The present settings, with those that are given in their place. */
export function setpointOf(snapshot: Snapshot, { taps = {}, capacitors = {}, dispatch = {} }: Settings): Setpoint {
  const { tree } = snapshot;
  const setpoint = presentSetpoint(snapshot);
  for (const [name, position] of Object.entries(taps)) setPosition(tree, setpoint, 'tap', name, position);
  for (const [name, position] of Object.entries(capacitors)) setPosition(tree, setpoint, 'capacitor', name, position);
  for (const [name, { pKw, qKvar }] of Object.entries(dispatch)) {
    const g = tree.inverters.findIndex((inverter) => inverter.name === name);
    if (g < 0) throw new SettingError(`There is no PV or battery named ${name}.`);
    if (!Number.isFinite(pKw + qKvar)) throw new SettingError(`${name} needs numbers for pKw and qKvar.`);
    setpoint.p[g] = pKw / tree.baseKva;
    setpoint.q[g] = qKvar / tree.baseKva;
  }
  return setpoint;
}

function setPosition(tree: Tree, setpoint: Setpoint, kind: Control['kind'], name: string, position: number): void {
  const c = tree.controls.findIndex((control) => control.kind === kind && control.name === name);
  if (c < 0) throw new SettingError(`There is no ${kind === 'tap' ? 'tap changer in service' : kind} named ${name}.`);
  const { first, values } = tree.controls[c];
  const last = first + values.length - 1;
  if (!Number.isInteger(position) || position < first || position > last) {
    throw new SettingError(`${name} has no position ${position}: it takes whole numbers from ${first} to ${last}.`);
  }
  setpoint.positions[c] = position;
}
