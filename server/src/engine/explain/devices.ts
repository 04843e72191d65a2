// The devices that bear on a bus, and whether they have more to give.
import type { DeviceState } from '../../diagnostics/limit-problem.js';
import type { Tree, TreeControl, TreeTap } from '../balanced/tree.js';
import type { Setpoint } from '../core/setpoint.js';

/** An inverter this near its circle has nothing left. */
const FULL_SIZE = 0.995;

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
export function devicesAround(tree: Tree, node: number, { positions, p, q }: Setpoint, lift: number): DeviceState[] {
  const { controls, inverters, end } = tree;
  const source = pathFrom(tree, node).at(-1) ?? node;
  const isNear = (device: { node: number }): boolean => source <= device.node && device.node < end[source];
  const regulators = regulatorsOf(tree, node).map((c) => stateOf(controls[c], positions[c], lift));
  const capacitors = controls.flatMap((control, c) =>
    control.kind === 'capacitor' && isNear(control) ? [stateOf(control, positions[c], lift)] : [],
  );
  const spentInverters = inverters.flatMap((inverter, g): DeviceState[] => {
    const { element, size } = inverter;
    const isSpent = element.fixed || Math.hypot(p[g], q[g]) >= FULL_SIZE * size;
    return isSpent && isNear(inverter) ? [{ kind: 'inverter', element, end: element.fixed ? 'fixed' : 'top' }] : [];
  });
  return [...regulators.reverse(), ...capacitors.filter((state) => state.end), ...spentInverters];
}

export function tapControlOf({ controls }: Tree, { element }: DeviceState): TreeTap | undefined {
  return controls.find((control): control is TreeTap => control.kind === 'tap' && control.element === element);
}
