// The controllable devices, and their settings as arrays.
import { SettingError } from '../../balanced/flow/settings.js';
import { moveLimitOn } from '../../balanced/controls.js';
import { tapChangerOf, type Branch, type Feeder } from '../../../network/feeder.js';
import type { Settings } from '../../core/result.js';
import { reactiveRoom } from '../../balanced/snapshot.js';
import type { Circuit, Control, Inverter, Setpoint } from './circuit.js';

export function controlsOf(feeder: Feeder, inService: readonly Branch[]): Control[] {
  const taps = inService.flatMap((element): Control[] => {
    const changer = tapChangerOf(element);
    if (!changer) return [];
    const { name } = element;
    const { low: first, high: last, tap: present, fixed } = changer;
    const maxMoves = moveLimitOn(feeder, name)?.moves ?? Infinity;
    const reach = fixed ? 0 : maxMoves;
    const [low, high] = [Math.max(first, present - reach), Math.min(last, present + reach)];
    return [{ kind: 'tap', name, element, present, first, last, low, high, maxMoves }];
  });
  const capacitors = feeder.capacitors.map((element): Control => {
    const { name, on: present, steps: last, fixed } = element;
    const [low, high] = fixed ? [present, present] : [0, last];
    return { kind: 'capacitor', name, element, present, first: 0, last, low, high };
  });
  return [...taps, ...capacitors];
}

export function invertersOf({ pvs, batteries }: Feeder): Inverter[] {
  return [
    ...pvs.map((element): Inverter => ({ kind: 'pv', name: element.name, element })),
    ...batteries.map((element): Inverter => ({ kind: 'battery', name: element.name, element })),
  ];
}

/** What the sun offers each inverter in a period, counted from 0. A battery has 0. */
export function availableKw({ feeder, inverters }: Circuit, period: number): Float64Array {
  const scales = new Map<string | undefined, number>(feeder.profiles.map(({ name, values }) => [name, values[period]]));
  return Float64Array.from(inverters, ({ kind, element }) =>
    kind === 'pv' ? element.pKw * (scales.get(element.profile) ?? 1) : 0,
  );
}

export function presentSetpoint(circuit: Circuit, period: number): Setpoint {
  const available = availableKw(circuit, period);
  const qKvar = Float64Array.from(circuit.inverters, ({ element }) => element.outputKvar ?? 0);
  const pKw = Float64Array.from(circuit.inverters, ({ kind, element: { sizeKva, outputKw } }, g) => {
    if (kind === 'battery') return outputKw ?? 0;
    return Math.min(available[g], reactiveRoom(sizeKva, qKvar[g]), outputKw ?? Infinity);
  });
  return { positions: Float64Array.from(circuit.controls, ({ present }) => present), pKw, qKvar };
}

/** The present settings, with those that are given in their place. */
export function setpointOf(circuit: Circuit, period: number, settings: Settings): Setpoint {
  const setpoint = presentSetpoint(circuit, period);
  for (const [kind, positions = {}] of [['tap', settings.taps] as const, ['capacitor', settings.capacitors] as const]) {
    for (const [name, position] of Object.entries(positions)) {
      setpoint.positions[controlFor(circuit.controls, kind, name, position)] = position;
    }
  }
  for (const [name, { pKw, qKvar }] of Object.entries(settings.dispatch ?? {})) {
    const g = circuit.inverters.findIndex((inverter) => inverter.name === name);
    if (g < 0) throw new SettingError(`There is no PV or battery named ${name}.`);
    if (!Number.isFinite(pKw + qKvar)) throw new SettingError(`${name} needs numbers for pKw and qKvar.`);
    setpoint.pKw[g] = pKw;
    setpoint.qKvar[g] = qKvar;
  }
  return setpoint;
}

function controlFor(controls: readonly Control[], kind: Control['kind'], name: string, position: number): number {
  const c = controls.findIndex((control) => control.kind === kind && control.name === name);
  if (c < 0) throw new SettingError(`There is no ${kind === 'tap' ? 'tap changer in service' : kind} named ${name}.`);
  const { first, last } = controls[c];
  if (Number.isInteger(position) && position >= first && position <= last) return c;
  throw new SettingError(`${name} has no position ${position}: it takes whole numbers from ${first} to ${last}.`);
}
