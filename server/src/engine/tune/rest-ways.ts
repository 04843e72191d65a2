// The ways in which one control can be at rest, as linear conditions on the positions of all. They restate the rules of
// engine/controls, and only say where to look: those rules decide, on the AC power flow, whether a state rests.
import { CAPCONTROL_DEFAULTS, leadOf, type CapControl } from '../../network/devices/capcontrol.js';
import { REGCONTROL_DEFAULTS, type RegControl } from '../../network/devices/regcontrol.js';
import type { CapacitorRule } from '../controls/capacitor.js';
import { RegulatorRule } from '../controls/regulator.js';
import { clamp } from '../core/numbers.js';
import { rowAround, steepest, type PeriodModel, type Row } from './period-model.js';
import type { Plant } from './plant.js';
import { isRegulator, type Setting } from './stations.js';

export interface Condition {
  row: Row;
  min: number;
  max: number;
  /** The most that one step of any station changes the row. */
  perStep: number;
}

/** The control rests at these positions of its own where all the conditions hold. The first is on what it regulates. */
export interface RestWay {
  low: number;
  high: number;
  conditions: Condition[];
}

function between(row: Row, min: number, max: number): Condition {
  return { row, min, max, perStep: steepest(row) };
}

/** What a station's control senses in the unit of its thresholds, but a power factor as `leadOf` gives it. */
export function sensedRow(
  plant: Plant,
  model: PeriodModel,
  station: number,
  setting: Setting,
  isReversed = false,
): Row {
  const { modelled, scratch } = plant;
  const rule = modelled.stationRules[station];
  const isPowerFactor = !isRegulator(setting) && setting.mode === 'pf';
  rule.control = isRegulator(setting) || !setting.overrideVolts ? setting : { ...setting, overrideVolts: undefined };
  scratch.reversed[rule.index] = Number(isReversed);
  return measuredRow(plant, model, station, () => (isPowerFactor ? leadOf(rule.sensed) : rule.sensed));
}

/** Of what `read` finds once the station's rule has sampled the model. */
function measuredRow(plant: Plant, model: PeriodModel, station: number, read: () => number): Row {
  const { modelled, modelFlow, scratch } = plant;
  const rule = modelled.stationRules[station];
  const sample = (channels: Float64Array, ownSteps: number): number => {
    modelFlow.show(channels);
    scratch.setpoint.positions[rule.index] = model.center[station] + ownSteps;
    rule.sample(scratch, 0);
    return read();
  };
  const value = sample(model.channels, 0);
  return rowAround(model.center, value, (j) => sample(model.stepped[j], Number(j === station)) - value);
}

export function restWays(plant: Plant, model: PeriodModel, station: number, setting: Setting): RestWay[] {
  const rule = plant.modelled.stationRules[station];
  if (!(rule instanceof RegulatorRule)) return capacitorWays(plant, model, station, rule, setting as CapControl);
  const control = setting as RegControl;
  const forward = regulatorWays(plant, model, station, rule, control, false);
  return control.reverse ? [...forward, ...regulatorWays(plant, model, station, rule, control, true)] : forward;
}

function regulatorWays(
  plant: Plant,
  model: PeriodModel,
  station: number,
  rule: RegulatorRule,
  control: RegControl,
  isReversed: boolean,
): RestWay[] {
  const { first, last, changer } = rule.device;
  const { reverse, reverseKw = REGCONTROL_DEFAULTS.reverseKw, firstHouseVolts } = control;
  const sensed = sensedRow(plant, model, station, control, isReversed);
  const kw = reverse && measuredRow(plant, model, station, () => rule.meter.kw);
  const staysTurned = kw ? [isReversed ? between(kw, -reverseKw, Infinity) : between(kw, -Infinity, reverseKw)] : [];
  const way = (low: number, high: number, ...conditions: Condition[]): RestWay => ({
    low,
    high,
    conditions: staysTurned.length > 0 ? [...conditions, ...staysTurned] : conditions,
  });
  if (isReversed && reverse === 'neutral') {
    const neutral = clamp(changer.neutral, first, last);
    return [way(neutral, neutral)];
  }
  const target = (isReversed ? control.reverseSetpointVolts : undefined) ?? control.setpointVolts;
  const band = (isReversed ? control.reverseBandVolts : undefined) ?? control.bandVolts;
  // Within half a tap of its aim it wants no tap, even outside its band.
  const halfTap = Math.abs(rule.voltsPerTap) / 2;
  const half = Math.max(band / 2, halfTap);
  const isInverted = rule.tapsOpposite || (isReversed && reverse === 'regulate');
  const [bottom, top] = rule.voltsPerTap > 0 !== isInverted ? [first, last] : [last, first];
  const ways = [
    way(bottom, bottom, between(sensed, target + half, Infinity)),
    way(first, last, between(sensed, target - half, target + half)),
    way(top, top, between(sensed, -Infinity, target - half)),
  ];
  if (firstHouseVolts === undefined) return ways;
  const local = measuredRow(plant, model, station, () => rule.local);
  for (const { conditions } of ways) conditions.push(between(local, -Infinity, firstHouseVolts));
  return [
    ...ways,
    way(first, last, between(local, firstHouseVolts, firstHouseVolts + halfTap)),
    way(bottom, bottom, between(local, firstHouseVolts, Infinity)),
  ];
}

function capacitorWays(
  plant: Plant,
  model: PeriodModel,
  station: number,
  rule: CapacitorRule,
  control: CapControl,
): RestWay[] {
  const { mode, on, off, overrideVolts, leastShare = CAPCONTROL_DEFAULTS.leastShare } = control;
  const { last, element } = rule.device;
  const sensed = sensedRow(plant, model, station, control);
  const volts = overrideVolts && mode !== 'voltage' && measuredRow(plant, model, station, () => rule.volts());
  const spans = [[0, 0], ...(last > 1 ? [[1, last - 1]] : []), [last, last]];
  return spans.flatMap(([low, high]) => {
    const [mayOpen, mayClose] = [low > 0, high < last];
    const alternatives = (): Condition[][] => {
      switch (mode) {
        case 'voltage':
          return [[between(sensed, mayClose ? on : -Infinity, mayOpen ? off : Infinity)]];
        case 'current':
        case 'kvar':
          return [[between(sensed, mayOpen ? off : -Infinity, mayClose ? on : Infinity)]];
        case 'pf': {
          const staysIn = between(sensed, -Infinity, mayOpen ? leadOf(off) : Infinity);
          if (!mayClose) return [[staysIn]];
          const kvar = measuredRow(plant, model, station, () => rule.meter?.kvar ?? 0);
          const worthIt = element.qKvar * (mayOpen ? 0.5 / last : leastShare);
          return [[{ ...staysIn, min: leadOf(on) }], [staysIn, between(kvar, -Infinity, worthIt)]];
        }
        case 'time':
          plant.scratch.setpoint.positions[rule.index] = low;
          rule.disarm();
          rule.sample(plant.scratch, plant.modelled.secondsAt(model.period));
          return rule.due < Infinity ? [] : [[]];
      }
    };
    const notOverridden = volts
      ? [mayOpen ? between(volts, -Infinity, overrideVolts[1]) : between(volts, overrideVolts[0], Infinity)]
      : [];
    return alternatives().map((conditions) => ({ low, high, conditions: [...conditions, ...notOverridden] }));
  });
}
