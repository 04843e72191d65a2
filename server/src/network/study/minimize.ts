import type { Located } from '../element.js';
import type { StudyStatement } from '../schema/study-statement.js';
import { number } from '../schema/words.js';

export const TERMS = {
  losses: 'The power lost in the network, in kW, times the hours.',
  demand: 'The power drawn at the sources, in kW, times the hours.',
  deviation: 'The sum over the buses of (|V|² − 1)², in pu, times the hours.',
  curtailment: 'The solar power that is not used, in kW, times the hours.',
  moves: 'The total of tap steps, counted from the present positions.',
  switchings: 'The total of capacitor steps that are switched, counted from the present states.',
  peak: 'The most power that is drawn at all the sources together in any one period, in kW.',
};

export type ObjectiveTerm = keyof typeof TERMS;
export const OBJECTIVE_TERMS = Object.keys(TERMS) as readonly ObjectiveTerm[];

export interface Objective extends Located {
  /** None is negative. */
  weights: Partial<Record<ObjectiveTerm, number>>;
}

export interface WithObjective {
  objective: Objective;
}

export const MINIMIZE: StudyStatement<WithObjective> = {
  description: 'The objective, a weighted sum. Without it the losses are minimised.',
  forms: ['minimize losses + 0.2 * moves'],
  snippets: {
    Objective: {
      prefix: 'minimize',
      description: 'What is to be least',
      body: `minimize \${1|${OBJECTIVE_TERMS.join(',')}|}`,
    },
  },
  properties: {},
  fields: {
    objective: {
      repeats: false,
      absent: () => ({ weights: { losses: 1 } }),
      read: (sentence) => ({ weights: sentence.weights(OBJECTIVE_TERMS) }),
      write: ({ weights }) => [
        Object.entries(weights)
          .map(([term, weight]) => (weight === 1 ? term : `${number(weight)} * ${term}`))
          .join(' + '),
      ],
    },
  },
};
