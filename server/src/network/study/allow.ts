import type { Located } from '../element.js';
import type { StudyStatement } from '../schema/study-statement.js';

export interface WithAllowance {
  /** Where today breaks a limit, that side of it moves to today's value. */
  allowExistingViolations?: Located;
}

export const ALLOW_STATEMENT = 'allow existing violations';

export const ALLOW: StudyStatement<WithAllowance> = {
  description:
    "Where a voltage limit or a rating is broken today, today's value becomes the limit, for that phase or branch and that period. Nothing may get worse.",
  forms: [ALLOW_STATEMENT],
  words: {
    existing: 'As the feeder runs today: under its controls, or else at its present settings.',
    violations: 'Voltages outside their limits, and branches over their ratings.',
  },
  snippets: {
    'Allow existing violations': {
      prefix: 'allow',
      description: 'What breaks a limit today may stay, but not get worse',
      body: ALLOW_STATEMENT,
    },
  },
  properties: {},
  fields: {
    allowExistingViolations: {
      repeats: false,
      absent: () => undefined,
      read: () => ({}),
      write: () => 'existing violations',
    },
  },
};
