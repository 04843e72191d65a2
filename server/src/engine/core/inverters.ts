// What PV plants, batteries and generators can give in a period. The engine calls them all inverters.
import type { Battery, Feeder, Generator, Pv } from '../../network/feeder.js';
import type { Devices } from './controls.js';
import { clamp } from './numbers.js';

/** A generator without a size gets a circle that is so much wider than its ranges, and so never binds. */
const AMPLE_SIZE = 1.25;

interface Capability {
  name: string;
  /** The radius of its circle of P and Q, in per unit. */
  size: number;
  /** |Q| is at most this times P. Infinity without a least power factor. */
  varsPerWatt: number;
  profile?: readonly number[];
  holds?: HeldVoltage;
}

export type Inverter = Capability &
  ({ kind: 'pv'; element: Pv } | { kind: 'battery'; element: Battery } | { kind: 'generator'; element: Generator });

/** The power flow finds the vars, from `qLow` to `qHigh`, that come nearest to holding the voltage. */
export interface HeldVoltage {
  voltagePu: number;
  qLow: number;
  qHigh: number;
  /** A setpoint gives its vars instead, unless they are `AS_HELD`. */
  isAdjustable: boolean;
}

/** Stands in a setpoint for the vars that hold an adjustable generator's own voltage. */
export const AS_HELD = NaN;

/** In per unit. Positive is into the feeder. The present setting may lie outside the limits that the user states. */
export interface InverterRange {
  pLow: number;
  pHigh: number;
  qLow: number;
  qHigh: number;
  presentP: number;
  presentQ: number;
  /** What the sun offers; 0 for all but PV. */
  available: number;
}

/** The PV plants, then the batteries, then the generators. */
export function invertersOf({ pvs, batteries, generators = [], profiles }: Feeder, baseKva: number): Inverter[] {
  const valuesOf = new Map<string | undefined, number[]>(profiles.map(({ name, values }) => [name, values]));
  const common = (element: Pick<Generator, 'name' | 'leastPowerFactor' | 'profile'>, kva: number): Capability => ({
    name: element.name,
    size: kva / baseKva,
    varsPerWatt: element.leastPowerFactor === undefined ? Infinity : Math.tan(Math.acos(element.leastPowerFactor)),
    profile: valuesOf.get(element.profile),
  });
  return [
    ...pvs.map((element): Inverter => ({ ...common(element, element.sizeKva), kind: 'pv', element })),
    ...batteries.map((element): Inverter => ({ ...common(element, element.sizeKva), kind: 'battery', element })),
    ...generators.map((element): Inverter => {
      const kva = element.sizeKva ?? AMPLE_SIZE * mostKva(element, valuesOf.get(element.profile));
      return { ...common(element, kva), holds: heldVoltageOf(element, baseKva), kind: 'generator', element };
    }),
  ];
}

function mostKva({ outputKw, outputKvar = 0, powerRange, varRange }: Generator, profile = [1]): number {
  const most = (values: number[]): number => values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  const kw = most(profile) * most([outputKw, powerRange?.lowKw ?? 0, powerRange?.highKw ?? 0]);
  return Math.hypot(kw, most([outputKvar, varRange?.lowKvar ?? 0, varRange?.highKvar ?? 0]));
}

function heldVoltageOf({ holdsPu, varRange, adjustable, fixed }: Generator, baseKva: number): HeldVoltage | undefined {
  if (holdsPu === undefined || !varRange) return undefined;
  const [qLow, qHigh] = [varRange.lowKvar / baseKva, varRange.highKvar / baseKva];
  return { voltagePu: holdsPu, qLow, qHigh, isAdjustable: Boolean(adjustable) && !fixed };
}

/** The voltage that it holds whatever a study sets. Its vars are then no setting, but a result of the power flow. */
export function alwaysHeld({ holds }: Inverter): HeldVoltage | undefined {
  return holds?.isAdjustable ? undefined : holds;
}

/** The voltage that it holds where a setpoint has these vars for it. */
export function heldAt(inverter: Inverter, q: number): HeldVoltage | undefined {
  return Object.is(q, AS_HELD) ? inverter.holds : alwaysHeld(inverter);
}

/** What the sun offers in a period, counted from 0. */
export function availableKw(inverter: Inverter, period: number): number {
  return inverter.kind === 'pv' ? inverter.element.pKw * (inverter.profile?.[period] ?? 1) : 0;
}

export function isDispatchable(inverter: Inverter): boolean {
  if (inverter.element.fixed || !(inverter.size > 0)) return false;
  if (inverter.kind !== 'generator') return true;
  const { powerRange, varRange } = inverter.element;
  return powerRange !== undefined || (varRange !== undefined && !alwaysHeld(inverter));
}

export function hasContinuousControls({ inverters, adjustableSources }: Devices): boolean {
  return adjustableSources.length > 0 || inverters.some(isDispatchable);
}

