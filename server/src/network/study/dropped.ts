import type { Located } from '../element.js';
import type { StudyStatement } from '../schema/study-statement.js';

export interface DroppedLimit extends Located {
  /** In words, such as "2 branches with limits on the angle". */
  what: string;
}

export interface WithDroppedLimits {
  droppedLimits?: DroppedLimit[];
}

export const DROPPED: StudyStatement<WithDroppedLimits> = {
  description:
    'A limit of the original model that this feeder does not have. An import writes it, and every verdict repeats it.',
  forms: ['dropped "WHAT"'],
  snippets: {
    'Dropped limit': {
      prefix: 'dropped',
      description: 'A limit that this feeder leaves out',
      body: 'dropped "${1:the limit on flicker}"',
    },
  },
  properties: {},
  fields: {
    droppedLimits: {
      repeats: true,
      absent: () => undefined,
      read: (sentence) => ({ what: sentence.names('what').join() }),
      write: ({ what }) => JSON.stringify(what),
    },
  },
};
