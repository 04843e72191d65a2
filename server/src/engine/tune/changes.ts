// The changes of one control's settings that the search tries. Each gives settings that a control accepts.
import { CAPCONTROL_DEFAULTS, leadOf, type CapControl, type CapControlMode } from '../../network/devices/capcontrol.js';
import { BASE_VOLTS } from '../../network/devices/parts/control.js';
import { REGCONTROL_DEFAULTS, type RegControl } from '../../network/devices/regcontrol.js';
import { RegulatorRule } from '../controls/regulator.js';
import type { Hunter } from '../controls/simulator.js';
import { clamp } from '../core/numbers.js';
import { valueAt, type PeriodModel } from './period-model.js';
import type { Plant } from './plant.js';
import type { Random } from './random.js';
import { sensedRow } from './rest-ways.js';
import type { Freedom } from './result.js';
import { isRegulator, maySenseVars, nominalReading, type Setting } from './stations.js';

export interface Latitude {
  stepVolts: number;
  maxCompensation: number;
  free: readonly Freedom[];
}

/** The fields of a regulator's settings in one direction. */
const FORWARD = { setpoint: 'setpointVolts', r: 'rVolts', x: 'xVolts', isReversed: false } as const;
const REVERSE = { setpoint: 'reverseSetpointVolts', r: 'reverseRVolts', x: 'reverseXVolts', isReversed: true } as const;

/** Set-points and thresholds stay within this share of what the control reads at 1 pu: 105 to 135 V. */
const VOLTAGE_REACH = 0.125;
/** A freed band is from so many taps wide to so many. */
const BAND_TAPS = { least: 1.5, most: 8 };
/** A bank's thresholds are at least so many times as far apart as one of its steps moves what it senses. */
const LEAST_DEADBAND = 1.25;
const HUNTING_MARGIN = 1.1;
const DELAYS = [15, 30, 45, 60, 75, 90, 105, 120];
/** A regulator without a CT is given the first of these amperes, or of their tenfolds, that carries its load. */
const CT_RATINGS = [10, 15, 20, 25, 30, 40, 50, 60, 75, 80];
/** Compensation where there is none today takes a CT, and must be worth as much as so many volts of change. */
const NEW_CT_VOLTS = 5;
const MOST_THRESHOLD_VOLTS = 5;
const THRESHOLD_STEPS = { current: 1, kvar: 1, pf: 0.01, time: 0.25 };

function onGrid(value: number, step: number, low = -Infinity, high = Infinity): number {
  const steps = clamp(Math.round(value / step), Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9));
  return Math.round(steps * step * 1e9) / 1e9 + 0;
}

export class Changes {
  /** What each station's control reads at 1 pu. */
  private readonly nominal: number[];
  private readonly ctAmps: number[] = [];
  /** Whether each station works by its reverse settings in some period. */
  private readonly reverses: boolean[] = [];
  /** By device and mode, the deadband that a bank needs, as its hunting under AC power flow has shown. */
  private readonly deadbands = new Map<string, number>();

  constructor(
    private readonly plant: Plant,
    private readonly latitude: Latitude,
    private readonly random: Random,
  ) {
    const { flow } = plant.evaluator;
    this.nominal = plant.real.stationRules.map((rule) =>
      rule instanceof RegulatorRule ? nominalReading(rule, flow) : BASE_VOLTS,
    );
  }

  /** Today's settings, or the proposed ones, moved to the nearest that are allowed. */
  get start(): Setting[] {
    return this.plant.stations.map(({ control, isTuned }, j) => {
      if (!isTuned) return control;
      if (isRegulator(control)) return this.allowed(j, control);
      if (control.mode !== 'voltage') return control;
      const { stepVolts } = this.latitude;
      const on = onGrid(control.on, stepVolts);
      return { ...control, on, off: onGrid(control.off, stepVolts, on + stepVolts) };
    });
  }

