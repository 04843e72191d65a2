// The devices that bear on a bus, and whether they have more to give.
import type { DeviceState } from '../../diagnostics/limit-problem.js';
import type { Tree, TreeControl } from '../balanced/tree.js';
import { varsAtPowerFactor, type InverterRange } from '../core/inverters.js';
import type { Setpoint } from '../core/setpoint.js';

/** An inverter this near its circle has nothing left. */
const FULL_SIZE = 0.995;
/** Nor has a source this near the end of its range. */
const AT_END_PU = 1e-3;

/** The node and all those between it and its source, the nearest first. */
export function pathFrom({ parent }: Tree, node: number): number[] {
  const path: number[] = [];
  for (let j = node; j >= 0; j = parent[j]) path.push(j);
  return path;
}

/** The indices of the tap changers on the way to the source, the nearest first. */
export function regulatorsOf(tree: Tree, node: number): number[] {
  return pathFrom(tree, node)
    .map((j) => tree.tapAt[j])
    .filter((c) => c >= 0);
}

/** The step of a position that moves the voltage behind it up, if `lift` is 1, or down. */
export function helpfulStep({ values }: TreeControl, lift: number): number {
  return values.length > 1 && values[1] < values[0] ? -lift : lift;
}

export function isFixed(control: TreeControl): boolean {
  return (control.kind === 'tap' ? control.changer.fixed : control.element.fixed) ?? false;
}

export function stateOf(control: TreeControl, position: number, lift: number): DeviceState {
  const { kind, element, low, high } = control;
  const step = helpfulStep(control, lift);
  if (isFixed(control)) return { kind, element, position, end: 'fixed' };
  if (position !== (step > 0 ? high : low)) return { kind, element, position };
  return { kind, element, position, end: step > 0 ? 'top' : 'bottom' };
}

/** The bus's regulators from the source outward, then what else is fixed or used up under the same source. */
export function devicesAround(
  { tree, inverters: ranges }: { tree: Tree; inverters: readonly InverterRange[] },
  node: number,
  { positions, p, q, voltages }: Setpoint,
  lift: number,
): DeviceState[] {
  const { controls, inverters, adjustableSources, end } = tree;
  const source = pathFrom(tree, node).at(-1) ?? node;
  const isNear = (device: { node: number }): boolean => source <= device.node && device.node < end[source];
  const regulators = regulatorsOf(tree, node).map((c) => stateOf(controls[c], positions[c], lift));
  const capacitors = controls.flatMap((control, c) =>
    control.kind === 'capacitor' && isNear(control) ? [stateOf(control, positions[c], lift)] : [],
  );
  const spentInverters = inverters.flatMap((inverter, g): DeviceState[] => {
    const { element, size } = inverter;
    if (!isNear(inverter)) return [];
    if (element.fixed) return [{ kind: 'inverter', element, end: 'fixed' }];
    if (Math.hypot(p[g], q[g]) >= FULL_SIZE * size) return [{ kind: 'inverter', element, end: 'top' }];
    const most = Math.min(lift > 0 ? ranges[g].qHigh : -ranges[g].qLow, varsAtPowerFactor(inverter, p[g]));
    return most - lift * q[g] <= (1 - FULL_SIZE) * size ? [{ kind: 'inverter', element, end: 'limited' }] : [];
  });
  const spentSources = adjustableSources.flatMap(
    ({ node: own, element: { bus, place }, low, high }, s): DeviceState[] => {
      const isSpent = own === source && Math.abs(voltages[s] - (lift > 0 ? high : low)) <= AT_END_PU;
      return isSpent ? [{ kind: 'source', element: { name: bus, place }, end: lift > 0 ? 'top' : 'bottom' }] : [];
    },
  );
  return [...regulators.reverse(), ...capacitors.filter((state) => state.end), ...spentInverters, ...spentSources];
}
