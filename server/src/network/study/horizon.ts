import type { Located } from '../element.js';
import { FieldSet } from '../schema/field.js';
import type { StudyStatement } from '../schema/study-statement.js';
import { nameOf, plain, POSITIVE, quantity, REQUIRED } from '../schema/values.js';
import { numberWord } from '../schema/words.js';

export const MOST_PERIODS = 200_000;

export interface Horizon extends Located {
  periods: number;
  hours: number;
}

export interface WithHorizon {
  horizon: Horizon;
}

const FIELDS = new FieldSet<Horizon>({
  periods: plain('periods', 'The number of periods.', { whole: true, ...REQUIRED, ...POSITIVE }),
  hours: quantity('step', 'time', 'The length of each.', {
    ...POSITIVE,
    default: 1,
    write: (hours) => numberWord('step', hours, 'h'),
  }),
});

export const HORIZON: StudyStatement<WithHorizon> = {
  description: 'The periods of the study. Without it there is one period of 1 h.',
  forms: ['horizon periods=24 step=1 h'],
  snippets: {
    Horizon: {
      prefix: 'horizon',
      description: 'The periods of the study',
      body: 'horizon periods=${1:24} step=${2:1} h',
    },
  },
  properties: {
    ...FIELDS.properties,
    // The loads keep it, each as its own profile.
    ...nameOf('profile', 'loads', 'The profile of every load that names none.').properties,
  },
  fields: {
    horizon: {
      repeats: false,
      absent: () => ({ periods: 1, hours: 1 }),
      read(sentence) {
        const horizon = FIELDS.read(sentence);
        if (horizon.periods > MOST_PERIODS) {
          sentence.report(
            'too-large',
            'periods',
            `A horizon has at most ${MOST_PERIODS.toLocaleString('en')} periods.`,
          );
          horizon.periods = NaN;
        }
        return horizon;
      },
      write: (horizon, writer) =>
        horizon.periods === 1 && horizon.hours === 1 ? undefined : FIELDS.write(horizon, writer),
    },
  },
};
