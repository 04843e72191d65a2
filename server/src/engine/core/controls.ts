// The devices whose settings a study chooses, as both power flows see them.
import {
  tapChangerOf,
  type Branch,
  type Capacitor,
  type Feeder,
  type MoveLimit,
  type Source,
  type TapChanger,
} from '../../network/feeder.js';
import { exchangesOf, type Exchange } from './exchanges.js';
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
  /** The most steps that it may make over the horizon. */
  maxMoves: number;
}

export interface TapControl extends Stepped {
  kind: 'tap';
  element: Branch;
  changer: TapChanger;
}

export interface CapacitorControl extends Stepped {
  kind: 'capacitor';
  element: Capacitor;
}

export type Control = TapControl | CapacitorControl;

/** A source whose voltage a study chooses. The voltages are in pu. */
export interface AdjustableSource {
  element: Source;
  /** Its index in the feeder's sources. */
  source: number;
  low: number;
  high: number;
}

export interface Devices {
  feeder: Feeder;
  /** The power that is 1 per unit. */
  baseKva: number;
  /** The tap changers in service, then the capacitors. */
  controls: readonly Control[];
  /** The indices of the controls in the order of the file. */
  controlsAsWritten: readonly number[];
  /** The PV plants, then the batteries, then the generators. */
  inverters: readonly Inverter[];
  adjustableSources: readonly AdjustableSource[];
  exchanges: readonly Exchange[];
}

/** `inService` lists the closed branches, in the order in which the power flow wants their tap changers. */
export function controllablesOf(feeder: Feeder, inService: readonly Branch[], baseKva: number): Devices {
  const controls = [
    ...inService.flatMap((branch) => tapControlOf(feeder, branch) ?? []),
    ...feeder.capacitors.map((capacitor) => capacitorControlOf(feeder, capacitor)),
  ];
  const indexOf = new Map<Control['element'], number>(controls.map(({ element }, c) => [element, c]));
  const controlsAsWritten = [...feeder.branches, ...feeder.capacitors].flatMap((each) => indexOf.get(each) ?? []);
  const adjustableSources = feeder.sources.flatMap((element, source) =>
    element.voltageRange
      ? [{ element, source, low: element.voltageRange.lowPu, high: element.voltageRange.highPu }]
      : [],
  );
  const [inverters, exchanges] = [invertersOf(feeder, baseKva), exchangesOf(feeder)];
  return { feeder, baseKva, controls, controlsAsWritten, inverters, adjustableSources, exchanges };
}

/** The budget of a tap changer's moves, or of a capacitor's switchings. */
export function moveLimitOn(feeder: Feeder, { kind, name }: Pick<Control, 'kind' | 'name'>): MoveLimit | undefined {
  const limits = kind === 'tap' ? feeder.moveLimits : (feeder.switchingLimits ?? []);
  return limits.findLast((limit) => limit.on?.includes(name)) ?? limits.findLast((limit) => !limit.on);
}

export function budgetsOf({ moveLimits, switchingLimits = [] }: Feeder): MoveLimit[] {
  return [...moveLimits, ...switchingLimits];
}

export function withoutBudgets(feeder: Feeder): Feeder {
  return { ...feeder, moveLimits: [], switchingLimits: [] };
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
  return { kind: 'tap', element, changer, ...stepped(feeder, 'tap', { name, present, first, last }, fixed) };
}

function capacitorControlOf(feeder: Feeder, element: Capacitor): CapacitorControl {
  const { name, on: present, steps: last, fixed } = element;
  return { kind: 'capacitor', element, ...stepped(feeder, 'capacitor', { name, present, first: 0, last }, fixed) };
}

function stepped(
  feeder: Feeder,
  kind: Control['kind'],
  { name, present, first, last }: Omit<Stepped, 'low' | 'high' | 'maxMoves'>,
  isFixed = false,
): Stepped {
  const maxMoves = moveLimitOn(feeder, { kind, name })?.moves ?? Infinity;
  const reach = isFixed ? 0 : maxMoves;
  const [low, high] = [Math.max(first, present - reach), Math.min(last, present + reach)];
  return { name, present, first, last, low, high, maxMoves };
}
