// The devices that move under a control, and the control with which each one begins.
import type { CapControl } from '../../network/devices/capcontrol.js';
import { BASE_VOLTS } from '../../network/devices/parts/control.js';
import type { RegControl } from '../../network/devices/regcontrol.js';
import { legsAt, nominalVolts, remoteLeg } from '../../network/sensing.js';
import { reachBuses, type ReachedBus } from '../../network/topology.js';
import type { CapacitorRule } from '../controls/capacitor.js';
import type { RegulatorRule } from '../controls/regulator.js';
import { ControlSimulator } from '../controls/simulator.js';
import type { CapacitorControl, Control, TapControl } from '../core/controls.js';
import type { NetworkFlow } from '../core/network-flow.js';

export type Setting = RegControl | CapControl;
export type StationRule = RegulatorRule | CapacitorRule;

export interface Station {
  /** Among the devices' controls. */
  index: number;
  device: Control;
  /** Today's, or else the one that is proposed. */
  control: Setting;
  isProposed: boolean;
  /** The control of a fixed device runs, but keeps its settings. */
  isTuned: boolean;
}

const USUAL_BAND_VOLTS = 2;
/** Capacitors act first, each at its own time. A regulator waits for those above it. */
const DELAYS = { capacitor: 15, perCapacitor: 5, capacitorTurns: 6, regulator: 45, perRegulator: 15 };

export function isRegulator(setting: Setting): setting is RegControl {
  return 'setpointVolts' in setting;
}

/** From the source down. Where some devices have a control, those without one stay put unless `forEveryDevice`. */
export function stationsOf(flow: NetworkFlow, forEveryDevice: boolean): Station[] {
  const { feeder, controls } = flow.devices;
  const { regControls = [], capControls = [] } = feeder;
  const today = { tap: byDevice(regControls), capacitor: byDevice(capControls) };
  const proposes = forEveryDevice || regControls.length + capControls.length === 0;
  const buses = reachBuses(feeder);
  const order = new Map(buses.map(({ name }, at) => [name, at]));
  const placeOf = (device: Control): number =>
    device.kind === 'tap'
      ? Math.max(order.get(device.element.from) ?? -1, order.get(device.element.to) ?? -1)
      : (order.get(device.element.bus) ?? -1) + 0.5;
  const tapped = new Set(controls.flatMap((device) => (device.kind === 'tap' ? placeOf(device) : [])));
  let banks = 0;
  const stations = controls.flatMap((device, index): Station | [] => {
    const isFixed = device.kind === 'tap' ? device.changer.fixed : device.element.fixed;
    const own = today[device.kind].get(device.name);
    if (placeOf(device) < 0 || device.first === device.last || (own && isRegulator(own) && own.maxSteps === 0))
      return [];
    if (own) return { index, device, control: own, isProposed: false, isTuned: !isFixed };
    if (!proposes || isFixed) return [];
    const control =
      device.kind === 'tap'
        ? proposedRegulator(device, buses, placeOf(device), tapped)
        : proposedCapacitor(device, banks++);
    return { index, device, control, isProposed: true, isTuned: true };
  });
  return stations.sort((a, b) => placeOf(a.device) - placeOf(b.device));
}

function byDevice(controls: readonly Setting[]): Map<string, Setting> {
  return new Map(controls.map((control) => [control.device, control]));
}

function proposedRegulator(
  { name, element, changer }: TapControl,
  buses: readonly ReachedBus[],
  at: number,
  tapped: ReadonlySet<number>,
): RegControl {
  let above = 0;
  for (let bus = buses[at].parent; bus >= 0; bus = buses[bus].parent) above += Number(tapped.has(bus));
  return {
    device: name,
    setpointVolts: BASE_VOLTS,
    bandVolts: Math.max(USUAL_BAND_VOLTS, Math.ceil(4 * BASE_VOLTS * Math.abs(changer.step)) / 2),
    ...(buses[at].name === element.from && { end: 'from' }),
    delaySeconds: DELAYS.regulator + above * DELAYS.perRegulator,
  };
}

/** It begins with thresholds that leave the bank as it is. */
function proposedCapacitor({ name, present }: CapacitorControl, turn: number): CapControl {
  const delaySeconds = DELAYS.capacitor + DELAYS.perCapacitor * (turn % DELAYS.capacitorTurns);
  const [on, off] = present > 0 ? [127, 135] : [105, 113];
  return { device: name, mode: 'voltage', on, off, delaySeconds, offDelaySeconds: delaySeconds };
}

/** Whether the search may let a proposed control go by kvar in place of voltage. */
export function maySenseVars({ device, isProposed }: Station, { meters }: NetworkFlow): boolean {
  return isProposed && device.kind === 'capacitor' && meters.bus(device.element.bus)?.branch !== undefined;
}

/** A simulator whose controls can be given other settings. `rules` is in the order of the stations. */
export class StationSimulator extends ControlSimulator {
  readonly stationRules: StationRule[];

  constructor(flow: NetworkFlow, stations: readonly Station[], withInverters: boolean) {
    // A rule sets up only the meters that its first control needs.
    const wired = stations.map((station): Setting => {
      const { control } = station;
      if (isRegulator(control) || !maySenseVars(station, flow)) return control;
      return { ...control, mode: 'kvar', overrideVolts: [0, Infinity] };
    });
    super(flow, {
      regControls: wired.filter(isRegulator),
      capControls: wired.filter((control): control is CapControl => !isRegulator(control)),
      invControls: withInverters ? flow.devices.feeder.invControls : [],
    });
    const rules = [...this.regulators, ...this.capacitors];
    this.stationRules = stations.flatMap(({ index }) => rules.find((rule) => rule.index === index) ?? []);
    this.use(stations.map(({ control }) => control));
  }

  use(settings: readonly Setting[]): void {
    for (let i = 0; i < settings.length; i++) this.stationRules[i].control = settings[i];
  }
}

/** What a regulator's control reads at 1 pu. */
export function nominalReading({ control, device, ptRatio }: RegulatorRule, { meters, devices }: NetworkFlow): number {
  const { system } = devices.feeder;
  const { end = 'to', bus: remote, busPtRatio } = control;
  const bus = meters.bus(remote ?? device.element[end]);
  if (!bus) return BASE_VOLTS;
  if (remote === undefined) return nominalVolts(system, bus, legsAt(system, device.element, end)[0]) / ptRatio;
  return busPtRatio ? nominalVolts(system, bus, remoteLeg(system, control, device.element)) / busPtRatio : BASE_VOLTS;
}
