// The controllable devices, in per unit.
import {
  ratioAt,
  tapChangerOf,
  type Branch,
  type Capacitor,
  type Feeder,
  type MoveLimit,
} from '../../network/feeder.js';
import { nodeAt, type CapacitorControl, type Control, type Inverter, type TapControl } from './tree.js';

export interface TappedEdge {
  node: number;
  branch: Branch;
  factor: number;
  exponent: number;
}

interface Buses {
  nodeOf: ReadonlyMap<string, number>;
  baseKvOf: ReadonlyMap<string, number>;
  baseKva: number;
}

export function buildControls(feeder: Feeder, tapped: readonly TappedEdge[], buses: Buses): Control[] {
  return [
    ...tapped.map((edge) => tapControl(feeder, edge)),
    ...feeder.capacitors.map((capacitor) => capacitorControl(capacitor, buses)),
  ];
}

export function buildInverters({ pvs, batteries }: Feeder, { nodeOf, baseKva }: Buses): Inverter[] {
  return [
    ...pvs.map((element) => ({ kind: 'pv' as const, element })),
    ...batteries.map((element) => ({ kind: 'battery' as const, element })),
  ].map((inverter) => ({
    ...inverter,
    name: inverter.element.name,
    node: nodeAt(nodeOf, inverter.element.bus),
    size: inverter.element.sizeKva / baseKva,
  }));
}

export function orderAsWritten({ branches, capacitors }: Feeder, controls: readonly Control[]): number[] {
  const indexOf = new Map(controls.map(({ element }, c) => [element, c]));
  return [...branches, ...capacitors].flatMap((element) => indexOf.get(element) ?? []);
}

export function moveLimitOn({ moveLimits }: Feeder, name: string): MoveLimit | undefined {
  return moveLimits.findLast((limit) => limit.on?.includes(name)) ?? moveLimits.findLast((limit) => !limit.on);
}

function tapControl(feeder: Feeder, { node, branch, factor, exponent }: TappedEdge): TapControl {
  const changer = tapChangerOf(branch);
  if (!changer) throw new Error(`${branch.name} has no tap changer.`);
  const { low, high, tap, fixed } = changer;
  const maxMoves = moveLimitOn(feeder, branch.name)?.moves ?? Infinity;
  const reach = fixed ? 0 : maxMoves;
  return {
    kind: 'tap',
    name: branch.name,
    element: branch,
    node,
    present: tap,
    low: Math.max(low, tap - reach),
    high: Math.min(high, tap + reach),
    first: low,
    values: new Float64Array(high - low + 1).map((_, i) => (factor * ratioAt(changer, low + i) ** exponent) ** 2),
    changer,
    factor,
    exponent,
    maxMoves,
  };
}

function capacitorControl(capacitor: Capacitor, { nodeOf, baseKvOf, baseKva }: Buses): CapacitorControl {
  const { name, bus, qKvar, ratedKv, steps, on, fixed } = capacitor;
  const derating = ratedKv === undefined ? 1 : ((baseKvOf.get(bus) ?? ratedKv) / ratedKv) ** 2;
  return {
    kind: 'capacitor',
    name,
    element: capacitor,
    node: nodeAt(nodeOf, bus),
    present: on,
    low: fixed ? on : 0,
    high: fixed ? on : steps,
    first: 0,
    values: new Float64Array(steps + 1).map((_, i) => (qKvar * derating * i) / steps / baseKva),
  };
}
