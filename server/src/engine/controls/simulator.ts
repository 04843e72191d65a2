// Lets a feeder's controls act until they rest, as OpenDSS does in its static mode. All of them sample one power flow,
// the actions with the shortest delay are carried out together, and the power flow is solved again.
import type { CapControl } from '../../network/devices/capcontrol.js';
import type { InvControl } from '../../network/devices/invcontrol.js';
import type { RegControl } from '../../network/devices/regcontrol.js';
import type { Controls } from '../../network/sensing.js';
import type { NetworkFlow } from '../core/network-flow.js';
import { copySetpoint, type Setpoint } from '../core/setpoint.js';
import { CapacitorRule } from './capacitor.js';
import { InverterCurves } from './inverters.js';
import { RegulatorRule } from './regulator.js';
import type { ControlledFlow, ControlState } from './rule.js';

export type { ControlledFlow, ControlState } from './rule.js';

/** `unsolved`: the power flow has no solution at some state on the way. */
export type Outcome = 'rest' | 'hunting' | 'unsolved';

/** A control that does not rest: the positions between which it moves, and the least and the most that it senses there. */
export type Hunter =
  | { kind: 'regulator'; control: RegControl; positions: [number, number]; sensed: [number, number]; turns: boolean }
  | {
      kind: 'capacitor';
      control: CapControl;
      positions: [number, number];
      sensed: [number, number];
      isOverridden: boolean;
    }
  | { kind: 'inverter'; control: InvControl };

/** Controls that have neither rested nor come round to an earlier state after so many rounds count as hunting. */
const MOST_ROUNDS = 2000;
/** The rounds for which hunting controls are watched, where their cycle is no shorter. */
const WATCHED_ROUNDS = 64;

export class ControlSimulator<Flow extends ControlledFlow = NetworkFlow> {
  /** To try other settings, replace a rule's `control`. */
  readonly regulators: RegulatorRule[] = [];
  readonly capacitors: CapacitorRule[] = [];
  private readonly rules: (RegulatorRule | CapacitorRule)[];
  private readonly curves: InverterCurves;
  /** An earlier state, to which a cycle comes back: each rule's position, direction and delay. */
  private readonly checkpoint: Float64Array;
  private cycleRounds = WATCHED_ROUNDS;

  /** `controls` may be other than the feeder's own. Those of a device that is not in service are left out. */
  constructor(
    readonly flow: Flow,
    { regControls = [], capControls = [], invControls = [] }: Controls = flow.devices.feeder,
  ) {
    const { controls: devices, feeder } = flow.devices;
    const [regulated, switched] = [byDevice(regControls), byDevice(capControls)];
    devices.forEach((device, c) => {
      if (device.kind === 'tap') {
        const control = regulated.get(device.name);
        if (control) this.regulators.push(new RegulatorRule(control, c, device, flow.meters, feeder.system));
      } else {
        const control = switched.get(device.name);
        if (control) this.capacitors.push(new CapacitorRule(control, c, device, flow.meters, feeder));
      }
    });
    this.rules = [...this.regulators, ...this.capacitors];
    this.curves = new InverterCurves(flow, invControls);
    this.checkpoint = new Float64Array(3 * this.rules.length);
  }

  /** A state at a copy of these settings, with every regulator looking forward. */
  stateAt(setpoint: Setpoint): ControlState {
    const count = setpoint.positions.length;
    return {
      setpoint: copySetpoint(setpoint),
      reversed: new Uint8Array(count),
      openedAt: new Float64Array(count).fill(-Infinity),
    };
  }

  /**
   * Changes `state` to where the controls rest, or to one of the states among which they hunt, and leaves the power flow
   * solved there. Devices without a control keep their settings: the caller gives them the period's.
   */
  settle(period: number, state: ControlState, from: 'no-load' | 'latest' = 'no-load'): Outcome {
    let outcome = this.begin(period, state, from);
    // Brent's method: a cycle of any length comes back to a checkpoint that is moved up at every power of two.
    for (let round = 0, checked = 0; outcome === 'rest'; round++) {
      const delay = this.sample(period, state);
      if (delay === Infinity) break;
      if (round === MOST_ROUNDS || (round > 0 && this.isAtCheckpoint(state))) {
        this.cycleRounds = Math.min(round - checked, WATCHED_ROUNDS);
        return 'hunting';
      }
      if (round >= 2 * checked) {
        this.setCheckpoint(state);
        checked = round;
      }
      outcome = this.act(period, state, delay);
    }
    return outcome;
  }

