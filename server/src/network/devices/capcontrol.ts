import type { Field } from '../schema/field.js';
import { defineKind } from '../schema/kind.js';
import type { Statement } from '../schema/statement.js';
import type { DimensionName } from '../schema/units.js';
import {
  choice,
  nameOf,
  NOT_NEGATIVE,
  numberSpec,
  plain,
  POSITIVE,
  quantity,
  REQUIRED,
  UNBALANCED,
} from '../schema/values.js';
import { number, numberWord } from '../schema/words.js';
import {
  BASE_VOLTS,
  BRANCH_ENDS,
  CONTROL_NAME,
  delayField,
  sensedBus,
  type BranchEnd,
  type DeviceControl,
} from './parts/control.js';

export type CapControlMode = 'voltage' | 'current' | 'kvar' | 'pf' | 'time';

export interface CapControl extends DeviceControl {
  mode: CapControlMode;
  /** In volts behind the PT, amperes in the line, kvar, a power factor that is negative if it leads, or hours of the day. */
  on: number;
  off: number;
  overrideVolts?: [low: number, high: number];
  branch?: string;
  end?: BranchEnd;
  bus?: string;
  ptRatio?: number;
  phase?: 'a' | 'b' | 'c' | 'ab' | 'bc' | 'ca' | 'mean' | 'max' | 'min';
  ctPhase?: 'a' | 'b' | 'c' | 'mean' | 'max' | 'min';
  delaySeconds?: number;
  offDelaySeconds?: number;
  deadSeconds?: number;
  /** Of the bank's vars. */
  leastShare?: number;
}

/** They are OpenDSS's. */
export const CAPCONTROL_DEFAULTS = {
  delaySeconds: 15,
  offDelaySeconds: 15,
  deadSeconds: 300,
  leastShare: 0.5,
} as const;

const MODES = new Map<DimensionName, CapControlMode>([
  ['controlVoltage', 'voltage'],
  ['perUnit', 'voltage'],
  ['current', 'current'],
  ['reactivePower', 'kvar'],
  ['powerFactor', 'pf'],
  ['time', 'time'],
]);
const UNITS = { voltage: 'V', current: 'A', kvar: 'kvar', time: 'h' };

/** Rises from 0, through 1 at unity, to 2 as the current leads more. */
export function leadOf(powerFactor: number): number {
  return powerFactor < 0 ? 2 + powerFactor : powerFactor;
}

/** A threshold with its unit. */
export function thresholdText(mode: CapControlMode, value: number): string {
  return mode === 'pf'
    ? `${number(Math.abs(value))} ${value < 0 ? 'leading' : 'lagging'}`
    : `${number(value)} ${UNITS[mode]}`;
}

function modeOf(statement: Statement, key: string): CapControlMode | undefined {
  const dimension = statement.dimension(key);
  return dimension && MODES.get(dimension);
}

function inVolts(statement: Statement, key: string, value: number): number {
  return statement.dimension(key) === 'perUnit' ? Number((value * BASE_VOLTS).toPrecision(12)) : value;
}

function threshold(key: string, help: string): Field<number, CapControl> {
  return {
    properties: { [key]: numberSpec([...MODES.keys()], help, REQUIRED) },
    read: (statement) => inVolts(statement, key, statement.number(key)),
    write: (value, { mode }) => `${key}=${thresholdText(mode, value)}`,
  };
}

