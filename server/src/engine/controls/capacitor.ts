// A capacitor's control, by the rules of OpenDSS's CapControl.
import { CAPCONTROL_DEFAULTS as DEFAULTS, leadOf, type CapControl } from '../../network/devices/capcontrol.js';
import { BASE_VOLTS } from '../../network/devices/parts/control.js';
import type { Feeder } from '../../network/feeder.js';
import {
  capacitorBus,
  capacitorLegs,
  legOn,
  legsAt,
  nominalVolts,
  sensesFlow,
  sensesVoltage,
} from '../../network/sensing.js';
import type { CapacitorControl } from '../core/controls.js';
import type { BranchMeter, Meters, Voltmeter } from '../core/meters.js';
import { clamp } from '../core/numbers.js';
import { blended, blendOf, type ControlState, type Rule } from './rule.js';

type Step = -1 | 0 | 1;

export class CapacitorRule implements Rule {
  due = Infinity;
  sensed = NaN;
  /** Whether the voltage override decided the latest sample. */
  isOverridden = false;
  /** The step that it waits to make. */
  wanted: Step = 0;
  private readonly voltmeters: Voltmeter[] = [];
  readonly ptRatio: number = NaN;
  /** Absent where the branch is open, and so carries nothing. */
  readonly meter?: BranchMeter;
  private readonly ctLeg: number = 0;

  /** `control` may be replaced by one with other thresholds or delays. What it senses stays. */
  constructor(
    public control: CapControl,
    readonly index: number,
    readonly device: CapacitorControl,
    meters: Meters,
    { system, branches }: Feeder,
  ) {
    const bank = device.element;
    const named = control.branch === undefined ? undefined : branches.find(({ name }) => name === control.branch);
    const bus = sensesVoltage(control) ? meters.bus(capacitorBus(control, bank, named)) : undefined;
    if (bus) {
      const legs = capacitorLegs(system, control, bank, bus);
      this.voltmeters = legs.map((leg) => meters.voltmeter(bus.name, leg));
      this.ptRatio = control.ptRatio ?? nominalVolts(system, bus, legs[0]) / BASE_VOLTS;
    }
    const branch = sensesFlow(control) ? (named ?? meters.bus(bank.bus)?.branch) : undefined;
    if (branch) {
      const end = named ? (control.end ?? 'from') : branch.to === bank.bus ? 'from' : 'to';
      this.meter = meters.branchMeter(branch, end);
      this.ctLeg = Math.max(0, legOn(legsAt(system, branch, end), control.ctPhase ?? bank.phases?.[0]));
    }
  }

  disarm(): void {
    this.due = Infinity;
    this.wanted = 0;
  }

  sample({ setpoint, openedAt }: ControlState, now: number): void {
    const { control, index } = this;
    const steps = setpoint.positions[index];
    const forced = this.override(steps);
    const step = forced || this.decide(steps, now);
    this.isOverridden = forced !== 0;
    if (step === 0) {
      // As in OpenDSS, a bank that is partly in keeps a step for which it waits, unless it goes by voltage.
      if (control.mode === 'voltage' || steps === 0 || steps === this.device.last) this.disarm();
      return;
    }
    this.wanted = step;
    if (this.due < Infinity) return;
    const stillDead = Math.max(0, (control.deadSeconds ?? DEFAULTS.deadSeconds) - (now - openedAt[index]));
    this.due =
      step > 0
        ? (control.delaySeconds ?? DEFAULTS.delaySeconds) + stillDead
        : (control.offDelaySeconds ?? DEFAULTS.offDelaySeconds);
  }

  act({ setpoint: { positions }, openedAt }: ControlState, now: number, delay: number): void {
    if (this.due > delay) return;
    const { index, wanted, device } = this;
    positions[index] = clamp(positions[index] + wanted, 0, device.last);
    if (wanted < 0 && device.last === 1) openedAt[index] = now;
    this.disarm();
  }

  volts(): number {
    return blendOf(this.voltmeters, this.control.phase) / this.ptRatio;
  }

  private override(steps: number): Step {
    const { overrideVolts, mode } = this.control;
    if (!overrideVolts || mode === 'voltage') return 0;
    if (steps === 0) return this.volts() < overrideVolts[0] ? 1 : 0;
    return this.volts() > overrideVolts[1] ? -1 : 0;
  }

  private decide(steps: number, now: number): Step {
    const { mode, on, off, leastShare = DEFAULTS.leastShare } = this.control;
    this.meter?.read();
    const kw = this.meter?.kw ?? 0;
    const kvar = this.meter?.kvar ?? 0;
    switch (mode) {
      case 'voltage':
        this.sensed = this.volts();
        return this.stepFor(steps, this.sensed < on, this.sensed > off);
      case 'current':
      case 'kvar':
        this.sensed = mode === 'kvar' ? kvar : this.amps();
        return this.stepFor(steps, this.sensed > on, this.sensed < off);
      case 'pf': {
        const size = Math.abs(kw) / Math.hypot(kw, kvar);
        const lead = Number.isNaN(size) ? 1 : kvar < 0 ? 2 - size : size;
        const { qKvar, steps: count } = this.device.element;
        const isWorthIt = kvar > qKvar * (steps === 0 ? leastShare : 0.5 / count);
        this.sensed = lead > 1 ? lead - 2 : lead;
        return this.stepFor(steps, lead < leadOf(on) && isWorthIt, lead > leadOf(off));
      }
      case 'time': {
        const hour = (this.sensed = hourOfDay(now));
        if (off > on) return this.stepFor(steps, hour >= on && hour < off, hour >= off || hour < on);
        return this.stepFor(steps, hour >= on && hour < 24, hour >= off && hour < on);
      }
    }
  }

  private stepFor(steps: number, closes: boolean, opens: boolean): Step {
    return steps > 0 && opens ? -1 : steps < this.device.last && closes ? 1 : 0;
  }

  private amps(): number {
    const { meter } = this;
    const { ctPhase = 'a' } = this.control;
    if (!meter) return 0;
    const { inPhaseAmps, leadingAmps } = meter;
    if (ctPhase.length === 1) return Math.hypot(inPhaseAmps[this.ctLeg], leadingAmps[this.ctLeg]);
    let amps = 0;
    for (let i = 0; i < inPhaseAmps.length; i++) {
      amps = blended(ctPhase, amps, Math.hypot(inPhaseAmps[i], leadingAmps[i]), i, inPhaseAmps.length);
    }
    return amps;
  }
}

/** Midnight is 24 at the end of a day, and 0 only at the start of the first. */
function hourOfDay(seconds: number): number {
  const hours = Math.round(seconds * 1000) / 3_600_000;
  return hours > 24 ? hours - 24 * (Math.ceil(hours / 24) - 1) : hours;
}
