// The devices whose settings a study chooses, as both power flows see them.
import {
  tapChangerOf,
  type Branch,
  type Capacitor,
  type Feeder,
  type MoveLimit,
  type TapChanger,
} from '../../network/feeder.js';
import { invertersOf, type Inverter } from './inverters.js';

interface Stepped {
  name: string;
  present: number;
  /** The positions that the device has. */
  first: number;
  last: number;
  /** The positions that an answer may use: only the present one, if the device is fixed. */
  low: number;
  high: number;
}

export interface TapControl extends Stepped {
  kind: 'tap';
  element: Branch;
  changer: TapChanger;
  /** The most steps that it may make over the horizon. */
  maxMoves: number;
}

export interface CapacitorControl extends Stepped {
  kind: 'capacitor';
  element: Capacitor;
}

export type Control = TapControl | CapacitorControl;

export interface Devices {
  feeder: Feeder;
  /** The power that is 1 per unit. */
  baseKva: number;
  /** The tap changers in service, then the capacitors. */
  controls: readonly Control[];
  /** The indices of the controls in the order of the file. */
  controlsAsWritten: readonly number[];
  /** The PV plants, then the batteries. */
  inverters: readonly Inverter[];
}

/** `inService` lists the closed branches, in the order in which the power flow wants their tap changers. */
export function controllablesOf(feeder: Feeder, inService: readonly Branch[], baseKva: number): Devices {
  const controls = [
    ...inService.flatMap((branch) => tapControlOf(feeder, branch) ?? []),
    ...feeder.capacitors.map(capacitorControlOf),
  ];
  const indexOf = new Map<Control['element'], number>(controls.map(({ element }, c) => [element, c]));
  const controlsAsWritten = [...feeder.branches, ...feeder.capacitors].flatMap((each) => indexOf.get(each) ?? []);
  return { feeder, baseKva, controls, controlsAsWritten, inverters: invertersOf(feeder, baseKva) };
}

export function moveLimitOn({ moveLimits }: Feeder, name: string): MoveLimit | undefined {
  return moveLimits.findLast((limit) => limit.on?.includes(name)) ?? moveLimits.findLast((limit) => !limit.on);
}

/** How many combinations of positions there are in one period. */
export function countSettings({ controls }: Devices): number {
  return controls.reduce((count, { low, high }) => count * (high - low + 1), 1);
}

function tapControlOf(feeder: Feeder, element: Branch): TapControl | undefined {
  const changer = tapChangerOf(element);
  if (!changer) return undefined;
  const { name } = element;
  const { low: first, high: last, tap: present, fixed } = changer;
  const maxMoves = moveLimitOn(feeder, name)?.moves ?? Infinity;
  const reach = fixed ? 0 : maxMoves;
  const [low, high] = [Math.max(first, present - reach), Math.min(last, present + reach)];
  return { kind: 'tap', name, element, present, first, last, low, high, changer, maxMoves };
}

function capacitorControlOf(element: Capacitor): CapacitorControl {
  const { name, on: present, steps: last, fixed } = element;
  const [low, high] = fixed ? [present, present] : [0, last];
  return { kind: 'capacitor', name, element, present, first: 0, last, low, high };
}
