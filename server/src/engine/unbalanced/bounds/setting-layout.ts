// All that a box ranges over, as one list: the settings of a period, and the state of what holds a voltage.
import { alwaysHeld } from '../../core/inverters.js';
import type { Setpoint, SettingRanges } from '../../core/setpoint.js';
import { BASE_KVA, type Circuit, type Holder } from '../flow/circuit.js';
import type { Box } from './box.js';

/** A leg draws `weight` times a setting at its rated voltage. */
export interface LegPower {
  setting: number;
  weight: number;
}

export interface HolderSettings {
  holder: Holder;
  vars: LegPower;
  /** Each is 0 or 1. With 1 its vars are at that end of their range, and its voltage may be off on that side. */
  atLow: number;
  atHigh: number;
}

/** The positions, two states for each holder, each inverter's P and Q, the sources' voltages, and the vars of loads that hold. */
export class SettingLayout {
  readonly controls: number;
  /** The first so many are whole numbers. */
  readonly wholeCount: number;
  readonly firstPower: number;
  readonly firstVoltage: number;
  readonly count: number;
  readonly holders: HolderSettings[];
  /** The continuous settings that a study chooses. */
  private readonly dispatched: number[];

  constructor(private readonly circuit: Circuit) {
    const { controls, inverters, adjustableSources, holders } = circuit;
    const holding = holders.filter(({ inverter }) => inverter < 0 || alwaysHeld(inverters[inverter]));
    this.controls = controls.length;
    this.firstPower = this.wholeCount = controls.length + 2 * holding.length;
    this.firstVoltage = this.firstPower + 2 * inverters.length;
    let next = this.firstVoltage + adjustableSources.length;
    const continuous = Array.from({ length: next - this.firstPower }, (_, i) => this.firstPower + i);
    this.holders = holding.map((holder, h) => ({
      holder,
      vars: holder.inverter < 0 ? { setting: next++, weight: 1 } : this.inverterPower(holder.legs[0], 'q'),
      atLow: controls.length + 2 * h,
      atHigh: controls.length + 2 * h + 1,
    }));
    this.count = next;
    this.dispatched = continuous.filter((s) => this.holders.every(({ vars }) => vars.setting !== s));
  }

  /** Those of a leg's powers that are settings. */
  powersOf(leg: number): { p?: LegPower; q?: LegPower } {
    if (this.circuit.legs[leg].inverter >= 0)
      return { p: this.inverterPower(leg, 'p'), q: this.inverterPower(leg, 'q') };
    return { p: undefined, q: this.holders.find(({ holder }) => holder.legs.includes(leg))?.vars };
  }

  boxOf({ positions, power, voltages }: SettingRanges): Box {
    const ends = new Float64Array(2 * this.count);
    ends.set(positions);
    ends.set(power, 2 * this.firstPower);
    ends.set(voltages, 2 * this.firstVoltage);
    for (const { holder, vars, atLow, atHigh } of this.holders) {
      ends[2 * atLow + 1] = ends[2 * atHigh + 1] = 1;
      ends.set(Float64Array.of(holder.low / vars.weight, holder.high / vars.weight).sort(), 2 * vars.setting);
    }
    return { low: ends.filter((_, i) => i % 2 === 0), high: ends.filter((_, i) => i % 2 === 1) };
  }

  /** `drawnVars` gives the vars that a leg draws in the setpoint's power flow. */
  settingsOf({ positions, p, q, voltages }: Setpoint, drawnVars: (leg: number) => number): Float64Array {
    const settings = new Float64Array(this.count);
    settings.set(positions);
    p.forEach((power, g) => settings.set([power, q[g]], this.firstPower + 2 * g));
    settings.set(voltages, this.firstVoltage);
    for (const { holder, vars } of this.holders) settings[vars.setting] = drawnVars(holder.legs[0]) / vars.weight;
    return settings;
  }

  setpointOf(settings: Float64Array): Setpoint {
    const { firstPower, firstVoltage, circuit } = this;
    const power = settings.subarray(firstPower, firstVoltage);
    return {
      positions: settings.slice(0, this.controls).map((position) => Math.round(position) + 0),
      p: power.filter((_, i) => i % 2 === 0),
      q: power.filter((_, i) => i % 2 === 1).map((q, g) => (alwaysHeld(circuit.inverters[g]) ? 0 : q)),
      voltages: settings.slice(firstVoltage, firstVoltage + circuit.adjustableSources.length),
    };
  }

  /** Whether anything but positions is left to choose. */
  hasDispatch({ low, high }: Box): boolean {
    return this.dispatched.some((s) => low[s] < high[s]);
  }

  private inverterPower(leg: number, part: 'p' | 'q'): LegPower {
    const { inverter, [part]: share } = this.circuit.legs[leg];
    return { setting: this.firstPower + 2 * inverter + Number(part === 'q'), weight: -BASE_KVA * share };
  }
}
