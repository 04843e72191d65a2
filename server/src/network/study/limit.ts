import { BASE_VOLTS } from '../devices/parts/control.js';
import type { Located } from '../element.js';
import type { Sentence, Writer } from '../schema/statement.js';
import type { Clause, StudyStatement } from '../schema/study-statement.js';
import { number } from '../schema/words.js';

export interface VoltageLimit extends Located {
  lowPu: number;
  highPu: number;
  /** It was given on the 120 V base. */
  inVolts?: boolean;
  /** Named buses override `loads`, which overrides `all`. Among equals the later one holds. */
  at: 'all' | 'loads' | string[];
  /** No statement gives it. Its place is only where problems with it are shown. */
  isDefault?: true;
}

/** It holds where a feeder states no voltage limit. */
export const DEFAULT_LIMIT = { lowPu: 0.95, highPu: 1.05, at: 'loads' } as const;

export interface MoveLimit extends Located {
  moves: number;
  /** Named devices override a limit on all of them. Among equals the later one holds. */
  on?: string[];
}

/** The most power that may pass a source's bus in one direction. Below 0, at least so much must pass the other way. */
export interface GridLimit extends Located {
  value: number;
  unit: 'kW' | 'kvar';
  /** Named sources override a limit on each of them. Among equals in one unit the later one holds. */
  at?: string[];
}

export interface WithLimits {
  /** In the order written. The reader adds the default limit to a file that has none. */
  voltageLimits: VoltageLimit[];
  moveLimits: MoveLimit[];
  /** On the steps of capacitors. */
  switchingLimits?: MoveLimit[];
  importLimits?: GridLimit[];
  exportLimits?: GridLimit[];
}

const WORDS = {
  voltage:
    'A band for the voltage at every bus but the sources, at `loads`, or at named buses. It is in pu, or in V on a 120 V base.',
  moves: 'The tap steps that each tap changer may make over the horizon, counted from its present position.',
  switchings: 'The steps that each capacitor may make over the horizon, counted from its present state.',
  import: 'The most active or reactive power that each source may take from the grid, in any period.',
  export: 'The most active or reactive power that each source may send to the grid, in any period.',
  at: 'The buses, or the sources, at which the limit holds. Named ones override `loads`, which overrides every bus.',
  on: 'The tap changers or the capacitors for which the limit holds.',
  loads: 'Every bus that has a load.',
} as const;

const BAND = { type: 'range', dimensions: ['perUnit', 'controlVoltage'], bound: 'not negative' } as const;
const COUNT = { type: 'number', whole: true, bound: 'not negative' } as const;

const POWER = { type: 'number', dimensions: ['activePower', 'reactivePower'] } as const;

export const LIMIT: StudyStatement<WithLimits> = {
  description:
    'A band for voltages, the steps that each device may make over the horizon, or the power exchanged with the grid. `at` and `on` are optional.',
  forms: [
    'limit voltage LOW..HIGH pu at BUS, BUS',
    'limit moves N on LTC, LTC',
    'limit switchings N on CAPACITOR, CAPACITOR',
    'limit import N kW at SOURCE, SOURCE',
    'limit export N kW at SOURCE, SOURCE',
  ],
  words: WORDS,
  snippets: {
    'Voltage limit': {
      prefix: 'limit-voltage',
      description: 'A band for the voltages',
      body: 'limit voltage ${1:0.95}..${2:1.05} pu',
    },
    'Limit on moves': {
      prefix: 'limit-moves',
      description: 'The tap steps that each tap changer may make',
      body: 'limit moves ${1:8}',
    },
    'Limit on switchings': {
      prefix: 'limit-switchings',
      description: 'The steps that each capacitor may make',
      body: 'limit switchings ${1:2}',
    },
    'Limit on the grid': {
      prefix: 'limit-grid',
      description: 'The most power to take from the grid, or to send to it',
      body: 'limit ${1|import,export|} ${2:2000} kW',
    },
  },
  properties: {},
  fields: {
    voltageLimits: {
      subject: 'voltage',
      repeats: true,
      absent: () => [],
      read: readVoltageLimit,
      write: bandText,
    },
    moveLimits: { ...onSteps('moves'), names: 'tap changer', absent: () => [] },
    switchingLimits: { ...onSteps('switchings'), names: 'capacitor' },
    importLimits: onGrid('import'),
    exportLimits: onGrid('export'),
  },
};

type Repeated<Item> = Clause<Item, undefined> & { repeats: true };

function onSteps(subject: string): Repeated<MoveLimit> {
  return {
    subject,
    repeats: true,
    absent: () => undefined,
    read: (sentence) => ({
      moves: sentence.amount(`A limit on ${subject}`, COUNT).value,
      on: targetsOf(sentence, 'elements'),
    }),
    write: ({ moves, on }, writer) => [`${moves}`, on && `on ${namesOf(on, writer)}`],
  };
}

function onGrid(subject: string): Repeated<GridLimit> {
  return {
    subject,
    repeats: true,
    absent: () => undefined,
    read(sentence) {
      const { value, dimension } = sentence.amount(`A limit on ${subject}`, POWER);
      if (sentence.hasPart('loads'))
        sentence.reportPart('value-invalid', 'loads', `A limit on ${subject} holds at sources, and not at loads.`);
      return { value, unit: dimension === 'reactivePower' ? 'kvar' : 'kW', at: targetsOf(sentence, 'buses') };
    },
    write: ({ value, unit, at }, writer) => [`${number(value)} ${unit}`, at && `at ${namesOf(at, writer)}`],
  };
}

function readVoltageLimit(sentence: Sentence): VoltageLimit {
  const { value: low, high = NaN, dimension } = sentence.amount('A voltage limit', BAND);
  const inVolts = dimension === 'controlVoltage' || undefined;
  const [lowPu, highPu] = [low, high].map((end) => (inVolts ? Number((end / BASE_VOLTS).toPrecision(15)) : end));
  if (highPu === 0) {
    sentence.reportPart('value-out-of-range', 'high', 'The upper limit must be greater than 0.');
  } else if (inVolts && (lowPu > 1.5 || highPu < 0.5)) {
    const message = `A limit in V is on a ${BASE_VOLTS} V base, whatever the bus's own voltage: 114..126 V is 0.95..1.05 pu.`;
    sentence.reportPart('value-out-of-range', 'unit', message);
  } else if (lowPu > 1.5 || highPu < 0.5) {
    sentence.reportPart(
      'value-suspicious',
      'unit',
      `A band of ${lowPu}..${highPu} pu is far from 1 pu. Check the unit.`,
    );
  }
  return { lowPu, highPu, inVolts, at: sentence.hasPart('loads') ? 'loads' : (targetsOf(sentence, 'buses') ?? 'all') };
}

/** What follows `limit voltage`. */
export function bandText({ lowPu, highPu, at, inVolts }: VoltageLimit, writer: Pick<Writer, 'name'>): string {
  const where = at === 'all' ? '' : ` at ${at === 'loads' ? at : namesOf(at, writer)}`;
  const [scale, unit] = inVolts ? [BASE_VOLTS, 'V'] : [1, 'pu'];
  return `${number(lowPu * scale)}..${number(highPu * scale)} ${unit}${where}`;
}

function targetsOf(sentence: Sentence, part: string): string[] | undefined {
  return sentence.hasPart('preposition') ? sentence.names(part) : undefined;
}

function namesOf(names: readonly string[], writer: Pick<Writer, 'name'>): string {
  return names.map(writer.name).join(', ');
}
