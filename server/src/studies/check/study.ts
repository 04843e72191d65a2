import { hasErrors } from '../../diagnostics/diagnostic.js';
import { timeLimitOption } from '../options.js';
import type { Ending, StudyKind } from '../study-kind.js';
import type { CheckOptions, CheckResult } from './types.js';

function ending({ diagnostics }: CheckResult): Ending {
  if (diagnostics.some(({ code }) => code === 'limit-infeasible')) return 'infeasible';
  // A power flow that finds no solution proves nothing.
  return hasErrors(diagnostics) ? 'noAnswer' : 'done';
}

export const CHECK: StudyKind<Pick<CheckOptions, 'timeLimit'>, CheckResult> = {
  command: {
    summary: 'look for errors, and for limits that cannot be met',
    description: 'Lists what is wrong with each file, including limits that no setting can meet.',
    files: 'the feeders to check',
    examples: ['69-node.feeder', 'studies/*.feeder --json'],
    printsDiagnostics: true,
  },
  options: { timeLimit: timeLimitOption('stop then, with what is proven so far') },
  run: async () => (await import('./run.js')).check,
  unread: () => ({ diagnostics: [] }),
  ending,
  text: async () => (await import('./text.js')).checkReport,
};