  /** Looks once at what each control senses over the horizon. */
  survey(models: readonly PeriodModel[]): void {
    const { modelled, modelFlow, stations } = this.plant;
    modelled.stationRules.forEach((rule, j) => {
      const { control } = stations[j];
      let amps = 0;
      for (const { channels } of models) {
        modelFlow.show(channels);
        if (rule instanceof RegulatorRule && isRegulator(control)) {
          const { meter } = rule;
          const { reverse = 'neutral', reverseKw = REGCONTROL_DEFAULTS.reverseKw } = control;
          meter.read();
          amps = Math.max(amps, ...meter.inPhaseAmps.map((re, leg) => Math.hypot(re, meter.leadingAmps[leg])));
          this.reverses[j] ||= reverse !== 'neutral' && meter.kw > -reverseKw && control.zVolts === undefined;
        } else if (!(rule instanceof RegulatorRule) && control.ptRatio !== undefined) {
          this.nominal[j] = rule.volts() || BASE_VOLTS;
        }
      }
      const decade = 10 ** Math.max(0, Math.floor(Math.log10(amps / 10)));
      this.ctAmps[j] = decade * (CT_RATINGS.find((rating) => decade * rating >= amps) ?? 100);
    });
  }

  /** At high taps a step moves what a bank senses further than the models say. */
  learnFrom(hunters: readonly Hunter[]): void {
    for (const hunter of hunters) {
      if (hunter.kind !== 'capacitor' || hunter.isOverridden) continue;
      const { control, sensed, positions } = hunter;
      if (control.mode === 'pf' || control.mode === 'time') continue;
      const perStep = (sensed[1] - sensed[0]) / (positions[1] - positions[0]);
      this.deadbands.set(keyOf(control), Math.max(this.deadbands.get(keyOf(control)) ?? 0, HUNTING_MARGIN * perStep));
    }
  }

  /** With its thresholds as far apart as its hunting has shown that they must be. */
  widened(j: number, setting: Setting): Setting {
    if (isRegulator(setting) || setting.mode === 'time' || !this.plant.stations[j].isTuned) return setting;
    const gap = this.deadbands.get(keyOf(setting)) ?? 0;
    const scale = this.scaleOf(j, setting.mode);
    const [on, off] = [setting.on, setting.off].map(scale.rising);
    return off - on >= gap ? setting : (withThresholds(setting, scale, (on + off - gap) / 2, off, gap) ?? setting);
  }

  /** `models` begins with the periods that have lately stood in the way. */
  of(j: number, setting: Setting, models: readonly PeriodModel[]): Setting {
    const { random } = this;
    if (this.latitude.free.includes('delays') && random.chance(0.08)) {
      const delaySeconds = random.pick(DELAYS);
      return { ...setting, delaySeconds, ...(!isRegulator(setting) && { offDelaySeconds: delaySeconds }) };
    }
    return isRegulator(setting) ? this.ofRegulator(j, setting, models) : this.ofCapacitor(j, setting, models);
  }

  /** A few volts up or down, at most. */
  shift(): number {
    return this.random.change(this.latitude.stepVolts, 4);
  }

  shifted(j: number, control: RegControl, volts: number): RegControl {
    return this.allowed(j, { ...control, setpointVolts: control.setpointVolts + volts });
  }

  private ofRegulator(j: number, control: RegControl, models: readonly PeriodModel[]): RegControl {
    const { random, latitude } = this;
    const { stepVolts, maxCompensation, free } = latitude;
    if (free.includes('bands') && random.chance(0.2)) return this.withOtherBand(j, control);
    const { setpoint, r, x, isReversed } = this.reverses[j] && random.chance(0.4) ? REVERSE : FORWARD;
    const target = control[setpoint] ?? control.setpointVolts;
    if (control.bus !== undefined || maxCompensation < stepVolts || random.chance(0.25)) {
      return this.allowed(j, { ...control, [setpoint]: target + this.shift() });
    }
    // Other compensation alone would raise or lower every period. So the set-point follows it, to keep the voltage in one
    // period, and X may follow R, to keep it in a second.
    const [pivot, second] = [0, 1].map(() => random.pick(random.chance(0.6) ? models.slice(0, 4) : models));
    const today = this.plant.stations[j].control as RegControl;
    const changed: RegControl = { ...control, ctAmps: control.ctAmps ?? this.ctAmps[j] };
    const gain = (model: PeriodModel, other: RegControl): number =>
      this.sensed(j, other, model, isReversed) - this.sensed(j, control, model, isReversed);
    const change = (): number => random.change(stepVolts, 10);
    const draw = random.next();
    if (control.zVolts !== undefined) changed.zVolts = control.zVolts + change();
    else if (draw < 0.15) {
      // Back to today's compensation, or part of the way.
      for (const key of [r, x])
        changed[key] = (today[key] ?? 0) + random.pick([0, 0, 0.5, 1]) * ((control[key] ?? 0) - (today[key] ?? 0));
    } else if (draw < 0.35) changed[x] = (control[x] ?? 0) + change();
    else {
      changed[r] = (control[r] ?? 0) + change();
      if (draw < 0.7) {
        const tilt = (other: RegControl): number => gain(second, other) - gain(pivot, other);
        const [was, ofR] = [control[x] ?? 0, tilt(changed)];
        changed[x] = was + (ofR / (ofR - tilt({ ...changed, [x]: was + 1 })) || 0);
      } else if (draw < 0.85) changed[x] = (control[x] ?? 0) + change();
    }
    const compensated = this.allowed(j, changed);
    const jitter = random.chance(0.3) ? random.change(stepVolts, 0.5) : 0;
    return this.allowed(j, { ...compensated, [setpoint]: target + gain(pivot, compensated) + jitter });
  }

