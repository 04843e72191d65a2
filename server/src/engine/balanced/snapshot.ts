// One period of the study: what each node draws, what the inverters may give, and what things cost.
import { CONE_RESOLUTION, OBJECTIVE_RESOLUTION } from '../core/tolerances.js';
import { nodeAt, type Devices, type Tree } from './tree.js';

export interface Snapshot {
  tree: Tree;
  /** Counted from 0. */
  period: number;
  /** A node draws power + current × √v + impedance × v. */
  pPower: Float64Array;
  qPower: Float64Array;
  pCurrent: Float64Array;
  qCurrent: Float64Array;
  pImpedance: Float64Array;
  qImpedance: Float64Array;
  /** The nodes with a current or an impedance share. */
  voltageDependent: Int32Array;
  inverters: InverterRange[];
  costs: Costs;
}

export interface InverterRange {
  pLow: number;
  pHigh: number;
  qLow: number;
  qHigh: number;
  presentP: number;
  presentQ: number;
  /** What the sun offers; 0 for a battery. */
  available: number;
}

/** The period's objective is linear in the losses, the demand, the deviation and the settings. */
export interface Costs {
  losses: number;
  demand: number;
  deviation: number;
  constant: number;
  /** For each control, per position. */
  position: Float64Array;
  /** For each inverter, per unit of active power given. */
  power: Float64Array;
  /** Objectives closer than this count as equal. */
  resolution: number;
}

/** The settings of one period, in the order of the tree's controls and inverters. */
export interface Setpoint {
  positions: Int32Array;
  p: Float64Array;
  q: Float64Array;
}

/** Ranges side by side: entry 2i is the low end of range i, and entry 2i + 1 the high end. */
export interface SettingRanges {
  positions: Int32Array;
  /** Each inverter's active power, then its reactive power. */
  power: Float64Array;
}

/** Does the look-ups once, and returns the function that makes each period's snapshot. */
export function snapshotsOf(tree: Tree): (period: number) => Snapshot {
  const { feeder, baseKva, size } = tree;
  const profiles = new Map(feeder.profiles.map(({ name, values }) => [name, values]));
  const valuesOf = (profile?: string): number[] | undefined =>
    profile === undefined ? profile : profiles.get(profile);
  const loads = feeder.loads.map(({ bus, profile, pKw, qKvar, zip }) => ({
    node: nodeAt(tree.nodeOf, bus),
    values: valuesOf(profile),
    p: pKw / baseKva,
    q: qKvar / baseKva,
    zip,
  }));
  const dependent = new Set<number>();
  for (const { node, zip } of loads) if (zip[0] !== 0 || zip[1] !== 0) dependent.add(node);
  for (let j = 0; j < size; j++) if (tree.shuntP[j] !== 0 || tree.shuntQ[j] !== 0) dependent.add(j);
  const voltageDependent = Int32Array.from(dependent).sort();

  return (period) => {
    const [pPower, qPower, pCurrent, qCurrent, pImpedance, qImpedance] = zeroedColumns(6, size);
    pImpedance.set(tree.shuntP);
    qImpedance.set(tree.shuntQ);
    for (const { node, values, p, q, zip } of loads) {
      const scale = values ? values[period] : 1;
      pImpedance[node] += p * scale * zip[0];
      qImpedance[node] += q * scale * zip[0];
      pCurrent[node] += p * scale * zip[1];
      qCurrent[node] += q * scale * zip[1];
      pPower[node] += p * scale * zip[2];
      qPower[node] += q * scale * zip[2];
    }
    const inverters = tree.inverters.map((inverter) => {
      const sun =
        inverter.kind === 'pv' ? inverter.element.pKw * (valuesOf(inverter.element.profile)?.[period] ?? 1) : 0;
      return inverterRange(tree, inverter, sun / baseKva);
    });
    const costs = costsOf(tree, inverters);
    return {
      tree,
      period,
      pPower,
      qPower,
      pCurrent,
      qCurrent,
      pImpedance,
      qImpedance,
      voltageDependent,
      inverters,
      costs,
    };
  };
}

