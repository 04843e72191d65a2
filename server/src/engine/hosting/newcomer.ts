import { shareOn, type Curve } from '../../network/devices/invcontrol.js';
import { InverterCurves } from '../controls/inverters.js';
import type { Outcome } from '../controls/simulator.js';
import type { Setpoint } from '../core/setpoint.js';
import type { Question, Site } from './question.js';
import type { Socket } from './socket.js';

/** It is on its volt-var curve within this share of its size. */
const ON_CURVE = 1e-6;
const MOST_STEPS = 60;

/** The power flow with the newcomer in it, at any taps. Every inverter that has a curve follows it, its own included. */
export class Newcomer {
  /** What it gave in the latest solve. */
  output = { pKw: 0, qKvar: 0 };
  private readonly curves: InverterCurves;
  private readonly pointsOfBus = new Map<string, number[]>();
  private points: number[] = [];

  constructor(
    readonly flow: Socket,
    private readonly question: Question,
  ) {
    this.curves = new InverterCurves(flow, flow.devices.feeder.invControls ?? []);
    flow.points.forEach(({ bus }, i) => this.pointsOfBus.get(bus)?.push(i) ?? this.pointsOfBus.set(bus, [i]));
  }

  get hasCurves(): boolean {
    return this.question.voltVar !== undefined || this.curves.followers.length > 0;
  }

  /** Of its phases in the latest solve, the one that is farthest from 1 pu. */
  get voltagePu(): number {
    const { readings } = this.flow;
    return this.points.reduce((far, i) => (Math.abs(readings[i] - 1) > Math.abs(far - 1) ? readings[i] : far), 1);
  }

  moveTo(site: Site): void {
    const { points } = this.flow;
    const isUsed = (i: number): boolean => site.phases?.includes(points[i].phase ?? '') ?? true;
    this.points = (this.pointsOfBus.get(site.bus) ?? []).filter(isUsed);
    this.flow.connect(site);
  }

  /** What a newcomer of this size gives at its power factor. */
  outputOf(period: number, kw: number): Newcomer['output'] {
    const { kind, profile, varsPerWatt } = this.question;
    const power = kw * (profile?.[period] ?? 1);
    return { pKw: (kind === 'load' ? -power : power) + 0, qKvar: varsPerWatt * Math.abs(power) + 0 };
  }

  /** The inverters' powers in `setpoint` move onto their curves. */
  solve(period: number, kw: number, setpoint: Setpoint, isFine = false): Outcome {
    const { voltVar } = this.question;
    this.output = this.outputOf(period, kw);
    return voltVar && kw > 0
      ? this.followCurve(period, kw, setpoint, voltVar)
      : this.solveAtOutput(period, setpoint, isFine);
  }

  /** A steep curve magnifies the power flow's error, so with curves it is always fine. */
  private solveAtOutput(period: number, setpoint: Setpoint, isFine = true): Outcome {
    const { flow, output } = this;
    flow.give(output.pKw, output.qKvar);
    return flow.solveQuickly(period, setpoint, isFine || this.hasCurves)
      ? this.curves.settle(period, setpoint)
      : 'unsolved';
  }

  /** The secant method on its share of vars, kept within the shares between which the curve is met. */
  private followCurve(period: number, kw: number, setpoint: Setpoint, curve: Curve): Outcome {
    const shares = curve.map(([, share]) => share);
    let [low, high] = [Math.min(...shares), Math.max(...shares)];
    let share = shareOn(curve, 1);
    let earlier: [share: number, lack: number] | undefined;
    for (let step = 0; step < MOST_STEPS; step++) {
      this.output.qKvar = share * kw;
      const outcome = this.solveAtOutput(period, setpoint);
      if (outcome === 'hunting') return outcome;
      // Without a solution the voltage has collapsed, for want of vars.
      const lack = outcome === 'rest' ? shareOn(curve, this.meanVoltage()) - share : Infinity;
      if (Math.abs(lack) <= ON_CURVE) return 'rest';
      if (lack > 0) low = share;
      else high = share;
      if (high - low <= ON_CURVE) return outcome;
      const next = share + lack * (earlier ? (share - earlier[0]) / (earlier[1] - lack) : 1);
      earlier = lack < Infinity ? [share, lack] : undefined;
      share = next >= low && next <= high && next !== share ? next : (low + high) / 2;
    }
    return 'hunting';
  }

  private meanVoltage(): number {
    return this.points.reduce((sum, i) => sum + this.flow.readings[i], 0) / this.points.length;
  }
}