export const CAPCONTROL = defineKind<CapControl, 'control'>({
  shape: 'control',
  description:
    'The control that switches a capacitor today, a step at a time. The unit of `on` and `off` says what it goes by.',
  forms: ['capcontrol CAPACITOR on=118 V off=124 V', 'capcontrol CAPACITOR on=300 kvar off=-400 kvar'],
  snippets: {
    'Capacitor control': {
      prefix: 'capcontrol',
      description: "A capacitor's thresholds",
      body: 'capcontrol ${1:C1} on=${2:118} V off=${3:124} V',
    },
  },
  fields: {
    mode: { properties: {}, read: (statement) => modeOf(statement, 'on') ?? 'voltage', write: () => false },
    on: threshold(
      'on',
      'It closes below this voltage, above this current or these vars, at a power factor that lags more, or from this hour.',
    ),
    off: threshold('off', 'It opens past this value, in the same unit.'),
    overrideVolts: {
      properties: {
        override: {
          type: 'range',
          dimensions: ['controlVoltage', 'perUnit'],
          description: 'Below this range it closes and above it it opens, whatever else it senses.',
        },
      },
      read: (statement) =>
        statement.has('override')
          ? [
              inVolts(statement, 'override', statement.number('override')),
              inVolts(statement, 'override', statement.high('override')),
            ]
          : undefined,
      write: (range) => range && `override=${number(range[0])}..${number(range[1])} V`,
    },
    branch: nameOf('branch', 'branch', "The branch whose flow it senses. Default the one that feeds the bank's bus."),
    end: choice('end', BRANCH_ENDS, 'The end at which it senses what flows into `branch`. Default `from`.', {
      needs: ['branch'],
    }),
    bus: sensedBus("The bus whose voltage it senses. Default that end of `branch`, or else the bank's own."),
    ptRatio: plain('pt', 'The ratio of the voltage transformer. By default 1 pu reads 120 V.', POSITIVE),
    phase: choice(
      'phase',
      ['a', 'b', 'c', 'ab', 'bc', 'ca', 'mean', 'max', 'min'],
      "The voltage that it senses. Default that across the bank's first leg.",
      UNBALANCED,
    ),
    ctPhase: choice(
      'ctphase',
      ['a', 'b', 'c', 'mean', 'max', 'min'],
      "The current that it senses. Default the bank's first phase.",
      UNBALANCED,
    ),
    delaySeconds: delayField(
      'delay',
      'Before it closes. The shortest delay acts first.',
      CAPCONTROL_DEFAULTS.delaySeconds,
    ),
    offDelaySeconds: delayField('offdelay', 'Before it opens.', CAPCONTROL_DEFAULTS.offDelaySeconds),
    deadSeconds: delayField('deadtime', 'From opening until it may close again.', CAPCONTROL_DEFAULTS.deadSeconds),
    leastShare: quantity(
      'minvars',
      'share',
      "By power factor, it closes only if this share of the bank's vars flows.",
      {
        ...NOT_NEGATIVE,
        assumed: CAPCONTROL_DEFAULTS.leastShare,
        write: (share) => share !== CAPCONTROL_DEFAULTS.leastShare && numberWord('minvars', share, '%', 100),
      },
    ),
    name: CONTROL_NAME,
  },
  check(control, statement) {
    const { mode, on, off } = control;
    if (Number.isNaN(on + off)) return;
    if (modeOf(statement, 'off') !== mode) {
      return statement.report('property-conflict', 'off', "'on' and 'off' must be the same kind of value.");
    }
    for (const key of ['on', 'off'] as const) {
      if (mode === 'pf' && Math.abs(control[key]) > 1)
        return statement.report('value-out-of-range', key, 'A power factor is at most 1.');
      if (mode === 'time' && (control[key] < 0 || control[key] > 24))
        return statement.report('value-out-of-range', key, 'A time of day is from 0 to 24 h.');
    }
    checkOrder(control, statement);
  },
});

function checkOrder({ mode, on, off }: CapControl, statement: Statement): void {
  if (mode === 'time') return;
  const isInOrder = mode === 'pf' ? leadOf(on) < leadOf(off) : mode === 'voltage' ? on < off : on > off;
  if (isInOrder) return;
  const [closes, opens] =
    mode === 'pf'
      ? ['when it lags more than', 'when it leads more than']
      : mode === 'voltage'
        ? ['below', 'above']
        : ['above', 'below'];
  const message =
    `The bank closes ${closes} ${thresholdText(mode, on)} and opens ${opens} ${thresholdText(mode, off)}, so it can ` +
    `switch without end. ${on === off ? "Move 'on' and 'off' apart." : "Are 'on' and 'off' swapped?"}`;
  statement.report('thresholds-reversed', 'on', message);
}