/** What an inverter's circle leaves for one kind of power beside so much of the other. */
export function reactiveRoom(size: number, p: number): number {
  return Math.sqrt(Math.max(0, size * size - p * p));
}

/** The most vars that its least power factor allows beside so much active power. */
export function varsAtPowerFactor({ varsPerWatt, element }: Inverter, p: number): number {
  return varsPerWatt === Infinity || element.fixed ? Infinity : varsPerWatt * Math.abs(p);
}

/** The most vars, either way, that its circle and its power factor allow. */
export function varRoom(inverter: Inverter, p: number): number {
  return Math.min(reactiveRoom(inverter.size, p), varsAtPowerFactor(inverter, p));
}

export function inverterRanges(devices: Devices, period: number): InverterRange[] {
  return devices.inverters.map((inverter) => rangeOf(devices, inverter, period));
}

type Interval = [low: number, high: number];

function rangeOf(devices: Devices, inverter: Inverter, period: number): InverterRange {
  const { element, size, holds } = inverter;
  const present = presentOf(devices, inverter, period);
  const { presentP, presentQ } = present;
  const heldVars: Interval | undefined = holds && [holds.qLow, holds.qHigh];
  const keepsVars = element.fixed || isAsleep(inverter, period);
  const [qLow, qHigh] = heldVars ?? (keepsVars ? [presentQ, presentQ] : varsOf(devices, inverter, presentQ));
  if (element.fixed) return { pLow: presentP, pHigh: presentP, qLow, qHigh, ...present };
  const room = reactiveRoom(size, Math.max(0, qLow, -qHigh));
  const [pLow, pHigh] = powersOf(devices, inverter, period, present).map((end) => clamp(end, -room, room));
  const most = varsAtPowerFactor(inverter, pHigh);
  return { pLow, pHigh, qLow: Math.max(qLow, -most), qHigh: Math.min(qHigh, most), ...present };
}

export function isAsleep(inverter: Inverter, period: number): boolean {
  return inverter.kind === 'pv' && inverter.element.sleeps === true && availableKw(inverter, period) === 0;
}

type Present = Pick<InverterRange, 'presentP' | 'presentQ' | 'available'>;

function presentOf({ baseKva }: Devices, inverter: Inverter, period: number): Present {
  const { kind, element, size, profile, holds } = inverter;
  const available = availableKw(inverter, period) / baseKva;
  const kvar = isAsleep(inverter, period) ? 0 : (element.outputKvar ?? 0);
  const writtenQ = holds ? clamp(0, holds.qLow, holds.qHigh) : kvar / baseKva;
  const presentP =
    kind === 'pv'
      ? Math.min(available, reactiveRoom(size, writtenQ), (element.outputKw ?? Infinity) / baseKva)
      : clamp(((element.outputKw ?? 0) * (profile?.[period] ?? 1)) / baseKva, -size, size);
  // Rounding can leave a setting a hair outside its circle, where no bound would count it.
  const presentQ = Math.sign(writtenQ) * Math.min(Math.abs(writtenQ), reactiveRoom(size, presentP));
  return { presentP, presentQ, available };
}

function varsOf({ baseKva }: Devices, { kind, element, size }: Inverter, presentQ: number): Interval {
  const { varRange } = element;
  const [low, high] = [varRange?.lowKvar ?? -Infinity, varRange?.highKvar ?? Infinity].map((kvar) =>
    clamp(kvar / baseKva, -size, size),
  );
  const isHeld = kind === 'generator' ? !varRange : element.mode !== undefined && element.mode !== 'vars';
  return isHeld ? [clamp(presentQ, low, high), clamp(presentQ, low, high)] : [low, high];
}

function powersOf({ baseKva, feeder }: Devices, inverter: Inverter, period: number, present: Present): Interval {
  const { presentP, available } = present;
  const { powerRange } = inverter.element;
  const [low, high] = [(powerRange?.lowKw ?? -Infinity) / baseKva, (powerRange?.highKw ?? Infinity) / baseKva];
  if (inverter.kind === 'generator') {
    const scale = inverter.profile?.[period] ?? 1;
    return powerRange ? [scale * low, scale * high] : [presentP, presentP];
  }
  if (inverter.kind === 'pv') {
    const most = Math.min(inverter.element.mode === 'vars' ? presentP : available, high);
    return [inverter.element.mode === 'vars' ? most : clamp(low, 0, most), most];
  }
  // What the store allows in any one period. With a single period, that is all that it asks.
  const { energyKwh, soc, efficiency, mode } = inverter.element;
  if (mode === 'vars') return [0, 0];
  const { periods, hours } = feeder.horizon;
  const full = energyKwh / baseKva / hours;
  const [canTake, canGive] = periods === 1 ? [full * (1 - soc), 0] : [full, full];
  return [Math.max(low, -canTake / efficiency), Math.min(high, canGive * efficiency)];
}
