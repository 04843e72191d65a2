import { START_OF_FILE, type Diagnostic } from './diagnostic.js';

/** The proof leaves something out, is too large to begin, or ran out of work or time before its bound said anything. */
export type NoBound = { uncovered: string } | 'size' | 'work' | 'time';

const REASONS = {
  size: 'The feeder has too many inverters, controls or loops for its size.',
  work: 'The search for one was given up, since it would take long on this study. With a time limit, it goes on until then.',
  time: 'The solve was stopped, or its time ran out, before the search had one.',
};

export function boundUnavailable(why: NoBound): Diagnostic {
  const reason = typeof why === 'string' ? REASONS[why] : `The proof does not cover ${why.uncovered}.`;
  return {
    severity: 'info',
    code: 'bound-unavailable',
    message: `No lower bound is proven. ${reason}`,
    ...START_OF_FILE,
  };
}