  /** One edge of the band stays, or its middle. */
  private withOtherBand(j: number, control: RegControl): RegControl {
    const { random, latitude, plant } = this;
    const perTap = Math.abs(plant.stations[j].device.kind === 'tap' ? plant.stations[j].device.changer.step : 0);
    const [least, most] = [BAND_TAPS.least, BAND_TAPS.most].map((taps) => taps * perTap * this.nominal[j]);
    const bandVolts = onGrid(control.bandVolts + this.shift(), latitude.stepVolts, least, most + latitude.stepVolts);
    return this.shifted(j, { ...control, bandVolts }, random.pick([-0.5, 0, 0.5]) * (bandVolts - control.bandVolts));
  }

  private allowed(j: number, control: RegControl): RegControl {
    const { stepVolts, maxCompensation } = this.latitude;
    const allowed = { ...control };
    for (const { setpoint, r, x } of [FORWARD, REVERSE]) {
      const [target, rVolts, xVolts] = [control[setpoint], control[r], control[x]];
      if (target !== undefined) allowed[setpoint] = onGrid(target, stepVolts, ...this.voltageRange(j));
      if (rVolts !== undefined) allowed[r] = onGrid(rVolts, stepVolts, -maxCompensation, maxCompensation);
      if (xVolts !== undefined) allowed[x] = onGrid(xVolts, stepVolts, -maxCompensation, maxCompensation);
    }
    if (control.zVolts !== undefined) allowed.zVolts = onGrid(control.zVolts, stepVolts, 0, maxCompensation);
    return allowed;
  }

  private voltageRange(j: number): [number, number] {
    return [(1 - VOLTAGE_REACH) * this.nominal[j], (1 + VOLTAGE_REACH) * this.nominal[j]];
  }

  private sensed(j: number, control: RegControl, model: PeriodModel, isReversed: boolean): number {
    const { modelled, modelFlow, scratch } = this.plant;
    const rule = modelled.stationRules[j];
    rule.control = control;
    modelFlow.show(model.channels);
    scratch.reversed[rule.index] = Number(isReversed);
    scratch.setpoint.positions[rule.index] = model.center[j];
    rule.sample(scratch, 0);
    return rule.sensed;
  }

  private ofCapacitor(j: number, control: CapControl, models: readonly PeriodModel[]): CapControl {
    const { random, plant } = this;
    if (control.mode === 'time') {
      const key = random.pick(['on', 'off'] as const);
      const hour = (control[key] + random.change(THRESHOLD_STEPS.time, 12) + 24) % 24;
      const changed = { ...control, [key]: onGrid(hour, THRESHOLD_STEPS.time) };
      return changed.on === changed.off ? control : changed;
    }
    const swaps = random.chance(0.15) && maySenseVars(plant.stations[j], plant.evaluator.flow);
    const mode = swaps ? (control.mode === 'kvar' ? 'voltage' : 'kvar') : control.mode;
    const scale = this.scaleOf(j, mode);
    const { step, rising } = scale;
    // On the rising scale the bank closes below `on` and opens above `off`, whatever it senses.
    const sign = mode === 'voltage' || mode === 'pf' ? 1 : -1;
    let perStep = 0;
    const whenOut = models.map((model) => {
      const row = sensedRow(plant, model, j, { ...control, mode });
      perStep = Math.max(perStep, Math.abs(row[j]));
      return sign * valueAt(row, model.center.with(j, 0));
    });
    const gap = Math.max(
      LEAST_DEADBAND * perStep,
      this.deadbands.get(keyOf({ ...control, mode })) ?? 0,
      mode === 'voltage' ? this.nominal[j] / BASE_VOLTS : 2 * step,
    );
    const [least, most] = [Math.min(...whenOut), Math.max(...whenOut)];
    let [on, off] = [rising(control.on), rising(control.off)];
    if (swaps || random.chance(0.35)) {
      const [alwaysOut, alwaysIn] = [least - 3 * gap, most + (1 + plant.stations[j].device.last) * gap];
      const steps = Math.floor(random.next() * plant.stations[j].device.last);
      const between = random.pick(whenOut) + steps * perStep + random.change(step, gap);
      const aboutUnity = mode === 'kvar' ? -gap / 2 : mode === 'pf' ? 1 - gap / 2 : between;
      on = random.pick([alwaysOut, alwaysIn, aboutUnity, between, between]);
      off = on + gap;
    } else {
      const [change, moves] = [random.change(step, gap + most - least), random.pick(['on', 'off', 'both'])];
      if (moves !== 'off') on += change;
      if (moves !== 'on') off += change;
      if (moves === 'off') on = Math.min(on, off - gap);
    }
    return withThresholds({ ...control, mode }, scale, on, off, gap) ?? control;
  }