/** Views of one buffer: allocating is the slow part of a small typed array. */
export function zeroedColumns(count: number, size: number): Float64Array[] {
  const all = new Float64Array(count * size);
  return Array.from({ length: count }, (_, i) => all.subarray(i * size, (i + 1) * size));
}

export function presentSetpoint({ tree, inverters }: Snapshot): Setpoint {
  return {
    positions: new Int32Array(tree.controls.map((control) => control.present)),
    p: new Float64Array(inverters.map((range) => range.presentP)),
    q: new Float64Array(inverters.map((range) => range.presentQ)),
  };
}

export function copySetpoint({ positions, p, q }: Setpoint): Setpoint {
  return { positions: positions.slice(), p: p.slice(), q: q.slice() };
}

export function hasContinuousControls({ inverters }: Tree): boolean {
  return inverters.some((inverter) => !inverter.element.fixed && inverter.size > 0);
}

/** What an inverter's circle leaves for one kind of power beside so much of the other. */
export function reactiveRoom(size: number, p: number): number {
  return Math.sqrt(Math.max(0, size * size - p * p));
}

export function inverterRange(
  { baseKva, feeder }: Devices,
  inverter: Devices['inverters'][number],
  available: number,
): InverterRange {
  const { element } = inverter;
  const size = element.sizeKva / baseKva;
  const writtenQ = (element.outputKvar ?? 0) / baseKva;
  const presentP =
    inverter.kind === 'pv'
      ? Math.min(available, reactiveRoom(size, writtenQ), (element.outputKw ?? Infinity) / baseKva)
      : (element.outputKw ?? 0) / baseKva;
  // Rounding can leave a setting a hair outside its circle, where no bound would count it.
  const presentQ = Math.sign(writtenQ) * Math.min(Math.abs(writtenQ), reactiveRoom(size, presentP));
  const present = { presentP, presentQ, available };
  if (element.fixed) return { pLow: presentP, pHigh: presentP, qLow: presentQ, qHigh: presentQ, ...present };
  if (inverter.kind === 'pv')
    return { pLow: 0, pHigh: Math.min(available, size), qLow: -size, qHigh: size, ...present };

  // What the store allows in any one period. With a single period, that is all that it asks.
  const { energyKwh, soc, efficiency } = inverter.element;
  const { periods, hours } = feeder.horizon;
  const full = energyKwh / baseKva / hours;
  const [canTake, canGive] = periods === 1 ? [full * (1 - soc), 0] : [full, full];
  const pLow = -Math.min(size, canTake / efficiency);
  return { pLow, pHigh: Math.min(size, canGive * efficiency), qLow: -size, qHigh: size, ...present };
}

function costsOf(tree: Tree, ranges: readonly InverterRange[]): Costs {
  const { feeder, baseKva, controls, inverters } = tree;
  const { losses = 0, demand = 0, deviation = 0, curtailment = 0 } = feeder.objective.weights;
  const { hours } = feeder.horizon;
  const energy = hours * baseKva;
  // With inverters the bound comes from a linear program, which holds each bus's deviation only so closely.
  const perDeviation = hasContinuousControls(tree) ? CONE_RESOLUTION * tree.nodeOf.size : OBJECTIVE_RESOLUTION;
  return {
    losses: losses * energy,
    demand: demand * energy,
    deviation: deviation * hours,
    constant: curtailment * energy * ranges.reduce((sum, range) => sum + range.available, 0),
    position: new Float64Array(controls.length),
    power: new Float64Array(inverters.map(({ kind }) => (kind === 'pv' ? -curtailment * energy : 0))),
    resolution: OBJECTIVE_RESOLUTION * (losses + demand + curtailment) * energy + perDeviation * deviation * hours,
  };
}
