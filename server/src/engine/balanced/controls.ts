// The core's controls and inverters, each at its node of the tree.
import { ratioAt, type Branch, type Feeder } from '../../network/feeder.js';
import {
  controllablesOf,
  type CapacitorControl,
  type Control,
  type Devices,
  type TapControl,
} from '../core/controls.js';
import { nodeAt, type Tree, type TreeCapacitor, type TreeControl, type TreeTap } from './tree.js';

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

export function placeDevices(feeder: Feeder, tapped: readonly TappedEdge[], buses: Buses): Pick<Tree, keyof Devices> {
  const branches = tapped.map(({ branch }) => branch);
  const devices = controllablesOf(feeder, branches, buses.baseKva);
  const place = (control: Control, c: number): TreeControl =>
    control.kind === 'tap' ? placeTap(control, tapped[c]) : placeCapacitor(control, buses);
  return {
    ...devices,
    controls: devices.controls.map(place),
    inverters: devices.inverters.map((inverter) => ({ ...inverter, node: nodeAt(buses.nodeOf, inverter.element.bus) })),
    adjustableSources: devices.adjustableSources.map((each) => ({
      ...each,
      node: nodeAt(buses.nodeOf, each.element.bus),
    })),
  };
}

function placeTap(control: TapControl, { node, factor, exponent }: TappedEdge): TreeTap {
  const { first, last, changer } = control;
  const values = new Float64Array(last - first + 1).map(
    (_, i) => (factor * ratioAt(changer, first + i) ** exponent) ** 2,
  );
  return { ...control, node, values, factor, exponent };
}

function placeCapacitor(control: CapacitorControl, { nodeOf, baseKvOf, baseKva }: Buses): TreeCapacitor {
  const { bus, qKvar, ratedKv, steps } = control.element;
  const derating = ratedKv === undefined ? 1 : ((baseKvOf.get(bus) ?? ratedKv) / ratedKv) ** 2;
  const values = new Float64Array(steps + 1).map((_, i) => (qKvar * derating * i) / steps / baseKva);
  return { ...control, node: nodeAt(nodeOf, bus), values };
}