  /**
   * Whether no tap or bank would move from this state. It puts the inverters on their curves, and leaves the power flow solved.
   * False where that has no solution.
   */
  restsAt(period: number, state: ControlState, from: 'no-load' | 'latest' = 'no-load'): boolean {
    return this.begin(period, state, from) === 'rest' && this.sample(period, state) === Infinity;
  }

  /** `restsAt` for a power flow that is already solved at the state, so that many settings can be judged on one. */
  isAtRest(period: number, state: ControlState): boolean {
    for (const rule of this.rules) rule.disarm();
    return this.sample(period, state) === Infinity;
  }

  /** Right after `settle` has found hunting: follows the cycle once more, to see who moves. */
  hunters(period: number, state: ControlState): Hunter[] {
    const { restless } = this.curves;
    if (restless.length > 0) return restless.map((control) => ({ kind: 'inverter', control }));
    const seen = this.rules.map(() => ({
      positions: [] as number[],
      sensed: [] as number[],
      ways: new Set<number>(),
      isOverridden: false,
    }));
    for (let round = 0; round < this.cycleRounds; round++) {
      const delay = this.sample(period, state);
      this.rules.forEach((rule, i) => {
        seen[i].positions.push(state.setpoint.positions[rule.index]);
        seen[i].sensed.push(rule.sensed);
        seen[i].ways.add(state.reversed[rule.index]);
        seen[i].isOverridden ||= rule instanceof CapacitorRule && rule.isOverridden;
      });
      if (delay === Infinity || this.act(period, state, delay) !== 'rest') break;
    }
    return this.rules.flatMap((rule, i): Hunter | [] => {
      const [positions, sensed, turns] = [spanOf(seen[i].positions), spanOf(seen[i].sensed), seen[i].ways.size > 1];
      if (positions[0] === positions[1] && !turns) return [];
      return rule instanceof RegulatorRule
        ? { kind: 'regulator', control: rule.control, positions, sensed, turns }
        : { kind: 'capacitor', control: rule.control, positions, sensed, isOverridden: seen[i].isOverridden };
    });
  }

  private begin(period: number, { setpoint }: ControlState, from: 'no-load' | 'latest'): Outcome {
    for (const rule of this.rules) rule.disarm();
    const isSolved = from === 'latest' ? this.flow.solveNearby(period, setpoint) : this.flow.solve(period, setpoint);
    return isSolved ? this.curves.settle(period, setpoint) : 'unsolved';
  }

  /** Returns the shortest delay of any action. */
  private sample(period: number, state: ControlState): number {
    const now = this.secondsAt(period);
    let delay = Infinity;
    for (const rule of this.rules) {
      rule.sample(state, now);
      delay = Math.min(delay, rule.due);
    }
    return delay;
  }

  private act(period: number, state: ControlState, delay: number): Outcome {
    const now = this.secondsAt(period);
    for (const rule of this.rules) rule.act(state, now, delay);
    return this.flow.solveNearby(period, state.setpoint) ? this.curves.settle(period, state.setpoint) : 'unsolved';
  }

  /** As in OpenDSS, a period is judged at its end, and a study without a horizon at midnight. */
  secondsAt(period: number): number {
    const { periods, hours } = this.flow.devices.feeder.horizon;
    return periods === 1 && hours === 1 ? 0 : 3600 * hours * (period + 1);
  }

  private setCheckpoint({ setpoint, reversed }: ControlState): void {
    const { rules, checkpoint } = this;
    for (let i = 0; i < rules.length; i++) {
      checkpoint[3 * i] = setpoint.positions[rules[i].index];
      checkpoint[3 * i + 1] = reversed[rules[i].index];
      checkpoint[3 * i + 2] = roundedDelay(rules[i].due);
    }
  }

  private isAtCheckpoint({ setpoint, reversed }: ControlState): boolean {
    const { rules, checkpoint } = this;
    for (let i = 0; i < rules.length; i++) {
      const { index, due } = rules[i];
      if (checkpoint[3 * i] !== setpoint.positions[index] || checkpoint[3 * i + 1] !== reversed[index]) return false;
      if (checkpoint[3 * i + 2] !== roundedDelay(due)) return false;
    }
    return true;
  }
}

/** An inverse-time delay carries the power flow's rounding. */
function roundedDelay(seconds: number): number {
  return Math.round(1000 * seconds);
}

function byDevice<Control extends { device: string }>(controls: readonly Control[]): Map<string, Control> {
  return new Map(controls.map((control) => [control.device, control]));
}

function spanOf(values: readonly number[]): [number, number] {
  return [Math.min(...values), Math.max(...values)];
}
