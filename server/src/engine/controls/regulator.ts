// A regulator's control, by the rules of OpenDSS's RegControl in its static mode.
import { BASE_VOLTS } from '../../network/devices/parts/control.js';
import { REGCONTROL_DEFAULTS as DEFAULTS, type RegControl } from '../../network/devices/regcontrol.js';
import { ratioAt } from '../../network/feeder.js';
import type { System } from '../../network/phases.js';
import { legOn, legsAt, nominalVolts, remoteLeg, windingVolts } from '../../network/sensing.js';
import type { TapControl } from '../core/controls.js';
import type { BranchMeter, Meters, Voltmeter } from '../core/meters.js';
import { clamp } from '../core/numbers.js';
import type { ControlState, Rule } from './rule.js';

/** It moves this share of the taps that it wants, and senses again. */
const STRIDE = 0.7;
/** An inverse-time delay shortens by at most this factor. */
const MOST_HASTE = 10;

export class RegulatorRule implements Rule {
  /** The compensated voltage. */
  sensed = NaN;
  /** The voltage at its own terminals. */
  local = NaN;
  /** The taps that would bring it to its set-point. */
  wanted = 0;
  /** What one tap changes at its terminals, at their rated voltage. */
  readonly voltsPerTap: number;
  readonly ptRatio: number;
  readonly meter: BranchMeter;
  private tapDue = Infinity;
  private turnDue = Infinity;
  private readonly remote?: Voltmeter;
  private readonly leg: number;
  /** The step as OpenDSS works it out, from the ends of the range. */
  private readonly increment: number;
  /** Whether its taps are on the other side from the one that it senses. */
  readonly tapsOpposite: boolean;

  /** `control` may be replaced by one with other volts, delays or modes. What it senses, and through which PT, stays. */
  constructor(
    public control: RegControl,
    readonly index: number,
    readonly device: TapControl,
    meters: Meters,
    system: System,
  ) {
    const { element: branch, changer } = device;
    const { end = 'to' } = control;
    const [meter, bus] = [meters.branchMeter(branch, end), meters.bus(branch[end])];
    if (!meter || !bus) throw new Error(`${branch.name} is not in service.`);
    const legs = legsAt(system, branch, end);
    const [lowest, highest] = [device.first, device.last].map((tap) => Number(ratioAt(changer, tap).toPrecision(12)));
    this.increment = Math.abs(highest - lowest) / (device.last - device.first);
    this.meter = meter;
    this.leg = Math.max(0, legOn(legs, control.phase));
    this.ptRatio = control.ptRatio ?? nominalVolts(system, bus, legs[0]) / BASE_VOLTS;
    this.voltsPerTap = (changer.step * windingVolts(system, branch, end, bus)) / this.ptRatio;
    const tappedEnd = branch.kind === 'transformer' && branch.tapSide !== 'secondary' ? 'from' : 'to';
    this.tapsOpposite = tappedEnd !== end;
    const far = control.bus === undefined ? undefined : meters.bus(control.bus);
    if (far) {
      const leg = remoteLeg(system, control, branch);
      const [volts, ratio] = [
        meters.voltmeter(far.name, leg),
        control.busPtRatio ?? nominalVolts(system, far, leg) / BASE_VOLTS,
      ];
      this.remote = () => volts() / ratio;
    }
  }

  get due(): number {
    return Math.min(this.tapDue, this.turnDue);
  }

  disarm(): void {
    this.tapDue = this.turnDue = Infinity;
  }

  sample({ setpoint, reversed }: ControlState): void {
    const { control, meter, index } = this;
    if (control.maxSteps === 0) return;
    const position = setpoint.positions[index];
    const isReversed = control.reverse !== undefined && reversed[index] === 1;
    meter.read();
    if (control.reverse) {
      const turns = (isReversed ? -meter.kw : meter.kw) > (control.reverseKw ?? DEFAULTS.reverseKw);
      this.turnDue = turns ? (control.reverseDelaySeconds ?? DEFAULTS.reverseDelaySeconds) : Infinity;
    }
    if (isReversed && control.reverse === 'neutral') {
      if (this.tapDue < Infinity) return;
      this.wanted = this.device.changer.neutral - position;
      if (this.canMove(position)) this.tapDue = control.tapDelaySeconds ?? DEFAULTS.tapDelaySeconds;
    } else this.regulate(position, isReversed);
  }