  private scaleOf(j: number, mode: Exclude<CapControlMode, 'time'>): ThresholdScale {
    const same = (value: number): number => value;
    const negated = (value: number): number => 0 - value;
    switch (mode) {
      case 'voltage':
        return { step: this.latitude.stepVolts, range: this.voltageRange(j), rising: same, back: same };
      case 'kvar':
        return { step: THRESHOLD_STEPS.kvar, range: [-Infinity, Infinity], rising: negated, back: negated };
      case 'current':
        return { step: THRESHOLD_STEPS.current, range: [-Infinity, 0], rising: negated, back: negated };
      case 'pf': {
        const back = (lead: number): number => onGrid(lead > 1 ? lead - 2 : lead, THRESHOLD_STEPS.pf);
        return { step: THRESHOLD_STEPS.pf, range: [0.5, 1.5], rising: leadOf, back };
      }
    }
  }
}

interface ThresholdScale {
  step: number;
  range: [number, number];
  rising: (threshold: number) => number;
  back: (value: number) => number;
}

/** The allowed thresholds nearest to these on the rising scale. Undefined if the scale has no room for the gap. */
function withThresholds(
  control: CapControl,
  { step, range, back }: ThresholdScale,
  wantedOn: number,
  wantedOff: number,
  gap: number,
): CapControl | undefined {
  const on = onGrid(wantedOn, step, range[0], range[1] - gap - step);
  const off = onGrid(wantedOff, step, on + gap, range[1]);
  return on >= range[0] && off >= on + gap - 1e-9 ? { ...control, on: back(on), off: back(off) } : undefined;
}

function keyOf({ mode, device }: CapControl): string {
  return `${mode} ${device}`;
}

/** How far settings are from others, in volts of compensation. Each value that changes adds one. */
export function distance(from: Setting, to: Setting): number {
  const delayOf = ({ delaySeconds = CAPCONTROL_DEFAULTS.delaySeconds }: Setting): number => delaySeconds;
  let volts = Number(delayOf(from) !== delayOf(to));
  if (isRegulator(from) && isRegulator(to)) {
    for (const key of [FORWARD.r, FORWARD.x, REVERSE.r, REVERSE.x, 'zVolts', 'bandVolts'] as const) {
      const change = Math.abs((from[key] ?? 0) - (to[key] ?? 0));
      volts += change + Number(change > 0);
    }
    if (from.ctAmps === undefined && (to.rVolts || to.xVolts)) volts += NEW_CT_VOLTS;
    volts += Math.abs(from.setpointVolts - to.setpointVolts) / 10;
    return volts + Number(from.reverseSetpointVolts !== to.reverseSetpointVolts);
  }
  if (isRegulator(from) || isRegulator(to)) return volts;
  // A threshold is measured in deadbands, from today's or, for a proposed control that goes by vars, from 0.
  const [on, off, deadband] = from.mode === to.mode ? [from.on, from.off, from.on - from.off] : [0, 0, to.on - to.off];
  const deadbands = (Math.abs(to.on - on) + Math.abs(to.off - off)) / (Math.abs(deadband) || 1);
  return (
    volts + Number(from.on !== to.on) + Number(from.off !== to.off) + Math.min(deadbands / 2, MOST_THRESHOLD_VOLTS)
  );
}
