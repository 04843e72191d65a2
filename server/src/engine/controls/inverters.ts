// Inverters on their volt-var and volt-watt curves. They answer within seconds, so they settle before any tap or bank moves.
import { legsOf } from '../../network/coils.js';
import { shareOn, type InvControl } from '../../network/devices/invcontrol.js';
import { nominalVolts } from '../../network/sensing.js';
import { inverterRanges, isAsleep, reactiveRoom, type InverterRange } from '../core/inverters.js';
import type { Voltmeter } from '../core/meters.js';
import { clamp } from '../core/numbers.js';
import type { Setpoint } from '../core/setpoint.js';
import { blendOf, type ControlledFlow } from './rule.js';

/** An inverter is on its curve within this share of its size. */
const ON_CURVE = 1e-6;
const MOST_STEPS = 300;
const LEAST_DAMPING = 1e-3;

interface Follower {
  control: InvControl;
  /** Among the devices' inverters. */
  index: number;
  voltmeters: Voltmeter[];
  baseVolts: number;
}

export class InverterCurves {
  readonly followers: Follower[];
  /** How far each follower's P and Q are from its curves, as shares of its size: now, and one step earlier. */
  private readonly gaps: Float64Array;
  private readonly earlier: Float64Array;
  private ranges: InverterRange[] = [];
  private period = -1;

  constructor(
    private readonly flow: ControlledFlow,
    controls: readonly InvControl[],
  ) {
    const { inverters, feeder } = flow.devices;
    const indexOf = new Map(controls.length > 0 ? inverters.map(({ name }, g) => [name, g]) : []);
    this.followers = controls.flatMap((control) => {
      const index = indexOf.get(control.device) ?? -1;
      const bus = index < 0 ? undefined : flow.meters.bus(inverters[index].element.bus);
      if (!bus || inverters[index].size === 0) return [];
      const { phases = bus.phases ?? 'a', connection } = inverters[index].element;
      // As in OpenDSS, three phases are sensed to ground even in delta, wherever that voltage means something.
      const legs = legsOf(phases, phases.length < 3 ? connection : bus.ungrounded === undefined ? 'wye' : 'delta');
      const baseVolts = nominalVolts(
        feeder.system,
        { split: bus.split, baseKv: control.ratedKv ?? bus.baseKv },
        legs[0],
      );
      return { control, index, baseVolts, voltmeters: legs.map((leg) => flow.meters.voltmeter(bus.name, leg)) };
    });
    this.gaps = new Float64Array(2 * this.followers.length);
    this.earlier = this.gaps.slice();
  }

  /** Those that the latest call left off their curves. */
  get restless(): InvControl[] {
    const { gaps } = this;
    return this.followers
      .filter((_, i) => Math.hypot(gaps[2 * i], gaps[2 * i + 1]) > ON_CURVE)
      .map(({ control }) => control);
  }

  /**
   * Moves the inverters onto their curves, from a power flow that is solved at `setpoint`, and leaves it solved. A full step
   * overshoots on a steep curve, so each is damped by Aitken's rule.
   */
  settle(period: number, setpoint: Setpoint): 'rest' | 'hunting' | 'unsolved' {
    const { flow, followers, gaps, earlier } = this;
    const { inverters } = flow.devices;
    let damping = 0.5;
    for (let step = 0; this.measureGaps(period, setpoint) > ON_CURVE; step++) {
      if (step === MOST_STEPS) return 'hunting';
      if (step > 0) damping = this.nextDamping(damping);
      for (let i = 0; i < followers.length; i++) {
        const g = followers[i].index;
        setpoint.p[g] += damping * gaps[2 * i] * inverters[g].size;
        setpoint.q[g] += damping * gaps[2 * i + 1] * inverters[g].size;
      }
      earlier.set(gaps);
      if (!flow.solveNearby(period, setpoint)) return 'unsolved';
    }
    return 'rest';
  }

  private nextDamping(damping: number): number {
    const { gaps, earlier } = this;
    let along = 0;
    let squared = 0;
    for (let i = 0; i < gaps.length; i++) {
      along += earlier[i] * (earlier[i] - gaps[i]);
      squared += (earlier[i] - gaps[i]) ** 2;
    }
    return along > 0 ? clamp((damping * along) / squared, LEAST_DAMPING, 1) : damping / 2;
  }

  /** Returns the largest. */
  private measureGaps(period: number, { p, q }: Setpoint): number {
    const { followers, gaps } = this;
    const { devices } = this.flow;
    if (followers.length > 0 && period !== this.period)
      [this.period, this.ranges] = [period, inverterRanges(devices, period)];
    let largest = 0;
    for (let i = 0; i < followers.length; i++) {
      const { control, index: g, voltmeters, baseVolts } = followers[i];
      const inverter = devices.inverters[g];
      const { size } = inverter;
      const { presentP, presentQ, available } = this.ranges[g];
      const pu = blendOf(voltmeters, control.phase) / baseVolts;
      let active = presentP;
      let reactive = presentQ;
      if (control.voltWatt && active > 0) {
        const rated =
          inverter.kind === 'pv' && control.wattBase !== 'size' ? inverter.element.pKw / devices.baseKva : size;
        const base = control.wattBase === 'available' ? available || presentP : rated;
        active = clamp(shareOn(control.voltWatt, pu) * base, 0, active);
      }
      if (control.voltVar) {
        const spare = reactiveRoom(size, active);
        const { varRange } = inverter.element;
        const byPowerFactor = inverter.varsPerWatt === Infinity ? size : inverter.varsPerWatt * Math.abs(active);
        const room = isAsleep(inverter, period)
          ? 0
          : Math.min(control.priority === 'watts' ? spare : size, byPowerFactor);
        reactive = clamp(shareOn(control.voltVar, pu) * (control.varBase === 'spare' ? spare : size), -room, room);
        if (varRange)
          reactive = clamp(reactive, varRange.lowKvar / devices.baseKva, varRange.highKvar / devices.baseKva);
        active = Math.sign(active) * Math.min(Math.abs(active), reactiveRoom(size, reactive));
      }
      gaps[2 * i] = (active - p[g]) / size;
      gaps[2 * i + 1] = (reactive - q[g]) / size;
      largest = Math.max(largest, Math.abs(gaps[2 * i]), Math.abs(gaps[2 * i + 1]));
    }
    return largest;
  }
}