  act({ setpoint: { positions }, reversed }: ControlState, _now: number, delay: number): void {
    const { index, wanted, device } = this;
    if (this.tapDue <= delay) {
      const stride = strideFor(Math.abs(wanted), this.increment);
      const steps = Math.sign(wanted) * Math.min(stride, this.control.maxSteps ?? DEFAULTS.maxSteps);
      positions[index] = clamp(positions[index] + steps, device.first, device.last);
      this.tapDue = Infinity;
    }
    if (this.turnDue <= delay) {
      reversed[index] ^= 1;
      this.turnDue = Infinity;
    }
  }

  private regulate(position: number, isReversed: boolean): void {
    const { control } = this;
    const leg = this.sensedLeg();
    const local = (this.local = this.meter.volts[leg] / this.ptRatio);
    const looksBack = isReversed && control.reverse === 'regulate';
    this.sensed = this.remote ? this.remote() : this.compensated(local, leg, isReversed);
    if (looksBack) this.sensed /= ratioAt(this.device.changer, position);
    const target = (isReversed ? control.reverseSetpointVolts : undefined) ?? control.setpointVolts;
    const band = (isReversed ? control.reverseBandVolts : undefined) ?? control.bandVolts;
    const overFirstHouse = local - (control.firstHouseVolts ?? Infinity);
    if (overFirstHouse <= 0 && Math.abs(target - this.sensed) <= band / 2) {
      this.wanted = 0;
      this.tapDue = Infinity;
      return;
    }
    const boost = overFirstHouse > 0 ? -overFirstHouse : target - this.sensed;
    this.wanted = Math.round(boost / this.voltsPerTap) * (this.tapsOpposite || looksBack ? -1 : 1);
    if (this.tapDue < Infinity || !this.canMove(position)) return;
    const haste = control.inverseTime
      ? Math.min(MOST_HASTE, (2 * Math.abs(control.setpointVolts - this.sensed)) / control.bandVolts)
      : 1;
    this.tapDue = (control.delaySeconds ?? DEFAULTS.delaySeconds) / (haste || 1);
  }

  private canMove(position: number): boolean {
    return this.wanted > 0 ? position < this.device.last : this.wanted < 0 && position > this.device.first;
  }

  private sensedLeg(): number {
    const { phase } = this.control;
    if (phase !== 'max' && phase !== 'min') return this.leg;
    const { volts } = this.meter;
    let leg = 0;
    for (let i = 1; i < volts.length; i++) if (phase === 'max' ? volts[i] > volts[leg] : volts[i] < volts[leg]) leg = i;
    return leg;
  }

  /** The meter counts the current into the branch, so adding its drop takes off that of the line beyond. */
  private compensated(local: number, leg: number, isReversed: boolean): number {
    const { control, meter } = this;
    if (control.ctAmps === undefined) return local;
    const re = meter.inPhaseAmps[leg] / control.ctAmps;
    const im = meter.leadingAmps[leg] / control.ctAmps;
    if (control.zVolts) {
      return Math.abs(
        local - Math.sqrt(re * re + im * im) * (isReversed ? (control.reverseZVolts ?? 0) : control.zVolts),
      );
    }
    const r = (isReversed ? control.reverseRVolts : control.rVolts) ?? 0;
    const x = (isReversed ? control.reverseXVolts : control.xVolts) ?? 0;
    return Math.sqrt((local + r * re - x * im) ** 2 + (r * im + x * re) ** 2);
  }
}

/** Where the share is a whole number, as 7 of 10 taps is, OpenDSS moves one fewer if taps × increment has rounded down. */
function strideFor(taps: number, increment: number): number {
  const hasRoundedDown = (taps * increment) % increment > increment / 2;
  return Math.max(1, Math.trunc(STRIDE * taps + (hasRoundedDown ? -1e-9 : 1e-9)));
}
