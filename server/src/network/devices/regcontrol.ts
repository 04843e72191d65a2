import { defineKind } from '../schema/kind.js';
import {
  choice,
  flag,
  NOT_NEGATIVE,
  phases,
  plain,
  POSITIVE,
  quantity,
  REQUIRED,
  UNBALANCED,
} from '../schema/values.js';
import {
  BRANCH_ENDS,
  CONTROL_NAME,
  delayField,
  OR_PER_UNIT,
  sensedBus,
  type BranchEnd,
  type DeviceControl,
} from './parts/control.js';

/** Volts are those that the control reads, behind its PT. */
export interface RegControl extends DeviceControl {
  setpointVolts: number;
  /** The whole width. */
  bandVolts: number;
  /** The line-drop compensation, at `ctAmps`. */
  rVolts?: number;
  xVolts?: number;
  /** In place of R and X, it subtracts magnitudes. */
  zVolts?: number;
  /** By default the one that makes 1 pu read 120 V. */
  ptRatio?: number;
  ctAmps?: number;
  end?: BranchEnd;
  phase?: 'a' | 'b' | 'c' | 'max' | 'min';
  bus?: string;
  busPhases?: string;
  busPtRatio?: number;
  firstHouseVolts?: number;
  delaySeconds?: number;
  inverseTime?: boolean;
  tapDelaySeconds?: number;
  maxSteps?: number;
  reverse?: 'regulate' | 'cogen' | 'neutral';
  reverseKw?: number;
  reverseDelaySeconds?: number;
  reverseSetpointVolts?: number;
  reverseBandVolts?: number;
  reverseRVolts?: number;
  reverseXVolts?: number;
  reverseZVolts?: number;
}

/** They are OpenDSS's. */
export const REGCONTROL_DEFAULTS = {
  delaySeconds: 15,
  tapDelaySeconds: 2,
  maxSteps: 16,
  reverseKw: 100,
  reverseDelaySeconds: 60,
} as const;

const VOLTS = { ...POSITIVE, ...OR_PER_UNIT };
const COMPENSATION = { assumed: 0, needs: ['ct'], excludes: ['bus'] };
const IN_REVERSE = { needs: ['reverse'] };
const REVERSE_COMPENSATION = { assumed: 0, needs: ['reverse', 'ct'] };

export const REGCONTROL = defineKind<RegControl, 'control'>({
  shape: 'control',
  description:
    'The control that moves a tap changer today. It keeps the voltage that it senses within a band, in volts on a 120 V base.',
  forms: ['regcontrol LTC setpoint=122 V band=2 V'],
  otherNames: ['control', 'avr'],
  snippets: {
    'Regulator control': {
      prefix: 'regcontrol',
      description: "A tap changer's set-point and band",
      body: 'regcontrol ${1:T1} setpoint=${2:122} V band=${3:2} V',
    },
  },
  fields: {
    setpointVolts: quantity('setpoint', 'controlVoltage', 'The middle of the band.', { ...REQUIRED, ...VOLTS }),
    bandVolts: quantity('band', 'controlVoltage', 'The whole width of the band.', { ...REQUIRED, ...VOLTS }),
    rVolts: quantity('r', 'controlVoltage', "The line's resistive drop at the current `ct`.", COMPENSATION),
    xVolts: quantity('x', 'controlVoltage', "The line's reactive drop at the current `ct`.", COMPENSATION),
    zVolts: quantity('z', 'controlVoltage', 'In place of `r` and `x`: the drop at `ct`, whatever its angle.', {
      ...COMPENSATION,
      excludes: ['bus', 'r', 'x'],
    }),
    ptRatio: plain('pt', 'The ratio of the voltage transformer. By default 1 pu reads 120 V.', POSITIVE),
    ctAmps: quantity('ct', 'current', "The current transformer's primary rating.", POSITIVE),
    end: choice('end', BRANCH_ENDS, 'The end of the branch that it senses.', { assumed: 'to' }),
    phase: choice(
      'phase',
      ['a', 'b', 'c', 'max', 'min'],
      'The phase that it senses, or the one with the highest or lowest voltage. Default the first.',
      UNBALANCED,
    ),
    bus: sensedBus('A remote bus that it senses instead.'),
    busPhases: {
      ...phases(
        'busphases',
        "The phase that it senses at `bus`, or two to sense between. Default the regulator's own.",
      ),
      write: (letters) => letters !== undefined && `busphases=${letters}`,
    },
    busPtRatio: plain('buspt', 'The PT ratio at `bus`. By default 1 pu reads 120 V.', { ...POSITIVE, needs: ['bus'] }),
    firstHouseVolts: quantity('firsthouse', 'controlVoltage', 'Above this at its own terminals, it taps down.', VOLTS),
    delaySeconds: delayField('delay', 'The control with the shortest acts first.', REGCONTROL_DEFAULTS.delaySeconds),
    inverseTime: flag('inversetime', 'The delay shortens as the voltage is further out of the band.'),
    tapDelaySeconds: delayField('tapdelay', 'The delay of a run to neutral.', REGCONTROL_DEFAULTS.tapDelaySeconds),
    maxSteps: plain('maxsteps', 'The most taps that it moves before it senses again. With 0 it is off.', {
      whole: true,
      ...NOT_NEGATIVE,
      assumed: REGCONTROL_DEFAULTS.maxSteps,
    }),
    reverse: choice(
      'reverse',
      ['regulate', 'cogen', 'neutral'],
      'Under reverse power it regulates its other side, keeps to its own side with the reverse settings, or runs to neutral. By default it takes no notice.',
      { excludes: ['bus'] },
    ),
    reverseKw: quantity('revpower', 'activePower', 'The power, either way, past which it changes direction.', {
      ...IN_REVERSE,
      assumed: REGCONTROL_DEFAULTS.reverseKw,
    }),
    reverseDelaySeconds: delayField(
      'revdelay',
      'The delay of that change.',
      REGCONTROL_DEFAULTS.reverseDelaySeconds,
      IN_REVERSE,
    ),
    reverseSetpointVolts: quantity('revsetpoint', 'controlVoltage', 'The set-point in reverse. Default `setpoint`.', {
      ...VOLTS,
      ...IN_REVERSE,
    }),
    reverseBandVolts: quantity('revband', 'controlVoltage', 'The band in reverse. Default `band`.', {
      ...VOLTS,
      ...IN_REVERSE,
    }),
    reverseRVolts: quantity('revr', 'controlVoltage', '`r` in reverse.', REVERSE_COMPENSATION),
    reverseXVolts: quantity('revx', 'controlVoltage', '`x` in reverse.', REVERSE_COMPENSATION),
    reverseZVolts: quantity('revz', 'controlVoltage', '`z` in reverse.', { assumed: 0, needs: ['reverse', 'z', 'ct'] }),
    name: CONTROL_NAME,
  },
  check({ busPhases }, statement) {
    if (busPhases !== undefined && !statement.has('bus'))
      statement.report('property-missing', 'busphases', "'busphases' needs the 'bus' that has them.");
    if (busPhases?.length === 3) statement.report('value-invalid', 'busphases', "'busphases' takes one phase or two.");
  },
});
