import { START_OF_FILE, type Diagnostic } from './diagnostic.js';

export function methodChosen(): Diagnostic {
  return {
    severity: 'info',
    code: 'method-chosen',
    message: 'Solved by the search, which proves the same optimum as SBTA far sooner on a study of this size.',
    ...START_OF_FILE,
  };
}
