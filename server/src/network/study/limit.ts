import { BASE_VOLTS } from '../devices/parts/control.js';
import type { Located } from '../element.js';
import type { Sentence, Writer } from '../schema/statement.js';
import type { StudyStatement } from '../schema/study-statement.js';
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
  /** Named tap changers override a limit on all of them. Among equals the later one holds. */
  on?: string[];
}

export interface WithLimits {
  /** In the order written. The reader adds the default limit to a file that has none. */
  voltageLimits: VoltageLimit[];
  moveLimits: MoveLimit[];
}

const WORDS = {
  voltage:
    'A band for the voltage at every bus but the sources, at `loads`, or at named buses. It is in pu, or in V on a 120 V base.',
  moves: 'The tap steps that each tap changer may make over the horizon, counted from its present position.',
  at: 'Where the band holds. Named buses override `loads`, which overrides every bus.',
  on: 'The tap changers for which the limit holds.',
  loads: 'Every bus that has a load.',
} as const;

const BAND = { type: 'range', dimensions: ['perUnit', 'controlVoltage'], bound: 'not negative' } as const;
const COUNT = { type: 'number', whole: true, bound: 'not negative' } as const;

export const LIMIT: StudyStatement<WithLimits> = {
  description:
    'A band for voltages, or the tap steps that each tap changer may make over the horizon. `at` and `on` are optional.',
  forms: ['limit voltage LOW..HIGH pu at BUS, BUS', 'limit moves N on LTC, LTC'],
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
    moveLimits: {
      subject: 'moves',
      names: 'tap changer',
      repeats: true,
      absent: () => [],
      read: (sentence) => ({
        moves: sentence.amount('A limit on moves', COUNT).value,
        on: targetsOf(sentence, 'elements'),
      }),
      write: ({ moves, on }, writer) => [`${moves}`, on && `on ${namesOf(on, writer)}`],
    },
  },
};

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
